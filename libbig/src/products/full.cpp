// Chooses the method for a full product.
#include <algorithm>
#include <utility>

#include "limbs/limbs.hpp"
#include "products/methods.hpp"
#include "products/scratch.hpp"

namespace totient::big {
namespace {

// One transform for a far longer operand would take more levels, and leave the cache.
constexpr std::size_t transform_block_ratio = 8;

// Cuts `a` into blocks of `step` limbs. Each block's product overlaps the one before it. Out of
// line, its scratch space costs a short product nothing.
[[gnu::noinline]] void multiply_in_blocks(const Multiplier& multiplier, Limbs out, ConstLimbs a,
                                          ConstLimbs b, std::size_t step) {
  std::ranges::fill(out, 0);
  Scratch scratch(step + b.size());
  const Limbs space = scratch.take(step + b.size());
  for (std::size_t at = 0; at < a.size(); at += step) {
    const ConstLimbs block = part_of(a, at, step);
    const Limbs product = space.first(block.size() + b.size());
    multiplier.full(product, block, b);
    add(out.subspan(at, product.size()), product);
  }
}

}  // namespace

void Multiplier::full(Limbs out, ConstLimbs a, ConstLimbs b) const {
  if (a.size() < b.size()) std::swap(a, b);
  const Thresholds& from = is_square(a, b) ? square : product;
  if (b.size() < from.karatsuba) {
    if (a.size() <= most_unrolled_limbs && !b.empty()) return school_unrolled(*this, out, a, b);
    if (short_product != nullptr) return short_product(out, a, b);
    return is_square(a, b) ? school_square(*this, out, a) : school_range(*this, out, a, b, 0);
  }
  if (b.size() >= from.transform) {
    const std::size_t step = transform_block_ratio * b.size();
    if (a.size() > 2 * step) return multiply_in_blocks(*this, out, a, b, step);
    return transform_range(*this, out, a, b, 0);
  }
  if (b.size() <= (a.size() + 1) / 2) return multiply_in_blocks(*this, out, a, b, b.size());
  if (b.size() >= from.toom4) return toom4(*this, out, a, b);
  if (b.size() >= from.toom3) return toom3(*this, out, a, b);
  karatsuba(*this, out, a, b);
}

}  // namespace totient::big
