#pragma once

#include <algorithm>

#include "limbs/limbs.hpp"
#include "totient/big/integer.hpp"

namespace totient::big {

/// Lets a result be written straight into an Integer, which is not a valid one again until its top
/// limb is known not to be zero, or it is closed.
struct InPlace {
  /// Zero. For `Integer()` GCC clears the whole object, which takes as long as a short product.
  static Integer blank() { return 0; }

  /// Cuts or extends the magnitude to `size` limbs. New ones may hold anything.
  static Limbs open(Integer& x, std::size_t size) {
    x.magnitude_.resize(size);
    return {x.magnitude_.data(), size};
  }

  /// Extends it with zeros to at least `size` limbs, and returns them all.
  static Limbs widen(Integer& x, std::size_t size) {
    const std::size_t had = x.magnitude_.size();
    const Limbs limbs = open(x, std::max(had, size));
    std::ranges::fill(limbs.subspan(had), 0);
    return limbs;
  }

  static void close(Integer& x, bool negative = false) {
    x.magnitude_.resize(trim_vartime(x.limbs()).size());
    x.negative_ = negative;
  }
};

}  // namespace totient::big
