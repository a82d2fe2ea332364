#pragma once

#include <algorithm>
#include <limits>

#include "limbs/limbs.hpp"

namespace totient::big {

/// The limbs in the shorter operand from which each method takes over. Each is at least 3, but for
/// Karatsuba's 2.
struct Thresholds {
  std::size_t karatsuba = 0;
  std::size_t toom3 = 0;
  std::size_t toom4 = 0;
  /// A truncated product must also have this many limbs in its range.
  std::size_t transform = std::numeric_limits<std::size_t>::max();
};

/// One processor's own versions of `add_row` and `subtract_row`.
struct Rows {
  Limb (*add)(Limbs x, ConstLimbs a, Limb b, Limb carry);
  Limb (*subtract)(Limbs x, ConstLimbs a, Limb b);
};

/// A choice of methods. An Engine has two; tests and benchmarks make others.
///
/// Addresses depend on the sizes alone, and without `own_transform` so does time. No output
/// overlaps an operand.
struct Multiplier {
  Thresholds product = {};
  Thresholds square = {};
  /// From here a truncated product is split into pieces. At least 2.
  std::size_t split = 0;
  /// From here a middle product takes Karatsuba's form. At least 2.
  std::size_t karatsuba_middle = 0;
  /// If set, counts products of two limbs. Toom's small constant factors are not among them.
  std::uint64_t* limb_products = nullptr;
  /// If set, takes the school method's place in `full`, past the sizes that are unrolled. `b` is
  /// no longer than `a`.
  void (*short_product)(Limbs out, ConstLimbs a, ConstLimbs b) = nullptr;
  const Rows* own_rows = nullptr;
  /// If set, takes the place of the transform in plain C++, and `limb_products` misses its work.
  void (*own_transform)(Limbs out, ConstLimbs a, ConstLimbs b, std::size_t from) = nullptr;

  /// `out` is as long as both operands together. When they are one span, this squares.
  void full(Limbs out, ConstLimbs a, ConstLimbs b) const;

  /// Limbs `from` to `from + out.size() - 1` of a*b, without the work that only other limbs need.
  /// Exact if `from` is 0. Otherwise some carries from below are missing, and the result is too
  /// small, modulo its size, by less than `max_shortfall`.
  void range(Limbs out, ConstLimbs a, ConstLimbs b, std::size_t from) const;

  /// The exact sum of those columns of a*b in which every limb of `b` takes part. There are
  /// `a.size() - b.size() + 1` of them, and `out` is two limbs longer than that.
  void middle(Limbs out, ConstLimbs a, ConstLimbs b) const;

  [[nodiscard]] Limb add_row(Limbs x, ConstLimbs a, Limb b, Limb carry = 0) const {
    return own_rows != nullptr ? own_rows->add(x, a, b, carry) : big::add_row(x, a, b, carry);
  }
  [[nodiscard]] Limb subtract_row(Limbs x, ConstLimbs a, Limb b) const {
    return own_rows != nullptr ? own_rows->subtract(x, a, b) : big::subtract_row(x, a, b);
  }

  void count(std::uint64_t products) const {
    if (limb_products != nullptr) *limb_products += products;
  }
};

/// docs/algorithms.md derives this.
inline Limb max_shortfall(ConstLimbs a, ConstLimbs b) {
  return 2 * std::max<Limb>(std::min(a.size(), b.size()), 1);
}

/// In plain C++. The sizes are from `totient-bench-products --thresholds portable`.
inline constexpr Multiplier tuned{.product = {40, 186, 228, 498},
                                  .square = {90, 332, 366, 1508},
                                  .split = 168,
                                  .karatsuba_middle = 58};

/// These run wherever the adx kernel does. The second adds a transform in floating point,
/// and so is for public numbers alone.
extern const Multiplier adx_multiplier;
extern const Multiplier public_adx_multiplier;

}  // namespace totient::big
