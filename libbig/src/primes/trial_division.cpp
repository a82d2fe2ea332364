#include <algorithm>
#include <base/fault_site.hpp>
#include <limits>
#include <vector>

#include "base/engine_parts.hpp"
#include "base/set_once.hpp"
#include "limbs/limbs.hpp"
#include "primes/sieve.hpp"
#include "totient/big/prime.hpp"

namespace totient::big {
namespace {

constexpr std::size_t sieve_limit = std::size_t{1} << 16;

// Multiplying by the inverse maps the prime's multiples onto 0..max_quotient, and nothing else.
struct SmallPrime {
  Limb value;
  Limb inverse;
  Limb max_quotient;
};

// Odd primes whose product fits in 63 bits, so that one pass over a number serves them all.
struct PrimeGroup {
  std::vector<SmallPrime> primes;
  Limb product = 1;
  Limb inverse = 1;
};

std::vector<PrimeGroup> sieve_groups() {
  constexpr Limb max_limb = std::numeric_limits<Limb>::max();
  std::vector<PrimeGroup> groups(1);
  for (const Limb p : odd_primes_below(sieve_limit)) {
    const SmallPrime prime{p, limb_inverse(p), max_limb / p};
    if (groups.back().product > prime.max_quotient / 2) groups.emplace_back();
    PrimeGroup& group = groups.back();
    group.primes.push_back(prime);
    group.product *= p;
    group.inverse *= prime.inverse;
  }
  return groups;
}

// NOLINTNEXTLINE(cppcoreguidelines-avoid-non-const-global-variables): it is set once
constinit SetOnce<std::vector<PrimeGroup>> sieved;

const std::vector<PrimeGroup>& prime_groups() {
  return sieved.get() != nullptr ? *sieved.get() : sieved.offer(sieve_groups());
}

class Dividend {
 public:
  explicit Dividend(ConstLimbs n) : quotient_(n.size()), multiple_(n.size() + 1) {
    assign(multiple_, n);
  }

  /// The limb that makes a multiple of the group's product when it is put on top of n. It has the
  /// same factors among the group's primes as n, and needs no divide instruction.
  Limb hensel_remainder(const PrimeGroup& group, const Engine& engine) {
    const ConstLimbs n = ConstLimbs(multiple_).first(quotient_.size());
    multiple_.back() = hensel_divide(quotient_, n, group.product, group.inverse);
    fault_site({Limbs(multiple_).last(1)});
    if (engine.checker()) {
      testify(engine, {.operation = "product by a constant",
                       .a = quotient_,
                       .b = {&group.product, 1},
                       .result = multiple_});
    }
    return multiple_.back();
  }

 private:
  SecretLimbs quotient_;
  SecretLimbs multiple_;
};

}  // namespace

bool has_small_factor(const Secret& n, const Engine& engine) {
  // A prime p spares one exponentiation in p, and exponentiation costs about width^2 trials.
  const std::size_t bound = std::clamp<std::size_t>(n.width() * n.width() / 128, 256, sieve_limit);
  const Limb small_value = n.fits(limb_bits).keep(limb_at(n.limbs(), 0));

  // Every answer below is "no" for a prime, so only a composite's time varies.
  if ((~n.is_odd() & ~Mask::equal(small_value, 2)).reveal()) return true;
  Dividend dividend(n.limbs());
  for (const PrimeGroup& group : prime_groups()) {
    if (group.primes.front().value > bound) break;
    const Limb remainder = dividend.hensel_remainder(group, engine);
    Mask found;
    for (const SmallPrime& prime : group.primes) {
      const Mask divides = ~Mask::less(prime.max_quotient, remainder * prime.inverse);
      found |= divides & ~Mask::equal(small_value, prime.value);
    }
    if (found.reveal()) return true;
  }
  return false;
}

}  // namespace totient::big
