#include "totient/big/truncated.hpp"

#include <algorithm>
#include <stdexcept>

#include "limbs/limbs.hpp"
#include "products/multiplier.hpp"
#include "secret/witnessed.hpp"

namespace totient::big {
namespace {

// A range of a product, with guard limbs below it.
class GuardedRange {
 public:
  GuardedRange(const Integer& a, const Integer& b, std::size_t from, std::size_t to,
               std::size_t guards, const Engine& engine) {
    if (a.is_negative() || b.is_negative()) throw std::invalid_argument("an operand is negative");
    if (from > to) throw std::invalid_argument("the range ends before it starts");
    to = std::min(to, a.limbs().size() + b.limbs().size());
    if (from >= to) return;

    guards_ = std::min(guards, from);
    limbs_.resize(guards_ + to - from);
    witnessed_range(limbs_, a.limbs(), b.limbs(), from - guards_, engine);
    if (guards_ != from) shortfall_ = max_shortfall(a.limbs(), b.limbs());
  }

  /// Whether the missing carries are too small to pass the guards.
  [[nodiscard]] bool is_exact() const {
    if (shortfall_ == 0) return true;
    std::vector<Limb> guards(limbs_.data(), limbs_.data() + guards_);
    return add_limb(guards, shortfall_) == 0;
  }

  [[nodiscard]] Integer value() const {
    return Integer::from_limbs(ConstLimbs(limbs_).subspan(guards_));
  }

 private:
  std::vector<Limb> limbs_;
  std::size_t guards_ = 0;
  Limb shortfall_ = 0;
};

void require_lengths(const Integer& a, std::size_t a_limbs, const Integer& b, std::size_t b_limbs) {
  if (a.limbs().size() > a_limbs || b.limbs().size() > b_limbs) {
    throw std::invalid_argument("an operand is longer than the size given");
  }
}

}  // namespace

// Random operands almost never need a second try. What defeats a few guards is a long run of zeros
// or ones in the product, and then it is cheapest to take every limb below at once.
Integer product_range(const Integer& a, const Integer& b, Count from, Count to,
                      const Engine& engine) {
  for (const std::size_t guards : {1U, 3U}) {
    const GuardedRange range(a, b, from, to, guards, engine);
    if (range.is_exact()) return range.value();
  }
  return GuardedRange(a, b, from, to, from, engine).value();
}

Integer product_range_estimate(const Integer& a, const Integer& b, Count from, Count to,
                               const Engine& engine) {
  return GuardedRange(a, b, from, to, 1, engine).value();
}

Integer low_half(const Integer& a, const Integer& b, Count n, const Engine& engine) {
  require_lengths(a, n, b, n);
  return product_range(a, b, 0, n, engine);
}

Integer high_half(const Integer& a, const Integer& b, Count n, const Engine& engine) {
  require_lengths(a, n, b, n);
  return product_range(a, b, n, 2 * n, engine);
}

Integer high_half_estimate(const Integer& a, const Integer& b, Count n, const Engine& engine) {
  require_lengths(a, n, b, n);
  return product_range_estimate(a, b, n, 2 * n, engine);
}

Integer third_quarter(const Integer& a, const Integer& b, Count n, const Engine& engine) {
  require_lengths(a, n, b, n);
  return product_range(a, b, n, n + (n + 1) / 2, engine);
}

Integer middle_third(const Integer& a, const Integer& b, Count n, const Engine& engine) {
  require_lengths(a, 2 * n, b, n);
  return product_range(a, b, n, 2 * n, engine);
}

}  // namespace totient::big
