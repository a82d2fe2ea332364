// Number theory on public values: time depends on the operands. An operand outside a function's
// domain is an InputError, and a modulus must be positive. An engine's checker sees the products.
#pragma once

#include "totient/cxx20.hpp"

#include "totient/big/engine.hpp"
#include "totient/big/integer.hpp"
#include "totient/random.hpp"

#pragma GCC visibility push(default)

namespace totient::big {

/// Never negative, and gcd(0, 0) = 0.
Integer gcd(const Integer& a, const Integer& b, const Engine& engine = {});
/// Never negative, and 0 if either operand is.
Integer lcm(const Integer& a, const Integer& b, const Engine& engine = {});

/// a*x + b*y = gcd, with x as small in magnitude as it can be.
struct Bezout {
  Integer gcd;
  Integer x;
  Integer y;
};

Bezout extended_gcd(const Integer& a, const Integer& b, const Engine& engine = {});

/// 1/a mod n, from 0 to n - 1. If there is none, this throws.
Integer invmod(const Integer& a, const Integer& n, const Engine& engine = {});

/// 0^0 is 1.
Integer pow(const Integer& base, Count exponent, const Engine& engine = {});

/// From 0 to n - 1, for a modulus of any size and parity. A negative exponent takes the inverse.
Integer powmod(const Integer& base, const Integer& exponent, const Integer& n,
               const Engine& engine = {});

/// The largest integer whose square is at most `a`.
Integer isqrt(const Integer& a, const Engine& engine = {});
bool is_perfect_square(const Integer& a, const Engine& engine = {});

/// The Jacobi symbol (a/n): -1, 0 or 1. `n` is odd.
int jacobi(const Integer& a, const Integer& n, const Engine& engine = {});

/// Term k of the sequences with x(i+2) = p*x(i+1) - q*x(i), where U starts 0, 1 and V starts 2, p.
/// With p = 1 and q = -1 they are the Fibonacci and Lucas numbers.
struct LucasTerms {
  Integer u;
  Integer v;
};

LucasTerms lucas(const Integer& p, const Integer& q, Count k, const Engine& engine = {});
/// The same modulo n, for any k that is not negative.
LucasTerms lucas_mod(const Integer& p, const Integer& q, const Integer& k, const Integer& n,
                     const Engine& engine = {});

// Each of these is exactly uniform. For a value that must stay secret, use Secret::random.

/// From 0 to 2^bits - 1.
Integer random_bits(Count bits, Random& random = system_random());
/// From 0 to bound - 1.
Integer random_below(const Integer& bound, Random& random = system_random());
/// From `least` to `most`, both included.
Integer random_between(const Integer& least, const Integer& most, Random& random = system_random());
/// From 1 to n, with no factor in common with n.
Integer random_coprime(const Integer& n, Random& random = system_random());

}  // namespace totient::big

#pragma GCC visibility pop
