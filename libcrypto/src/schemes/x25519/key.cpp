#include "schemes/x25519/key.hpp"

#include "schemes/x25519/x25519.hpp"
#include "symmetric/hashes.hpp"
#include "totient/error.hpp"

namespace totient::crypto::x25519 {

Key Key::from_point(ByteView point, const big::Engine& engine) {
  if (!has_small_order(point, engine)) return {engine, {point.begin(), point.end()}};
  throw InputError(Error::Code::invalid_key,
                   "the key is a point of small order, so anyone could decrypt");
}

Key Key::from_scalar(ByteView scalar, const big::Engine& engine) {
  return {engine, public_key(scalar, engine), {}, {scalar.begin(), scalar.end()}};
}

std::optional<Key> Key::from_edwards(ByteView public_key, const big::Engine& engine) {
  const std::optional<Bytes> point = from_ed25519(public_key, engine);
  if (!point) return std::nullopt;
  return Key{engine, *point, {public_key.begin(), public_key.end()}};
}

// RFC 8032 5.1.5.
Key Key::with_seed(ByteView private_key) const {
  Key key{engine,
          point,
          edwards,
          digest(Hash::sha512, {private_key}),
          {private_key.begin(), private_key.end()}};
  key.scalar.resize(size);
  if (public_key(key.scalar, engine) == point) return key;
  throw InputError(Error::Code::invalid_key,
                   "the Ed25519 key is damaged: its two halves do not match",
                   "restore it from a backup");
}

}  // namespace totient::crypto::x25519
