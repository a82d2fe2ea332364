// Products from Big-Digits (Jahani and Samsudin). A number is recoded as runs of ones, 11..1, and
// of alternating bits, 101..01, with zeros between them. That leaves about 0.22 digits for each
// bit, and a product of two of them is a table look-up. Time and addresses depend on the values.
#pragma once

#include <limits>

#include "totient/big/limb.hpp"

namespace totient::big::zot {

struct BigDigit {
  enum class Kind : std::uint8_t { one, two };  ///< 11..1, and 101..01

  bool operator==(const BigDigit&) const = default;

  Kind kind;
  std::size_t length;
  std::size_t position;
};

using BigDigits = std::vector<BigDigit, WipingAllocator<BigDigit>>;

/// From the least significant. A one that could end either kind goes to the run of ones.
BigDigits recode(ConstLimbs a, std::size_t max_length = std::numeric_limits<std::size_t>::max());

/// The longest Big-Digits in the table. 99% are no longer, and the rest are cut.
inline constexpr std::size_t table_length = 7;

// `out` is as long as both operands together, and overlaps neither.

/// Every Big-Digit of `a` by every one of `b`.
void classical_product(Limbs out, ConstLimbs a, ConstLimbs b);
/// Karatsuba's method for operands of `cut_off` limbs or more, which is at least 2. The default is
/// the fastest in `totient-bench-zot`.
void hybrid_product(Limbs out, ConstLimbs a, ConstLimbs b, std::size_t cut_off = 8);

}  // namespace totient::big::zot
