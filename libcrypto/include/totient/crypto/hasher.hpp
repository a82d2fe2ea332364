// Hashing a message that comes in pieces.
#pragma once

#include "totient/cxx20.hpp"

#include <memory>

#include "totient/crypto/hash.hpp"
#include "totient/crypto/stream.hpp"

#pragma GCC visibility push(default)

namespace totient::crypto {

/// In bytes.
std::size_t digest_size(Hash hash);

/// It is a Sink, so whatever writes a stream can write to it.
class Hasher final : public Sink {
 public:
  explicit Hasher(Hash hash);

  void write(ByteView bytes) override;
  /// The digest of all that was written. The hasher then starts afresh.
  SecretBytes finish();

 private:
  std::size_t size_;
  std::unique_ptr<void, void (*)(void*)> state_;
};

/// Reads to the end.
SecretBytes digest(Hash hash, Source& source);

}  // namespace totient::crypto

#pragma GCC visibility pop
