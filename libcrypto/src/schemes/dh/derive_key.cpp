// In a file of its own, so that a program that wants only the arithmetic does not link libgcrypt.
#include "symmetric/hashes.hpp"
#include "totient/crypto/dh.hpp"

namespace totient::crypto::dh {

SecretBytes PrivateKey::derive_key(const PublicKey& peer, ByteView info) const {
  return hkdf_sha256(shared_value(peer), {}, info);
}

}  // namespace totient::crypto::dh
