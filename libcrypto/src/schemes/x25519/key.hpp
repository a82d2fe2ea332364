#pragma once

#include <optional>

#include "totient/big/engine.hpp"
#include "totient/bytes.hpp"

namespace totient::crypto::x25519 {

/// An X25519 key, or an Ed25519 key together with the X25519 key that corresponds to it. The calls
/// that make one check it, and throw InputError. Each takes 32 bytes.
struct Key {
  static Key from_point(ByteView point, const big::Engine& engine);
  static Key from_scalar(ByteView scalar, const big::Engine& engine);
  /// Empty if they are no public key.
  static std::optional<Key> from_edwards(ByteView public_key, const big::Engine& engine);

  /// Adds the private half of an Ed25519 key.
  [[nodiscard]] Key with_seed(ByteView private_key) const;
  [[nodiscard]] Key public_half() const { return {engine, point, edwards}; }

  big::Engine engine;
  Bytes point;
  Bytes edwards = {};  ///< only in an Ed25519 key
  // Only in a private key.
  SecretBytes scalar = {};
  SecretBytes seed = {};  ///< only in an Ed25519 key
};

}  // namespace totient::crypto::x25519
