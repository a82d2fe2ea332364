#pragma once

#include "keys/files/entry.hpp"

namespace totient::crypto {

/// Decides which keys a file stands for. Each entry comes back skipped, or with a fault, or as the
/// one entry that has its key with all that its copies say of it.
struct Selection {
  Selection(ByteView file, const KeyFile::Query& query);

  Entries entries;
  /// Why the file as a whole cannot be used, if no entry's fault says so.
  std::optional<InputError> refusal;
};

}  // namespace totient::crypto
