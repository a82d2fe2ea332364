// Division of public numbers by one limb or two, with Möller and Granlund's reciprocals. It
// branches and uses the divide instruction, so division.cpp has another for secrets.
#pragma once

#include <array>
#include <bit>

#include "limbs/limbs.hpp"

namespace totient::big {

/// (B^2 - 1)/d - B, rounded down, where B is 2^64. The top bit of `d` is set.
inline Limb limb_reciprocal_vartime(Limb d) {
#ifdef __x86_64__
  // The compiler cannot see that the quotient fits a limb, and would call its library.
  Limb quotient = ~Limb{0};  // NOLINT(misc-const-correctness): the assembly writes it
  Limb rest = ~d;            // NOLINT(misc-const-correctness)
  asm volatile("div %[d]" : "+a"(quotient), "+d"(rest) : [d] "r"(d) : "cc");
  return quotient;
#else
  return low_limb(wide_limb(~d, ~Limb{0}) / d);
#endif
}

class PublicLimbDivisor {
 public:
  /// `divisor` is not zero.
  explicit PublicLimbDivisor(Limb divisor)
      : shift_(static_cast<std::size_t>(std::countl_zero(divisor))),
        normalised_(divisor << shift_),
        reciprocal_(limb_reciprocal_vartime(normalised_)) {}

  /// Divides `Times` times over, and returns the remainders. Each quotient is as long as `a`.
  ///
  /// A division waits on its own remainder at every limb, so a second one costs little.
  template <std::size_t Times>
  [[nodiscard]] std::array<Limb, Times> divide_vartime(const std::array<Limbs, Times>& quotients,
                                                       ConstLimbs a) const {
    const PublicLimbDivisor divisor = *this;  // which a store of a limb cannot be thought to change
    std::array<Limb, Times> remainders{};
    for (std::size_t i = a.size(); i-- > 0;) {
      Limb limb = a[i];
      for (std::size_t j = 0; j < Times; ++j)
        quotients[j][i] = limb = divisor.step(remainders[j], limb);
    }
    for (Limb& remainder : remainders) remainder >>= shift_;
    return remainders;
  }

 private:
  // The remainder is shifted as the divisor is. The first correction is needed about half of the
  // time, and the second hardly ever.
  Limb step(Limb& remainder, Limb limb) const {
    const Limb high = remainder | limb >> 1U >> (limb_bits - 1 - shift_);
    const Limb low = limb << shift_;
    const WideLimb estimate = WideLimb{high} * reciprocal_ + wide_limb(high + 1, low);
    remainder = low - high_limb(estimate) * normalised_;
    const Limb too_large = 0 - static_cast<Limb>(remainder > low_limb(estimate));
    remainder += too_large & normalised_;
    Limb quotient = high_limb(estimate) + too_large;
    if (remainder >= normalised_) [[unlikely]] {
      remainder -= normalised_;
      ++quotient;
    }
    return quotient;
  }

  std::size_t shift_;
  Limb normalised_;  // its top bit is set
  Limb reciprocal_;
};

/// Divides three limbs by two.
class PublicPairDivisor {
 public:
  /// The top bit of `high` is set.
  PublicPairDivisor(Limb high, Limb low)
      : high_(high), low_(low), reciprocal_(limb_reciprocal_vartime(high)) {
    // The reciprocal of the high limb alone is too large by at most 4. Each of the two terms that
    // the low limb adds to the product may carry it past B^3, and so cost one or two.
    WideLimb product = wide_limb(high * reciprocal_, 0);
    const auto include = [&](WideLimb term, WideLimb unit) {
      product += term;
      if (product >= term) return;
      const bool twice = product >= unit;
      reciprocal_ -= twice ? 2 : 1;
      product -= twice ? 2 * unit : unit;
    };
    include(wide_limb(low, 0), wide_limb(high, 0));
    include(WideLimb{reciprocal_} * low, value());
  }

  [[nodiscard]] WideLimb value() const { return wide_limb(high_, low_); }

  /// Brings `limb` down beside a remainder that is below the divisor, and returns the quotient. The
  /// first correction is needed more often than not, and the second hardly ever.
  Limb step(WideLimb& remainder, Limb limb) const {
    const WideLimb estimate = WideLimb{high_limb(remainder)} * reciprocal_ + remainder;
    Limb quotient = high_limb(estimate);
    remainder = wide_limb(low_limb(remainder) - quotient * high_, limb) - value() -
                WideLimb{quotient} * low_;
    const Limb too_large = 0 - static_cast<Limb>(high_limb(remainder) >= low_limb(estimate));
    remainder += wide_limb(too_large & high_, too_large & low_);
    quotient += 1 + too_large;
    if (remainder >= value()) [[unlikely]] {
      remainder -= value();
      ++quotient;
    }
    return quotient;
  }

 private:
  Limb high_;
  Limb low_;
  Limb reciprocal_;  // (B^3 - 1)/value() - B, rounded down
};

}  // namespace totient::big
