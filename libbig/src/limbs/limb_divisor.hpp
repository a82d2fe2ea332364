// Division of public numbers by one limb, with Möller and Granlund's reciprocal. It branches and
// uses the divide instruction, so division.cpp has another for secrets.
#pragma once

#include <array>
#include <bit>

#include "limbs/limbs.hpp"

namespace totient::big {

class PublicLimbDivisor {
 public:
  /// `divisor` is not zero.
  explicit PublicLimbDivisor(Limb divisor)
      : shift_(static_cast<std::size_t>(std::countl_zero(divisor))),
        normalised_(divisor << shift_),
        reciprocal_(low_limb(~WideLimb{0} / normalised_)) {}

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
    const WideLimb estimate =
        WideLimb{high} * reciprocal_ + (WideLimb{high + 1} << limb_bits | low);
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

}  // namespace totient::big
