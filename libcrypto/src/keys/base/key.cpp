#include "totient/crypto/key.hpp"

#include <array>

#include "keys/base/foreign.hpp"
#include "schemes/x25519/key.hpp"

namespace totient::crypto {
namespace {

using CurveKey = std::shared_ptr<const x25519::Key>;

}  // namespace

std::string name_of(KeyType type) {
  return std::array{"RSA", "DH", "Fiat-Shamir", "X25519", "Ed25519"}.at(
      static_cast<std::size_t>(type));
}

Key::Key(const x25519::Key& key) : key_(std::make_shared<const x25519::Key>(key)) {}

KeyType Key::type() const {
  const auto* curve = std::get_if<CurveKey>(&key_);
  return curve != nullptr && !(*curve)->edwards.empty() ? KeyType::ed25519
                                                        : static_cast<KeyType>(key_.index() / 2);
}

bool Key::is_private() const {
  return is_on_curve() ? !curve().scalar.empty() : key_.index() % 2 == 1;
}

std::size_t Key::bits() const {
  if (is_on_curve()) return 256;
  if (type() == KeyType::rsa) return rsa_public().bits();
  if (type() == KeyType::fs) return fs_public().bits();
  return is_private() ? dh_private().group().bits() : dh_public().group().bits();
}

Key Key::public_half() const {
  Key half = *this;
  half.details_.protection.clear();
  half.details_.cost = {};
  half.details_.stayed_locked = false;
  half.details_.unlock = nullptr;
  if (type() == KeyType::rsa) half.key_ = rsa_public();
  if (type() == KeyType::dh) half.key_ = dh_public();
  if (type() == KeyType::fs) half.key_ = fs_public();
  if (is_on_curve()) half.key_ = Key(curve().public_half()).key_;
  return half;
}

Key Key::with_details(KeyDetails details) const {
  Key key = *this;
  key.details_ = std::move(details);
  return key;
}

template <class Wanted>
const Wanted& Key::as(KeyType wanted) const {
  if (const auto* key = std::get_if<Wanted>(&key_)) return *key;
  if (type() != wanted) refuse_type(type(), wanted);
  refuse_public_key();
}

const x25519::Key& Key::curve() const { return *as<CurveKey>(KeyType::x25519); }

rsa::PrivateKey Key::rsa_private() const { return as<rsa::PrivateKey>(KeyType::rsa); }

dh::PrivateKey Key::dh_private() const { return as<dh::PrivateKey>(KeyType::dh); }

fs::PrivateKey Key::fs_private() const { return as<fs::PrivateKey>(KeyType::fs); }

rsa::PublicKey Key::rsa_public() const {
  return is_private() ? as<rsa::PrivateKey>(KeyType::rsa).public_key()
                      : as<rsa::PublicKey>(KeyType::rsa);
}

dh::PublicKey Key::dh_public() const {
  return is_private() ? dh_private().public_key() : as<dh::PublicKey>(KeyType::dh);
}

fs::PublicKey Key::fs_public() const {
  return is_private() ? fs_private().public_key() : as<fs::PublicKey>(KeyType::fs);
}

// Building any other key has already checked all there is to check.
void Key::check() const {
  if (const auto* key = std::get_if<rsa::PrivateKey>(&key_)) key->check();
  if (const auto* key = std::get_if<rsa::PublicKey>(&key_)) key->check();
  if (type() == KeyType::fs) fs_public().check();
}

}  // namespace totient::crypto
