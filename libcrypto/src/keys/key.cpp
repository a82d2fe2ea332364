#include "totient/crypto/key.hpp"

#include "keys/asn1/containers.hpp"
#include "keys/ssh/ssh.hpp"
#include "symmetric/hashes.hpp"
#include "totient/crypto/hex.hpp"

namespace totient::crypto {
namespace {

std::string a_key_of(KeyType type) {
  return (type == KeyType::rsa ? "an " : "a ") + name_of(type) + " key";
}

}  // namespace

std::string name_of(KeyType type) {
  if (type == KeyType::fs) return "Fiat-Shamir";
  return type == KeyType::rsa ? "RSA" : "DH";
}

KeyType Key::type() const { return static_cast<KeyType>(key_.index() / 2); }

bool Key::is_private() const { return key_.index() % 2 == 1; }

std::size_t Key::bits() const {
  if (type() == KeyType::rsa) return rsa_public().bits();
  if (type() == KeyType::fs) return fs_public().bits();
  return is_private() ? dh_private().group().bits() : dh_public().group().bits();
}

Key Key::public_half() const {
  Key half = *this;
  half.origin_.protection.clear();
  half.origin_.cost = {};
  half.details_.stayed_locked = false;
  if (type() == KeyType::rsa) half.key_ = rsa_public();
  if (type() == KeyType::dh) half.key_ = dh_public();
  if (type() == KeyType::fs) half.key_ = fs_public();
  return half;
}

Key Key::with_origin(KeyOrigin origin) const {
  Key key = *this;
  key.origin_ = std::move(origin);
  return key;
}

Key Key::with_details(KeyDetails details) const {
  Key key = *this;
  key.details_ = std::move(details);
  return key;
}

bool Key::matches(const Key& other) const {
  if (type() != other.type()) return false;
  if (type() == KeyType::dh) return dh_public() == other.dh_public();
  if (type() == KeyType::fs) return identity_of(*this) == identity_of(other);
  return rsa_public().n() == other.rsa_public().n() && rsa_public().e() == other.rsa_public().e();
}

template <class Wanted>
const Wanted& Key::as(KeyType wanted) const {
  if (const auto* key = std::get_if<Wanted>(&key_)) return *key;
  if (type() == wanted) {
    throw InputError(Error::Code::wrong_kind, "this is a public key, but the private key is needed",
                     "use the private file of the pair, which only its owner has");
  }
  throw InputError(Error::Code::wrong_kind,
                   "this is " + a_key_of(type()) + ", but " + a_key_of(wanted) + " is needed");
}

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

// Building a DH key has already checked all there is to check.
void Key::check() const {
  if (const auto* key = std::get_if<rsa::PrivateKey>(&key_)) key->check();
  if (const auto* key = std::get_if<rsa::PublicKey>(&key_)) key->check();
  if (type() == KeyType::fs) fs_public().check();
}

std::string Key::fingerprint() const {
  return std::string(text_of(to_hex(digest(Hash::sha256, {encode_spki(*this)}))));
}

std::string Key::ssh_fingerprint() const {
  return ssh::fingerprint_of(ssh::encode_public(rsa_public()));
}

}  // namespace totient::crypto
