#pragma once

#include "totient/big/modulus.hpp"
#include "totient/crypto/fs.hpp"

namespace totient::crypto::fs {

inline constexpr std::size_t challenge_size = secret_count / 8;

/// One round, which identification and signatures share. Numbers are big-endian, and as long as n.
///
///     commitment  x = |r^2|, for a secret nonce r
///     challenge   e, whose bit i selects secret i
///     response    y = |r * the selected secrets|, so that x = |y^2 * the selected public values|
class Round {
 public:
  /// The nonce depends on the key and on `occasion` as well as on `random`. If one occasion cannot
  /// have two challenges, a failed random source does not give the key away.
  Round(PrivateKey key, std::initializer_list<ByteView> occasion, Random& random);

  [[nodiscard]] const SecretBytes& commitment() const { return commitment_; }
  /// Two responses with one nonce would reveal secrets. So would a faulty response, which is
  /// withheld with an ArithmeticFault.
  [[nodiscard]] SecretBytes respond(ByteView challenge) &&;

  /// The commitment that a response answers for. A response out of range is an InputError.
  static SecretBytes implied_commitment(const PublicKey& key, ByteView challenge,
                                        ByteView response);
  /// Throws InputError unless 0 < number < n/2. A zero would answer every challenge.
  static void require_in_range(const PublicKey& key, ByteView number, const std::string& name);

  static ByteView digest_of(const PublicKey& key);

 private:
  static big::Residue hedged_nonce(const PrivateKey& key, std::initializer_list<ByteView> occasion,
                                   Random& random);

  PrivateKey key_;
  big::Residue nonce_;
  SecretBytes commitment_;
};

}  // namespace totient::crypto::fs
