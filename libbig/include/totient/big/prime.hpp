// Testing for primes, and finding them. A number past Modulus::max_bits is an InputError.
#pragma once

#include "totient/cxx20.hpp"

#include <functional>

#include "totient/big/modulus.hpp"
#include "totient/team.hpp"

#pragma GCC visibility push(default)

namespace totient::big {

/// Enough Miller-Rabin rounds for a number that an adversary chose: it passes with a chance of at
/// most 4^-64.
inline constexpr int adversarial_rounds = 64;

// On public numbers.

/// The test for a number from anywhere: trial division, Baillie-PSW, and `rounds` Miller-Rabin
/// rounds with random bases. Below 2^64 the answer is certain.
bool is_probable_prime(const Integer& n, int rounds = adversarial_rounds, const Engine& engine = {},
                       Random& random = system_random());

/// The least prime above `n`, by that test.
Integer next_prime(const Integer& n, const Engine& engine = {}, Random& random = system_random());

/// A prime p of exactly `bits` bits, at least 3, for which (p - 1)/2 is prime too. The search
/// sieves, so its time and its addresses depend on p.
Integer random_safe_prime(Count bits, const Engine& engine = {}, Random& random = system_random());

/// That search, with its progress, for any number of threads to share.
class SafePrimeSearch {
 public:
  enum class Form {
    any,
    seven_mod_eight,  ///< so that 2 is a square, and has prime order; at least 16 bits
  };

  explicit SafePrimeSearch(Count bits, Form form = Form::any, const Engine& engine = {});

  /// Returns when any thread has found a prime, or has thrown. `on_test` hears of each candidate
  /// that this thread tests. Threads that share `random` need it to be thread-safe.
  void work(const std::function<void()>& on_test = {}, Random& random = system_random());
  /// Follows `work`.
  [[nodiscard]] Integer result() const;

  /// Candidates that passed the sieve and were tested, by all threads.
  [[nodiscard]] std::size_t tested() const;
  /// The mean of that over many searches. Those that were tested bring the end no nearer.
  [[nodiscard]] std::size_t expected_tests() const;

 private:
  class TOTIENT_INTERNAL State;

  std::shared_ptr<State> state_;
};

// Single tests. Every prime passes each of them, whatever the base, and no number below 2 or even
// number above 2 does. Some composites pass too: to decide, use is_probable_prime.

/// base^(n-1) = 1. Carmichael numbers pass for every base that is coprime to them.
bool passes_fermat(const Integer& n, const Integer& base, const Engine& engine = {});
/// base^((n-1)/2) is the Jacobi symbol. A composite passes for at most half of the bases.
bool passes_solovay_strassen(const Integer& n, const Integer& base, const Engine& engine = {});
/// A composite passes for at most a quarter of the bases.
bool passes_miller_rabin(const Integer& n, const Integer& base, const Engine& engine = {});
/// With Selfridge's parameters.
bool passes_strong_lucas(const Integer& n, const Engine& engine = {});
/// Miller-Rabin to base 2, then strong Lucas. No composite is known to pass.
bool passes_baillie_psw(const Integer& n, const Engine& engine = {});

// On secrets. These stop as soon as a number proves composite, so a composite leaks. Of a prime
// they reveal only the bit length.

/// Trial division: whether a small prime other than `n` itself divides `n`. The wider `n` is, the
/// more primes are worth trying; all are below 2^16.
bool has_small_factor(const Secret& n, const Engine& engine = {});

/// One Miller-Rabin round (FIPS 186-5 B.3.1). The base's modulus is the odd number under test.
bool is_strong_probable_prime(const Residue& base);

/// Trial division, then `rounds` (at least 1) Miller-Rabin rounds with random bases. There is no
/// Lucas test, because the choice of its parameters would leak.
bool is_probable_prime(const Secret& n, int rounds = adversarial_rounds, const Engine& engine = {},
                       Random& random = system_random());

// A team shares these searches, and uses `random` from one thread at a time.

/// Uniform among the primes of exactly `bits` bits, at least 2.
Secret random_prime(Count bits, const Engine& engine = {}, Random& random = system_random(),
                    const Team& team = {});

/// Uniform among the primes that have as many bits as `least` and are no smaller. Between a
/// half and all of the numbers of that length must be in that range.
Secret random_prime_from(const Integer& least, const Engine& engine = {},
                         Random& random = system_random(), const Team& team = {});
/// The same among the primes that are 3 modulo 4.
Secret random_blum_prime_from(const Integer& least, const Engine& engine = {},
                              Random& random = system_random(), const Team& team = {});

}  // namespace totient::big

#pragma GCC visibility pop
