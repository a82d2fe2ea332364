#include "primes/miller_rabin.hpp"

#include <algorithm>
#include <stdexcept>

#include "limbs/limbs.hpp"
#include "primes/limits.hpp"
#include "secret/division.hpp"
#include "totient/big/prime.hpp"

namespace totient::big {
namespace {

// The number of twos in n - 1 is secret, so a prime is always followed through this many powers.
// One prime in 2^64 needs more, and shows it.
constexpr Limb hidden_powers = 64;

// Uniform in [2, n - 2], but for a bias of 2^-64. Unlike drawing until a value falls in range,
// this reveals nothing about the top bits of n.
Secret random_base(const Modulus& n, Random& random) {
  const Secret wide = Secret::random(n.bits() + limb_bits, random);
  const Secret offset = divide_by_wide(wide, n.value() - Secret(3), 1, n.engine()).remainder;
  return (offset + Secret(2)).resized(n.bits());
}

// A round, with n - 1 = odd_part * 2^twos.
class Round {
 public:
  explicit Round(const Modulus& n)
      : n_minus_one_(n.value() - Secret(1)), twos_(trailing_zeros(n_minus_one_.limbs())) {}

  [[nodiscard]] Secret odd_part() const {
    SecretLimbs limbs(n_minus_one_.limbs().begin(), n_minus_one_.limbs().end());
    shift_right_secretly(limbs, twos_, n_minus_one_.width());
    return {limbs, n_minus_one_.width() - 1};
  }

  /// `z` is the base to the power of the odd part.
  [[nodiscard]] bool is_passed_by(Residue z) const {
    const Residue minus_one = z.modulus().reduce(n_minus_one_);
    Mask passed = z.equals(z.modulus().one()) | z.equals(minus_one);
    for (Limb squarings = 1;; ++squarings) {
      const Mask finished = ~Mask::less(squarings, twos_);
      if ((finished & ~passed).reveal()) return false;  // never so for a prime
      if (squarings >= hidden_powers && finished.reveal()) return true;
      z = z.squared();
      passed |= z.equals(minus_one);
    }
  }

 private:
  Secret n_minus_one_;
  Limb twos_;
};

}  // namespace

bool is_strong_probable_prime(const Residue& base) {
  const Modulus& n = base.modulus();
  // Only a caller's mistake is revealed.
  if (n.bits() < 2 || !n.value().is_odd().reveal()) {
    throw std::invalid_argument("Miller-Rabin needs an odd modulus above 1");
  }
  const Round round(n);
  return round.is_passed_by(base.pow(round.odd_part()));
}

std::vector<Modulus> survivors_of_a_round(std::span<const Modulus> numbers, Random& random) {
  std::vector<Power> powers;
  powers.reserve(numbers.size());
  for (const Modulus& n : numbers)
    powers.push_back({n.reduce(random_base(n, random)), Round(n).odd_part()});
  std::vector<Modulus> survivors;
  for (const Residue& z : pow_batch(powers)) {
    if (Round(z.modulus()).is_passed_by(z)) survivors.push_back(z.modulus());
  }
  return survivors;
}

bool passes_random_rounds(const Modulus& n, int rounds, Random& random) {
  for (auto left = static_cast<std::size_t>(std::max(rounds, 0)); left > 0;) {
    const std::vector copies(std::min(left, n.engine().lanes()), n);
    if (survivors_of_a_round(copies, random).size() != copies.size()) return false;
    left -= copies.size();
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
