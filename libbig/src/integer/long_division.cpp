// Knuth's algorithm D, with a limb for a digit, or with a block of limbs as Burnikel and Ziegler
// do.
#include "integer/long_division.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "limbs/limb_divisor.hpp"
#include "products/scratch.hpp"

namespace totient::big {
namespace {

// A row of up to this many limbs costs less than the call to the processor's own.
constexpr std::size_t longest_inline_row = 2;

// Each call takes a window that is as long as the quotient and the divisor together, and whose top
// limbs are below the divisor. It leaves the remainder in the low limbs. Every divisor is the top
// two or more limbs of one number, whose top bit is set.
class LongDivision {
 public:
  // `spare` is as long as `d`.
  LongDivision(const Multiplier& multiplier, ConstLimbs d, Limbs spare)
      : multiplier_(&multiplier), top_(d.back(), d[d.size() - 2]), spare_(spare) {}

  void divide(Limbs quotient, Limbs window, ConstLimbs d) const {
    if (d.size() < least_divisor_for_blocks || quotient.size() < least_quotient_block)
      return by_limbs(quotient, window, d);
    if (quotient.size() < d.size()) return one_block(quotient, window, d);
    // Products are fastest at multiples of the least block.
    const std::size_t low = quotient.size() / (2 * least_quotient_block) * least_quotient_block;
    divide(quotient.subspan(low), window.subspan(low), d);
    divide(quotient.first(low), window.first(d.size() + low), d);
  }

 private:
  [[nodiscard]] Limb subtract_multiple(Limbs x, ConstLimbs a, Limb b) const {
    if (a.size() > longest_inline_row) return multiplier_->subtract_row(x, a, b);
    Limb borrow = 0;
    for (std::size_t i = 0; i < a.size(); ++i) {
      const WideLimb product = WideLimb{a[i]} * b + borrow;
      borrow = high_limb(product) + static_cast<Limb>(x[i] < low_limb(product));
      x[i] -= low_limb(product);
    }
    return borrow;
  }

  // The top two limbs of the remainder stay in `head`. Three limbs over two give a limb of the
  // quotient that is right, or once in about 2^64 times too large by one.
  void by_limbs(Limbs quotient, Limbs window, ConstLimbs d) const {
    const PublicPairDivisor top = top_;  // which a store of a limb cannot be thought to change
    const ConstLimbs tail = d.first(d.size() - 2);
    const std::size_t n = tail.size();
    WideLimb head = wide_limb(window.back(), window[window.size() - 2]);
    for (std::size_t i = quotient.size(); i-- > 0;) {
      const Limbs rest = window.subspan(i, n);
      const Limb next = window[i + n];
      if (head == top.value()) [[unlikely]] {
        // The step would overflow. The largest limb is right, and leaves `head` + `next`.
        quotient[i] = ~Limb{0};
        head = head + next - subtract_multiple(rest, tail, quotient[i]);
        continue;
      }
      Limb digit = top.step(head, next);
      const Limb borrow = subtract_multiple(rest, tail, digit);
      if (head < borrow) [[unlikely]] {
        --digit;
        head += top.value() + add(rest, tail);
      }
      head -= borrow;
      quotient[i] = digit;
    }
    window[n] = low_limb(head);
    window[n + 1] = high_limb(head);
  }

  // As many of the divisor's top limbs as the quotient has give it too large by at most 2.
  void one_block(Limbs quotient, Limbs window, ConstLimbs d) const {
    const std::size_t size = quotient.size();
    const Limbs head = window.last(2 * size);
    Limb carry = 0;
    if (std::is_lt(compare_vartime(head.last(size), d.last(size)))) {
      divide(quotient, head, d.last(size));
    } else {
      std::ranges::fill(quotient, ~Limb{0});
      carry = add(head.first(size), d.last(size));
    }
    const Limbs remainder = window.first(d.size());
    const Limbs product = spare_.first(d.size());
    multiplier_->full(product, quotient, d.first(d.size() - size));
    for (const Limb borrow = subtract(remainder, product); carry < borrow;) {
      decrement_vartime(quotient);
      carry += add(remainder, d);
    }
  }

  const Multiplier* multiplier_;
  PublicPairDivisor top_;
  Limbs spare_;
};

}  // namespace

void long_division(const Multiplier& multiplier, Limbs quotient, Limbs remainder, ConstLimbs a,
                   ConstLimbs d) {
  const std::size_t n = d.size();
  if (n == 1) {
    remainder[0] = PublicLimbDivisor(d[0]).divide_vartime(std::array{quotient}, a)[0];
    return;
  }
  const auto shift = static_cast<std::size_t>(std::countl_zero(d.back()));
  Scratch scratch(a.size() + 1 + (shift == 0 ? 0 : n));
  Limbs window = scratch.take(a.size() + 1);
  shift_left(window, a, shift);
  if (shift != 0) {
    const Limbs normalised = scratch.take(n);
    shift_left(normalised, d, shift);
    d = normalised;
  }
  // If the shift carried nothing out, the top limb of the quotient is 0 or 1.
  if (window.back() == 0) {
    window = window.first(a.size());
    const bool fits = std::is_gteq(compare_vartime(window.last(n), d));
    if (fits) subtract(window.last(n), d);
    quotient.back() = fits ? 1 : 0;
    quotient = quotient.first(quotient.size() - 1);
  }
  LongDivision(multiplier, d, remainder).divide(quotient, window, d);
  shift_right(remainder, window.first(n), shift);
}

}  // namespace totient::big
