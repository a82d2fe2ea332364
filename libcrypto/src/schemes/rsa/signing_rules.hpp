// Which ways of signing a key allows (RFC 4055 3.3), and which a verifier has asked for.
#pragma once

#include "totient/crypto/rsa.hpp"

namespace totient::crypto::rsa {

/// The one routine that accepts a signature. It asks for the message's digest at most once, and
/// only if the signature has the form that `signing` asks for.
bool accepts(const PublicKey& key, ByteView signature, const Signing& signing,
             const std::function<SecretBytes(Hash)>& digest_with);

// These take Signings whose hashes are both given.

inline bool allows(const Usage& usage, const Signing& signing) {
  if (usage.is_pss_only && signing.padding != SignaturePadding::pss) return false;
  return !usage.pss ||
         (signing.hash == usage.pss->hash && signing.mgf1_hash == usage.pss->mgf1_hash &&
          signing.salt_size.value_or(usage.pss->min_salt_size) >= usage.pss->min_salt_size);
}

inline bool satisfies(const Signing& found, const Signing& wanted) {
  if (found.padding != wanted.padding || found.hash != wanted.hash) return false;
  return found.padding == SignaturePadding::pkcs1 ||
         (found.mgf1_hash == wanted.mgf1_hash &&
          (!wanted.salt_size || found.salt_size == wanted.salt_size));
}

[[noreturn]] inline void refuse_usage(const Usage& usage) {
  throw InputError(Error::Code::wrong_kind, "this RSA-PSS key allows only " + describe(usage));
}

}  // namespace totient::crypto::rsa
