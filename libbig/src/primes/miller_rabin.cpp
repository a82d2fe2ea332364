#include "primes/miller_rabin.hpp"

#include <stdexcept>

#include "limbs.hpp"
#include "primes/limits.hpp"
#include "totient/big/prime.hpp"

namespace totient::big {
namespace {

// The number of twos in n - 1 is secret, so a prime always gets this many squarings. One prime in
// 2^64 needs more, and shows it.
constexpr Limb hidden_squarings = 64;

// Uniform in [2, n - 2], but for a bias of 2^-64. Unlike drawing until a value falls in range,
// this reveals nothing about the top bits of n.
Secret random_base(const Modulus& n, Random& random) {
  const Secret wide = Secret::random(n.bits() + limb_bits, random);
  const Secret offset = divide(wide, n.value() - Secret(3), n.engine()).remainder;
  return (offset + Secret(2)).resized(n.bits());
}

}  // namespace

bool is_strong_probable_prime(const Residue& base) {
  const Modulus& n = base.modulus();
  // Only a caller's mistake is revealed.
  if (n.bits() < 2 || !n.value().is_odd().reveal()) {
    throw std::invalid_argument("Miller-Rabin needs an odd modulus above 1");
  }
  const Secret n_minus_one = n.value() - Secret(1);
  SecretLimbs odd_part(n_minus_one.limbs().begin(), n_minus_one.limbs().end());
  const Limb twos = trailing_zeros(odd_part);
  shift_right_secretly(odd_part, twos, n.bits());

  const Residue minus_one = n.reduce(n_minus_one);
  Residue z = base.pow(Secret(odd_part, n.bits() - 1));
  Mask passed = z.equals(n.one()) | z.equals(minus_one);
  for (Limb squarings = 1;; ++squarings) {
    const Mask finished = ~Mask::less(squarings, twos);
    if ((finished & ~passed).reveal()) return false;  // never so for a prime
    if (squarings >= hidden_squarings && finished.reveal()) return true;
    z = z.squared();
    passed |= z.equals(minus_one);
  }
}

bool passes_random_rounds(const Modulus& n, int rounds, Random& random) {
  for (int round = 0; round < rounds; ++round) {
    if (!is_strong_probable_prime(n.reduce(random_base(n, random)))) return false;
  }
  return true;
}

bool is_probable_prime(const Secret& n, int rounds, const Engine& engine, Random& random) {
  if (rounds < 1) throw std::invalid_argument("Miller-Rabin needs at least one round");
  const std::size_t bits = n.trimmed_vartime().width();  // public by contract
  require_testable(bits);
  if (has_small_factor(n, engine)) return false;
  if (bits <= 16) return bits > 1;  // trial division is complete there
  return passes_random_rounds(Modulus(n, engine), rounds, random);
}

}  // namespace totient::big
