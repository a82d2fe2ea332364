// Gives an encrypted file to other recipients, under a fresh key. The plaintext stays in memory, a
// piece at a time. The old file is known to be whole only on return: after an exception, discard
// what was written.
#pragma once

#include "totient/cxx20.hpp"

#include "totient/crypto/age.hpp"
#include "totient/crypto/cms.hpp"

#pragma GCC visibility push(default)

namespace totient::crypto::age {

/// The new file has armor if the old one has.
void reencrypt(const Identities& identities, const Recipients& recipients, Source& in, Sink& out,
               Random& random = system_random(), const Team& team = {});

}  // namespace totient::crypto::age

namespace totient::crypto::cms {

/// Writes what `encrypt` does, and `inspect` tells the old file's layout. A CBC file is refused,
/// since the new one would vouch for whatever was changed in it. So is content of any type but
/// plain data, whose label would be lost. `spool` is as in `Holding`.
void reencrypt(const Keys& keys, const Keys& recipients, Source& in, Sink& out,
               const Layout& layout = {}, Spool* spool = nullptr, Random& random = system_random());

}  // namespace totient::crypto::cms

#pragma GCC visibility pop
