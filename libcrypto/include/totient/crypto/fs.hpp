// Feige-Fiat-Shamir identification and signatures, with 128 secrets and one round.
//
// Numbers count the same as their negatives modulo n: |x| is the smaller of x and n - x. Keys are
// checked when they are built, and are immutable afterwards, so any number of threads may share
// one. Bad keys and inputs throw InputError.
#pragma once

#include "totient/cxx20.hpp"

#include <memory>

#include "totient/big/secret.hpp"
#include "totient/crypto/protocol.hpp"
#include "totient/crypto/settings.hpp"
#include "totient/crypto/stream.hpp"
#include "totient/team.hpp"

namespace totient::crypto::fs {
class Round;
}  // namespace totient::crypto::fs

#pragma GCC visibility push(default)

namespace totient::crypto::fs {

inline constexpr std::size_t min_weak_bits = 512;
inline constexpr std::size_t max_bits = 16384;
inline constexpr std::size_t secret_count = 128;

class PublicKey {
 public:
  /// There is a value |1/s^2| for each secret s.
  PublicKey(big::Integer n, std::vector<big::Integer> values, const Settings& settings = {});

  [[nodiscard]] const big::Integer& n() const;
  [[nodiscard]] const std::vector<big::Integer>& values() const;
  [[nodiscard]] std::size_t bits() const { return n().bit_length(); }
  /// The bytes in n.
  [[nodiscard]] std::size_t size() const { return big::bytes_for(bits()); }

  /// The slow checks: n is not easy to factor, and each value could be a square or minus one.
  void check() const;

  bool operator==(const PublicKey& other) const {
    return n() == other.n() && values() == other.values();
  }

 private:
  friend class Round;
  friend class PrivateKey;
  struct TOTIENT_INTERNAL State;

  std::shared_ptr<const State> state_;
};

class PrivateKey {
 public:
  /// Checks each secret against its public value.
  PrivateKey(PublicKey public_key, std::vector<big::Secret> secrets);

  /// n is a product of two random primes that are 3 modulo 4, and that are wiped.
  static PrivateKey generate(std::size_t bits, const Settings& settings = {},
                             Random& random = system_random(), const Team& team = {});

  [[nodiscard]] const PublicKey& public_key() const { return public_; }
  [[nodiscard]] const std::vector<big::Secret>& secrets() const;

 private:
  friend class Round;
  struct TOTIENT_INTERNAL State;

  PublicKey public_;
  std::shared_ptr<const State> state_;
};

std::size_t signature_size(const PublicKey& key);

/// Takes constant time. The signature is verified, and a mismatch throws ArithmeticFault.
Bytes sign(const PrivateKey& key, ByteView message, Random& random = system_random());
Bytes sign(const PrivateKey& key, Source& message, Random& random = system_random());

/// Throws InputError unless the signature is valid.
void verify(const PublicKey& key, ByteView message, ByteView signature);
void verify(const PublicKey& key, Source& message, ByteView signature);
/// The verdict alone. It throws nothing about the signature.
[[nodiscard]] bool verifies(const PublicKey& key, ByteView message, ByteView signature);

// The two ends of an identification. The verifier speaks first. When it is done, the holder of the
// key has answered it just now, though perhaps through a relay. `random` must outlive the prover.

std::unique_ptr<Party> verifier(PublicKey key, Random& random = system_random());
std::unique_ptr<Party> prover(PrivateKey key, Random& random = system_random());

}  // namespace totient::crypto::fs

#pragma GCC visibility pop
