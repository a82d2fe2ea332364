// Division of public numbers. docs/algorithms.md gives the bounds.
#include "integer/divisor.hpp"

#include <algorithm>
#include <utility>

#include "limbs/limbs.hpp"
#include "products/multiplier.hpp"
#include "secret/witnessed.hpp"
#include "totient/big/truncated.hpp"

namespace totient::big {
namespace {

constexpr std::size_t shortest_newton_step = 32;
constexpr int max_corrections = 16;

Integer base_to_the(std::size_t limbs) { return Integer(1) << limbs * limb_bits; }

Integer top_of(const Integer& x, std::size_t limbs) {
  return Integer::from_limbs(x.limbs().last(limbs));
}

}  // namespace

// Newton's step, x = y + y*(1 - d*y), from a y with just over half the limbs. The top limbs of d*y
// are known and the low ones do not matter, so it is a middle product. The other is a high half.
Integer reciprocal(const Integer& d, const Engine& engine) {
  const std::size_t n = d.limbs().size();
  if (n < shortest_newton_step) return divide(base_to_the(2 * n), d, engine).quotient;
  const std::size_t h = n / 2 + 1;
  const Integer y = reciprocal(top_of(d, h), engine);

  Integer excess = product_range_estimate(d, y, h - 1, n + 1, engine);
  const std::size_t excess_limbs = n - h + 2;
  if (excess.bit_length() == excess_limbs * limb_bits) excess -= base_to_the(excess_limbs);
  const Integer correction = product_range_estimate(y, abs(excess), h + 1, n + 3, engine);
  return (y << (n - h) * limb_bits) + (excess.is_negative() ? correction : -correction);
}

Divisor::Divisor(const Integer& d, std::size_t quotient_limbs, Engine engine)
    : engine_(std::move(engine)),
      divisor_(d),
      shift_(d.limbs().size() * limb_bits - d.bit_length()),
      normalised_(d << shift_) {
  const std::size_t n = d.limbs().size();
  if (std::min(n, quotient_limbs) < newton_threshold) return;
  // Two steps with half the reciprocal cost less than one, unless the quotient is short.
  const std::size_t steps =
      std::max<std::size_t>(divided_up(quotient_limbs, n - 1), 3 * quotient_limbs > n ? 2 : 1);
  block_ = divided_up(quotient_limbs, steps);
  reciprocal_ = reciprocal(top_of(normalised_, block_ + 1), engine_);
}

Division Divisor::divide(const Integer& a) const {
  const std::size_t n = normalised_.limbs().size();
  std::vector<Limb> rest(std::max(a.limbs().size() + 1, n));
  shift_left(rest, a.limbs(), shift_);

  std::vector<Limb> quotient(rest.size() - n);
  for (std::size_t at = quotient.size(); at > 0;) {
    const std::size_t size = std::min(block_, at);
    at -= size;
    const Limbs window = Limbs(rest).subspan(at, n + size);
    if (size == 1) {
      school_step(quotient[at], window);
    } else {
      barrett_step(Limbs(quotient).subspan(at, size), window);
    }
  }
  const Limbs remainder = Limbs(rest).first(n);
  shift_right(remainder, remainder, shift_);
  witness_division(quotient, remainder, a.limbs(), divisor_.limbs(), engine_);
  return {Integer::from_limbs(quotient), Integer::from_limbs(remainder)};
}

// Each step takes a window whose top n limbs are below the divisor, and leaves the remainder in its
// low n limbs.

// Knuth's algorithm D. Looking at a second limb makes the last correction rare.
void Divisor::school_step(Limb& quotient, Limbs window) const {
  const ConstLimbs d = normalised_.limbs();
  const std::size_t n = d.size();
  const WideLimb top = WideLimb{window[n]} << limb_bits | window[n - 1];
  quotient = window[n] >= d.back() ? ~Limb{0} : low_limb(top / d.back());
  for (WideLimb rest = top - WideLimb{quotient} * d.back();
       n > 1 && high_limb(rest) == 0 &&
       WideLimb{quotient} * d[n - 2] > (rest << limb_bits | window[n - 2]);
       rest += d.back()) {
    --quotient;
  }
  if (engine_.multiplier().subtract_row(window.first(n), d, quotient) > window[n]) {
    --quotient;
    add(window.first(n), d);
  }
}

// A high product gives the quotient to within 2. So the remainder is known to be small, and a low
// product is enough to find it.
void Divisor::barrett_step(Limbs quotient, Limbs window) const {
  const ConstLimbs d = normalised_.limbs();
  Integer estimate = product_range_estimate(Integer::from_limbs(window.subspan(d.size() - 1)),
                                            reciprocal_, block_ + 2, 2 * block_ + 3, engine_);
  const Limbs remainder = window.first(d.size() + 1);
  std::vector<Limb> multiple(remainder.size());
  witnessed_range(multiple, d, estimate.limbs(), 0, engine_);
  subtract(remainder, multiple);

  // After a fault in an unchecked product, correcting by ones might never end.
  for (int corrections = 0; std::is_gteq(compare_vartime(remainder, d)); ++corrections) {
    if (corrections == max_corrections) {
      throw ArithmeticFault("a division went wrong", "suspect this machine's hardware");
    }
    if (remainder.back() >> (limb_bits - 1) != 0) {
      add(remainder, d);
      --estimate;
    } else {
      subtract(remainder, d);
      ++estimate;
    }
  }
  assign(quotient, estimate.limbs());
}

}  // namespace totient::big
