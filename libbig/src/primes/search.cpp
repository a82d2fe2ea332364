// Finding primes.
#include <algorithm>
#include <string>

#include "limbs.hpp"
#include "primes/limits.hpp"
#include "primes/sieve.hpp"
#include "totient/big/number_theory.hpp"
#include "totient/big/prime.hpp"

namespace totient::big {
namespace {

// FIPS 186-5, table B.1. These counts hold only for candidates that we draw at random ourselves,
// and the table starts at 1024 bits.
int rounds_for_random_candidate(std::size_t bits) {
  if (bits >= 1536) return 4;
  return bits >= 1024 ? 5 : adversarial_rounds;
}

void require_length(std::size_t bits, std::size_t least, const std::string& kind) {
  require_testable(bits);
  if (bits < least) throw InputError(kind + " has at least " + std::to_string(least) + " bits");
}

[[noreturn]] void give_up() {
  throw Error("no prime was found: the random source or the arithmetic is broken");
}

// For each q = start + 2i, whether one of the primes divides q or 2q + 1. All are below `start`.
std::vector<bool> sieve_for_safe_primes(const Integer& start, std::size_t count,
                                        std::span<const std::uint32_t> primes) {
  std::vector<bool> excluded(count);
  std::vector<Limb> quotient(start.limbs().size());
  for (const Limb prime : primes) {
    const Limb offset = divide_by_limb_vartime(quotient, start.limbs(), prime);
    const Limb half = prime / 2 + 1;  // 1/2 modulo the prime
    for (const Limb forbidden : {Limb{0}, prime / 2}) {
      for (Limb i = (prime + forbidden - offset) * half % prime; i < count; i += prime) {
        excluded[i] = true;
      }
    }
  }
  return excluded;
}

// Each candidate is drawn afresh, so those that are rejected say nothing about the one that is
// kept.
Secret draw_prime(const Integer& least, bool is_three_mod_four, const Engine& engine,
                  Random& random) {
  const std::size_t bits = least.bit_length();
  require_length(bits, 3, "such a prime");
  if (least.is_negative() || least > Integer(3) << (bits - 2)) {
    throw std::invalid_argument("the range of the prime is too narrow");
  }
  const Secret floor(least);
  // Working randomness fails this many times in a row with a chance below 2^-100.
  for (std::size_t attempt = 0; attempt < 64 * (bits + 4); ++attempt) {
    Secret candidate = Secret::random(bits, random).with_bit(bits - 1).with_bit(0);
    if (is_three_mod_four) candidate = candidate.with_bit(1);
    if (less(candidate, floor).reveal()) continue;
    if (is_probable_prime(candidate, rounds_for_random_candidate(bits), engine, random))
      return candidate;
  }
  give_up();
}

}  // namespace

Integer next_prime(const Integer& n, const Engine& engine, Random& random) {
  if (n < 2) return 2;
  Integer candidate = (n + 1) | 1;
  while (!is_probable_prime(candidate, adversarial_rounds, engine, random)) candidate += 2;
  return candidate;
}

Secret random_prime(Count bits, const Engine& engine, Random& random) {
  require_length(bits, 2, "a prime");
  if (bits == 2) return Secret::random(2, random).with_bit(1);  // the one length with an even prime
  return random_prime_from(Integer(1) << (bits - 1), engine, random);
}

Secret random_prime_from(const Integer& least, const Engine& engine, Random& random) {
  return draw_prime(least, false, engine, random);
}

Secret random_blum_prime_from(const Integer& least, const Engine& engine, Random& random) {
  return draw_prime(least, true, engine, random);
}

// Sieving to a bound b leaves about 0.83/ln(b)^2 of the candidates, so a deep sieve pays as the
// tests get dearer. Candidates in a run are not independent, and so the last test is the full one.
Integer random_safe_prime(Count bits, const Engine& engine, Random& random) {
  require_length(bits, 3, "a safe prime");
  if (bits == 3) return 5 + (random_bits(1, random) << 1);  // 5 is the one with an even q
  const std::size_t depth = std::min<std::size_t>(bits * bits * bits / 256, std::size_t{1} << 26);
  const std::vector<std::uint32_t> primes = odd_primes_below(static_cast<std::uint32_t>(depth));

  // A run has room for about three safe primes, unless it meets the end of the range.
  const std::size_t run = bits * bits / 2;
  for (int attempt = 0; attempt < 256; ++attempt) {
    const Integer start = random_bits(bits - 1, random).set_bit(bits - 2).set_bit(0);
    const std::vector<bool> excluded = sieve_for_safe_primes(start, run, primes);
    for (std::size_t i = 0; i < run; ++i) {
      if (excluded[i]) continue;
      const Integer q = start + 2 * i;
      Integer p = (q << 1) + 1;
      if (p.bit_length() > bits) break;
      // Once q is prime, Fermat's test to base 2 proves that p is, if 3 does not divide it
      // (Pocklington).
      if (passes_fermat(p, 2, engine) && mod(p, 3, engine) != 0 &&
          is_probable_prime(q, adversarial_rounds, engine, random)) {
        return p;
      }
    }
  }
  give_up();
}

}  // namespace totient::big
