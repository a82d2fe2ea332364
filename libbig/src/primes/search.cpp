// Finding primes.
#include "primes/limits.hpp"
#include "totient/big/prime.hpp"

namespace totient::big {
namespace {

// FIPS 186-5, table B.1. These counts hold only for candidates that we draw at random ourselves,
// and the table starts at 1024 bits.
int rounds_for_random_candidate(std::size_t bits) {
  if (bits >= 1536) return 4;
  return bits >= 1024 ? 5 : adversarial_rounds;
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

}  // namespace totient::big
