// The school method: one row of limb products for each limb of b.
#include <algorithm>

#include "limbs/limbs.hpp"
#include "products/methods.hpp"

namespace totient::big {

void school_square(const Multiplier& multiplier, Limbs out, ConstLimbs a) {
  std::ranges::fill(out, 0);
  for (std::size_t i = 0; i < a.size(); ++i) {
    const ConstLimbs above = a.subspan(i + 1);
    out[i + a.size()] = multiplier.add_row(out.subspan(2 * i + 1, above.size()), above, a[i]);
  }
  // Double the products above the diagonal, and add those on it.
  Limb carry = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    const WideLimb diagonal = WideLimb{a[i]} * a[i];
    const WideLimb low = 2 * WideLimb{out[2 * i]} + low_limb(diagonal) + carry;
    const WideLimb high = 2 * WideLimb{out[2 * i + 1]} + high_limb(diagonal) + high_limb(low);
    out[2 * i] = low_limb(low);
    out[2 * i + 1] = low_limb(high);
    carry = high_limb(high);
  }
  multiplier.count(a.size() * (a.size() + 1) / 2);
}

void school_range(const Multiplier& multiplier, Limbs out, ConstLimbs a, ConstLimbs b,
                  std::size_t from) {
  std::ranges::fill(out, 0);
  std::uint64_t products = 0;
  const std::size_t to = from + out.size();
  for (std::size_t row = saturating_minus(from, a.size()); row < std::min(b.size(), to); ++row) {
    // Of the part of this row below the range, only the top product's high limb is kept.
    const std::size_t first = saturating_minus(from, row);
    const Limb carry_in = first == 0 ? 0 : high_limb(WideLimb{a[first - 1]} * b[row]);
    const std::size_t size = std::min(a.size(), to - row) - first;
    const Limbs rest = out.subspan(row + first - from);
    const Limb carry =
        multiplier.add_row(rest.first(size), a.subspan(first, size), b[row], carry_in);
    if (size < rest.size()) rest[size] = carry;
    products += size + (first == 0 ? 0 : 1);
  }
  multiplier.count(products);
}

void school_middle(const Multiplier& multiplier, Limbs out, ConstLimbs a, ConstLimbs b) {
  std::ranges::fill(out, 0);
  const std::size_t columns = out.size() - 2;
  WideLimb carries = 0;
  for (std::size_t row = 0; row < b.size(); ++row) {
    carries +=
        multiplier.add_row(out.first(columns), a.subspan(b.size() - 1 - row, columns), b[row]);
  }
  out[columns] = low_limb(carries);
  out[columns + 1] = high_limb(carries);
  multiplier.count(columns * b.size());
}

}  // namespace totient::big
