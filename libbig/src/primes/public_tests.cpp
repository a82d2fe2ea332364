// Probable-prime tests on public numbers.
#include <optional>

#include "integer/lucas.hpp"
#include "primes/limits.hpp"
#include "primes/miller_rabin.hpp"
#include "totient/big/number_theory.hpp"
#include "totient/big/prime.hpp"

namespace totient::big {
namespace {

// Empty for an odd number above 2, which is what the tests are for.
std::optional<bool> obvious_verdict(const Integer& n) {
  require_testable(n.bit_length());
  if (n <= 2 || !n.is_odd()) return n == 2;
  return std::nullopt;
}

bool same(const Residue& a, const Residue& b) { return a.equals(b).reveal(); }

// A multiple of n is no witness against it.
template <class Test>
bool passes_to_base(const Integer& n, const Integer& base, const Engine& engine, Test test) {
  if (const auto verdict = obvious_verdict(n)) return *verdict;
  const Integer reduced = mod(base, n, engine);
  return reduced.is_zero() || test(Modulus(n, engine).reduce(reduced));
}

// The first of 5, -7, 9, -11, ... that is no square modulo n. Empty if that shows n composite.
std::optional<Integer> selfridge_discriminant(const Integer& n, const Engine& engine) {
  if (is_perfect_square(n, engine)) return std::nullopt;  // the search would never end
  for (Integer d = 5;; d = -d - 2 * d.sign()) {
    const int symbol = jacobi(d, n, engine);
    if (symbol == -1) return d;
    if (symbol == 0 && !mod(d, n, engine).is_zero()) return std::nullopt;
  }
}

// With n + 1 = odd * 2^twos, a prime divides U(odd), or else V(odd * 2^i) for some i below twos.
bool is_strong_lucas_probable_prime(const Integer& n, const Modulus& modulus) {
  const std::optional<Integer> discriminant = selfridge_discriminant(n, modulus.engine());
  if (!discriminant) return false;

  const Residue zero = modulus.reduce(0);
  const Residue q = modulus.reduce((1 - *discriminant) >> 2);
  const std::size_t twos = (n + 1).trailing_zeros();
  const Integer odd = (n + 1) >> twos;
  auto [u, v] = lucas_terms(modulus.one(), q, odd, zero, modulus.one(), std::multiplies());
  if (same(u, zero)) return true;

  Residue q_power = q.pow_public(odd);
  for (std::size_t i = 0; i < twos; ++i) {
    if (same(v, zero)) return true;
    v = v.squared() - q_power - q_power;
    q_power = q_power.squared();
  }
  return false;
}

bool is_baillie_psw_probable_prime(const Integer& n, const Modulus& modulus) {
  return is_strong_probable_prime(modulus.reduce(2)) && is_strong_lucas_probable_prime(n, modulus);
}

}  // namespace

bool passes_fermat(const Integer& n, const Integer& base, const Engine& engine) {
  return passes_to_base(n, base, engine, [&](const Residue& x) {
    return same(x.pow_public(n - 1), x.modulus().one());
  });
}

bool passes_solovay_strassen(const Integer& n, const Integer& base, const Engine& engine) {
  return passes_to_base(n, base, engine, [&](const Residue& x) {
    const int symbol = jacobi(base, n, engine);
    return symbol != 0 && same(x.pow_public(n >> 1), x.modulus().reduce(symbol));
  });
}

bool passes_miller_rabin(const Integer& n, const Integer& base, const Engine& engine) {
  return passes_to_base(n, base, engine, is_strong_probable_prime);
}

bool passes_strong_lucas(const Integer& n, const Engine& engine) {
  if (const auto verdict = obvious_verdict(n)) return *verdict;
  return is_strong_lucas_probable_prime(n, Modulus(n, engine));
}

bool passes_baillie_psw(const Integer& n, const Engine& engine) {
  if (const auto verdict = obvious_verdict(n)) return *verdict;
  return is_baillie_psw_probable_prime(n, Modulus(n, engine));
}

bool is_probable_prime(const Integer& n, int rounds, const Engine& engine, Random& random) {
  if (rounds < 0) throw std::invalid_argument("the number of rounds is negative");
  if (const auto verdict = obvious_verdict(n)) return *verdict;
  if (has_small_factor(Secret(n), engine)) return false;
  const Modulus modulus(n, engine);
  // Every composite below 2^64 is known to fail Baillie-PSW.
  return is_baillie_psw_probable_prime(n, modulus) &&
         (n.bit_length() <= 64 || passes_random_rounds(modulus, rounds, random));
}

}  // namespace totient::big
