#include "oracle/bounds.hpp"

#include <algorithm>

namespace totient::big::oracle {
namespace {

Limb limb_or_zero(ConstLimbs x, std::size_t place) { return place < x.size() ? x[place] : 0; }

// One step of x - y, from the least significant limb.
Limb difference(Limb x, Limb y, Condition& borrow) {
  const Limb rest = x - y;
  const Limb borrowed = borrow.keep(1);
  borrow = Condition::above(y, x) | Condition::above(borrowed, rest);
  return rest - borrowed;
}

Condition are_equal(ConstLimbs x, ConstLimbs y) {
  Limb differences = 0;
  for (std::size_t i = 0; i < x.size(); ++i) differences |= x[i] ^ y[i];
  return Condition::is_zero(differences);
}

}  // namespace

Condition is_reduced(const Witness& witness) {
  using Identity = Witness::Identity;
  if (witness.identity == Identity::product || witness.identity == Identity::range)
    return Condition::always();
  // r < 2n exactly when r/2, rounded down, is below n.
  const bool halves = witness.identity != Identity::division;
  Condition borrow = ~Condition::always();
  for (std::size_t i = 0; i < std::max(witness.result.size(), witness.modulus.size()); ++i) {
    Limb limb = limb_or_zero(witness.result, i);
    if (halves) limb = limb >> 1U | limb_or_zero(witness.result, i + 1) << (limb_bits - 1);
    difference(limb, limb_or_zero(witness.modulus, i), borrow);
  }
  return borrow;
}

Condition falls_short_by_at_most(ConstLimbs x, ConstLimbs y, Limb slack) {
  if (slack == 0 || x.empty()) return are_equal(x, y);
  Condition borrow = ~Condition::always();
  const Limb lowest = difference(y[0], x[0], borrow);
  Limb others = 0;
  for (std::size_t i = 1; i < x.size(); ++i) others |= difference(y[i], x[i], borrow);
  return ~Condition::above(lowest, slack) & Condition::is_zero(others);
}

}  // namespace totient::big::oracle
