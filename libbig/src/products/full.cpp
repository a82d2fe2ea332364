// Chooses the method for a full product.
#include <algorithm>
#include <utility>

#include "limbs.hpp"
#include "products/methods.hpp"
#include "products/scratch.hpp"

namespace totient::big {
namespace {

// Cuts `a` into blocks as long as `b`. Each block's product overlaps the one before it by half.
void multiply_in_blocks(const Multiplier& multiplier, Limbs out, ConstLimbs a, ConstLimbs b) {
  std::ranges::fill(out, 0);
  Scratch scratch(2 * b.size());
  const Limbs space = scratch.take(2 * b.size());
  for (std::size_t at = 0; at < a.size(); at += b.size()) {
    const ConstLimbs block = part_of(a, at, b.size());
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
    if (short_product != nullptr) return short_product(out, a, b);
    return is_square(a, b) ? school_square(*this, out, a) : school_range(*this, out, a, b, 0);
  }
  if (b.size() >= from.transform) return transform_range(*this, out, a, b, 0);
  if (b.size() <= (a.size() + 1) / 2) return multiply_in_blocks(*this, out, a, b);
  if (b.size() >= from.toom4) return toom4(*this, out, a, b);
  if (b.size() >= from.toom3) return toom3(*this, out, a, b);
  karatsuba(*this, out, a, b);
}

}  // namespace totient::big
