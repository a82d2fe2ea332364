// The grammar of a list. It names what is allowed, since nobody can foresee every way to cross out
// a key.
#pragma once

#include "keys/files/entry.hpp"

namespace totient::crypto {

struct Parsed {
  /// In the order of the file. No key behind a `#` is among them.
  Entries entries;
  /// Why the file is no list. It may still be about one key, since then nothing is chosen.
  std::optional<InputError> why_no_list = {};
};

/// The lines of allowed_signers are in the grammar only if `takes_signers`.
Parsed parse_key_file(ByteView file, bool takes_signers);

}  // namespace totient::crypto
