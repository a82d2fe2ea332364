// Zimmermann's square root. The root s of the top half leaves a remainder r. With the next quarter
// brought down, r/2s is the low half of the root, or too large by one.
#include <algorithm>
#include <cmath>

#include "integer/divisor.hpp"
#include "integer/in_place.hpp"
#include "limbs/limbs.hpp"
#include "products/scratch.hpp"
#include "secret/witnessed.hpp"
#include "totient/big/number_theory.hpp"

namespace totient::big {
namespace {

// One of the top two bits of `a` is set. A double gives 50 bits in any rounding mode, and Newton's
// step then leaves the root too large by one at most.
Limb estimate_root(WideLimb a) {
  const double top = std::sqrt(static_cast<double>(static_cast<std::int64_t>(high_limb(a) >> 2U)));
  const WideLimb guess = WideLimb{static_cast<Limb>(static_cast<std::int64_t>(top * 0x1p31))} << 2U;
  return low_limb(std::min<WideLimb>((guess + a / guess) / 2, ~Limb{0}));
}

// `a` is twice as long as the root, and one of its top two bits is set, so the root's top bit is.
// The remainder takes its place, and is one limb longer than the root.
class RootFinder {
 public:
  // `spare` is two limbs longer than the longest root.
  RootFinder(Limbs spare, const Engine& engine) : spare_(spare), engine_(&engine) {}

  void find(Limbs root, Limbs a) const {
    const std::size_t low = root.size() / 2;
    if (low == 0) {
      root[0] = estimate_root(wide_limb(a[1], a[0]));
      return subtract_square(root, 1, a);
    }
    find(root.subspan(low), a.subspan(2 * low));
    divide_by_twice(root.first(low), a.subspan(low, root.size() + 1), root.subspan(low));
    subtract_square(root, low, a.first(root.size() + 1));
  }

 private:
  // Leaves the remainder in the low limbs of `rest`, one more than `d` has. A quotient that does
  // not fit is too large by just one, and is corrected here.
  void divide_by_twice(Limbs quotient, Limbs rest, ConstLimbs d) const {
    const Limb odd = rest[0] & 1U;
    const Limbs half = rest.first(rest.size() - 1);
    shift_right(half, rest, 1);
    const Limbs wide_quotient = spare_.first(quotient.size() + 1);
    const Limbs remainder = spare_.subspan(wide_quotient.size(), d.size() + 1);
    divide_limbs(wide_quotient, remainder.first(d.size()), half, d, *engine_);
    remainder.back() = 0;
    if (wide_quotient.back() != 0) {
      decrement_vartime(wide_quotient);
      add(remainder, d);
    }
    std::ranges::copy(wide_quotient.first(quotient.size()), quotient.begin());
    add_into(rest.first(remainder.size()), remainder, remainder);
    rest[0] |= odd;
  }

  // Of the root's `low` new limbs. If that leaves less than nothing, they were too large by one.
  void subtract_square(Limbs root, std::size_t low, Limbs remainder) const {
    const Limbs square = spare_.first(2 * low);
    witnessed_product(square, root.first(low), root.first(low), *engine_);
    if (subtract(remainder, square) == 0) return;
    add(remainder, root);
    decrement_vartime(root.first(low));
    add(remainder, root);
  }

  Limbs spare_;
  const Engine* engine_;
};

struct Root {
  Integer value;
  bool is_exact = true;
};

// A factor of 4^k changes the root by 2^k, and leaves a square a square.
Root root_of(const Integer& a, const Engine& engine) {
  Root root;
  if (a.is_zero()) return root;
  const std::size_t n = divided_up(a.limbs().size(), 2);
  const std::size_t k = (2 * n * limb_bits - a.bit_length()) / 2;
  Scratch scratch(3 * n + 2);
  const Limbs scaled = scratch.take(2 * n);
  shift_left(scaled, a.limbs(), 2 * k);

  const Limbs limbs = InPlace::open(root.value, n);
  RootFinder(scratch.take(n + 2), engine).find(limbs, scaled);
  root.is_exact = trim_vartime(scaled.first(n + 1)).empty();
  shift_right(limbs, limbs, k);
  InPlace::close(root.value);
  return root;
}

}  // namespace

Integer isqrt(const Integer& a, const Engine& engine) {
  if (a.is_negative())
    throw InputError(Error::Code::invalid_value, "a negative number has no square root");
  return root_of(a, engine).value;
}

bool is_perfect_square(const Integer& a, const Engine& engine) {
  return !a.is_negative() && root_of(a, engine).is_exact;
}

}  // namespace totient::big
