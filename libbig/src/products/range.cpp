// Any range of a product's limbs, as a sum of pieces that are themselves such ranges.
#include <algorithm>
#include <utility>

#include "limbs/limbs.hpp"
#include "products/methods.hpp"
#include "products/range_method.hpp"
#include "products/scratch.hpp"

namespace totient::big {
namespace {

// Some limbs of an operand, and where they start in it.
struct Stretch {
  [[nodiscard]] Stretch below(std::size_t at) const { return {limbs.first(at), start}; }
  [[nodiscard]] Stretch from(std::size_t at) const { return {limbs.subspan(at), start + at}; }

  ConstLimbs limbs;
  std::size_t start = 0;
};

class RangeProduct {
 public:
  /// Drops the limbs of each operand that reach no column that matters. Column `from - 1` does
  /// matter, for the high halves of its products.
  RangeProduct(const Multiplier& multiplier, Limbs out, ConstLimbs a, ConstLimbs b,
               std::size_t from)
      : multiplier_(&multiplier), out_(out) {
    a = part_of(a, 0, from + out.size());
    b = part_of(b, 0, from + out.size());
    const std::size_t unused_in_a = saturating_minus(from, b.size());
    const std::size_t unused_in_b = saturating_minus(from, a.size());
    a_ = part_of(a, unused_in_a, a.size());
    b_ = part_of(b, unused_in_b, b.size());
    from_ = saturating_minus(from, unused_in_a + unused_in_b);
    if (a_.size() < b_.size()) std::swap(a_, b_);
  }

  void compute() const {
    if (b_.size() < multiplier_->product.karatsuba || out_.empty()) return school();
    // A range that is too short to split is cheap by the school method, which does only its part.
    if (std::min(b_.size(), out_.size()) >=
        std::max(multiplier_->product.transform, multiplier_->split))
      return transform();
    const RangeMethod method =
        cheapest_method(*multiplier_, {a_.size(), b_.size(), saturating_minus(from_, 1),
                                       saturating_minus(a_.size() + b_.size() - 1, to())});
    switch (method.way) {
      case RangeMethod::Way::school:
        return school();
      case RangeMethod::Way::full:
        return full();
      case RangeMethod::Way::middle:
        return middle();
      case RangeMethod::Way::low_corner:
        return around_corner(method.first, &Stretch::below, &Stretch::from);
      case RangeMethod::Way::high_corner:
        return around_corner(b_.size() - method.first, &Stretch::from, &Stretch::below);
      case RangeMethod::Way::split_a:
        return split({a_}, {b_}, method);
      case RangeMethod::Way::split_b:
        return split({b_}, {a_}, method);
    }
  }

 private:
  using Side = Stretch (Stretch::*)(std::size_t) const;

  [[nodiscard]] std::size_t to() const { return from_ + out_.size(); }

  void school() const { school_range(*multiplier_, out_, a_, b_, from_); }

  void transform() const { transform_range(*multiplier_, out_, a_, b_, from_); }

  void full() const {
    Scratch scratch(a_.size() + b_.size());
    const Limbs product = scratch.take(a_.size() + b_.size());
    multiplier_->full(product, a_, b_);
    assign(out_, product.subspan(from_));
  }

  void middle() const {
    Scratch scratch(out_.size() + 3);
    const Limbs columns = scratch.take(out_.size() + 3);
    multiplier_->middle(columns, a_, b_);
    assign(out_, columns.subspan(1));
  }

  // The operands are of one length. `near` is the side of `at` that has the corner.
  void around_corner(std::size_t at, Side near, Side far) const {
    const Stretch a{a_};
    const Stretch b{b_};
    std::ranges::fill(out_, 0);
    add_piece((a.*far)(at), (b.*far)(at));
    add_piece((a.*near)(at), b);
    add_piece((a.*far)(at), (b.*near)(at));
  }

  void split(const Stretch& cut, const Stretch& whole, const RangeMethod& method) const {
    std::ranges::fill(out_, 0);
    add_piece(cut.below(method.first), whole);
    add_piece(cut.below(method.second).from(method.first), whole);
    add_piece(cut.from(method.second), whole);
  }

  void add_piece(const Stretch& x, const Stretch& y) const {
    const std::size_t start = x.start + y.start;
    const std::size_t first = std::max(from_, start);
    const std::size_t last = std::min(to(), start + x.limbs.size() + y.limbs.size());
    if (x.limbs.empty() || y.limbs.empty() || first >= last) return;
    Scratch scratch(last - first);
    const Limbs piece = scratch.take(last - first);
    multiplier_->range(piece, x.limbs, y.limbs, first - start);
    add(out_.subspan(first - from_), piece);
  }

  const Multiplier* multiplier_;
  Limbs out_;
  ConstLimbs a_;  // no shorter than b_
  ConstLimbs b_;
  std::size_t from_;
};

}  // namespace

void Multiplier::range(Limbs out, ConstLimbs a, ConstLimbs b, std::size_t from) const {
  RangeProduct(*this, out, a, b, from).compute();
}

}  // namespace totient::big
