// Division of public numbers. The longest take Barrett steps, whose reciprocal comes from Newton's
// iteration. Keeping one limb more than half the precision at each step holds its error below 3.
#include "integer/divisor.hpp"

#include <algorithm>
#include <utility>

#include "base/engine_parts.hpp"
#include "integer/long_division.hpp"
#include "limbs/limbs.hpp"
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

bool is_worth_a_reciprocal(std::size_t divisor_limbs, std::size_t quotient_limbs) {
  return std::min(divisor_limbs, quotient_limbs) >= Divisor::newton_threshold;
}

}  // namespace

void divide_limbs(Limbs quotient, Limbs remainder, ConstLimbs a, ConstLimbs d,
                  const Engine& engine) {
  if (is_worth_a_reciprocal(d.size(), quotient.size()))
    return Divisor(Integer::from_limbs(d), quotient.size(), engine).divide(quotient, remainder, a);
  long_division(multiplier_of(engine), quotient, remainder, a, d);
  witness_division(quotient, remainder, a, d, engine);
}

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
    : engine_(std::move(engine)), divisor_(d) {
  const std::size_t n = d.limbs().size();
  if (!is_worth_a_reciprocal(n, quotient_limbs)) return;
  shift_ = n * limb_bits - d.bit_length();
  normalised_ = d << shift_;
  // Two steps with half the reciprocal cost less than one, unless the quotient is short.
  const std::size_t steps =
      std::max<std::size_t>(divided_up(quotient_limbs, n - 1), 3 * quotient_limbs > n ? 2 : 1);
  block_ = divided_up(quotient_limbs, steps);
  reciprocal_ = reciprocal(top_of(normalised_, block_ + 1), engine_);
}

Division Divisor::divide(const Integer& a) const {
  return division_of(a, divisor_, [&](Limbs quotient, Limbs remainder) {
    divide(quotient, remainder, a.limbs());
  });
}

void Divisor::divide(Limbs quotient, Limbs remainder, ConstLimbs a) const {
  if (reciprocal_.is_zero()) {
    long_division(multiplier_of(engine_), quotient, remainder, a, divisor_.limbs());
  } else {
    std::vector<Limb> rest(a.size() + 1);
    shift_left(rest, a, shift_);
    for (std::size_t at = quotient.size(); at > 0;) {
      const std::size_t size = std::min(block_, at);
      at -= size;
      barrett_step(quotient.subspan(at, size), Limbs(rest).subspan(at, remainder.size() + size));
    }
    shift_right(remainder, Limbs(rest).first(remainder.size()), shift_);
  }
  witness_division(quotient, remainder, a, divisor_.limbs(), engine_);
}

// The top n limbs of the window are below the divisor, and the remainder is left in its low n.
//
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
