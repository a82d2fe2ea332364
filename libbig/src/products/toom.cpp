// Toom's method. Each operand is cut into 3 or 4 pieces, the coefficients of a polynomial. The
// product polynomial c0 + c1*x + ... is found from its values at 5 or 7 points.
//
// A comment gives what a variable holds after its line. None of those values is negative.
#include <algorithm>
#include <initializer_list>

#include "limbs/limbs.hpp"
#include "products/methods.hpp"
#include "products/scratch.hpp"

namespace totient::big {
namespace {

using Weights = std::initializer_list<Limb>;

// By a factor of B - 1, such as 3 or 15. The quotient q is q*B - x*(B - 1)/factor, so each of its
// limbs follows from the one below with no multiplication to wait for.
void divide_exactly(Limbs x, Limb factor) {
  const Limb cofactor = ~Limb{0} / factor;
  Limb below = 0;
  for (Limb& limb : x) {
    const WideLimb difference = below - WideLimb{limb} * cofactor;
    limb = low_limb(difference);
    below = limb + high_limb(difference);
  }
}

// The difference is not negative.
void subtract_times(const Multiplier& multiplier, Limbs x, Limb factor, ConstLimbs a) {
  static_cast<void>(multiplier.subtract_row(x, a, factor));
}

// Values of the product polynomial, each in space of one size that lives as long as this does.
class ProductPolynomial {
 public:
  struct Parts {
    Limbs even;  ///< c0 + c2*x^2 + ...
    Limbs odd;   ///< c1*x + c3*x^3 + ...
  };

  ProductPolynomial(const Multiplier& multiplier, ConstLimbs a, ConstLimbs b, std::size_t pieces)
      : multiplier_(&multiplier),
        a_(a),
        b_(b),
        piece_size_((a.size() + pieces - 1) / pieces),
        factor_size_(piece_size_ + 1),
        scratch_((2 * pieces - 1) * 2 * factor_size_ + 5 * factor_size_),
        spare_(scratch_.take(factor_size_)),
        a_values_{scratch_.take(factor_size_), scratch_.take(factor_size_)},
        b_values_(is_square(a, b)
                      ? a_values_
                      : Values{scratch_.take(factor_size_), scratch_.take(factor_size_)}) {}

  /// The first and last pieces give the values at zero and at infinity.
  Limbs of_pieces(std::size_t index) { return multiply(piece(a_, index), piece(b_, index)); }

  /// The product of two weighted sums of the pieces.
  Limbs at(Weights weights) {
    weigh(a_values_.plus, a_, weights);
    if (!is_square(a_, b_)) weigh(b_values_.plus, b_, weights);
    return multiply(a_values_.plus, b_values_.plus);
  }

  /// From the values at x and -x.
  Parts at_plus_and_minus(Limb x) {
    const Mask a_negative = evaluate(a_values_, a_, x);
    const Mask b_negative = is_square(a_, b_) ? a_negative : evaluate(b_values_, b_, x);
    const Parts parts{multiply(a_values_.plus, b_values_.plus),
                      multiply(a_values_.minus, b_values_.minus)};
    negate_if(~(a_negative ^ b_negative), parts.odd);
    add(parts.odd, parts.even);
    shift_right(parts.odd, parts.odd, 1);
    subtract(parts.even, parts.odd);
    return parts;
  }

  /// No sum so far is longer than the coefficient that ends it, so no carry travels further.
  void assemble(Limbs out, std::initializer_list<ConstLimbs> coefficients) const {
    std::ranges::fill(out, 0);
    std::size_t at = 0;
    for (const ConstLimbs coefficient : coefficients) {
      const Limbs place = part_of(out, at, coefficient.size());
      add(place, coefficient.first(place.size()));
      at += piece_size_;
    }
  }

 private:
  struct Values {
    Limbs plus;
    Limbs minus;  ///< without its sign
  };

  // The top pieces may be short or empty.
  [[nodiscard]] ConstLimbs piece(ConstLimbs operand, std::size_t index) const {
    return part_of(operand, index * piece_size_, piece_size_);
  }

  void weigh(Limbs sum, ConstLimbs operand, Weights weights) const {
    std::ranges::fill(sum, 0);
    std::size_t index = 0;
    for (const Limb weight : weights) {
      const ConstLimbs term = piece(operand, index++);
      if (weight == 1) {
        add(sum, term);
      } else if (weight != 0) {
        add_limb(sum.subspan(term.size()),
                 multiplier_->add_row(sum.first(term.size()), term, weight));
      }
    }
  }

  // Returns whether the value at -x is negative.
  [[nodiscard]] Mask evaluate(const Values& values, ConstLimbs operand, Limb x) const {
    weigh(values.plus, operand, {1, 0, x * x});
    weigh(spare_, operand, {0, x, 0, x * x * x});
    const Mask negative = distance(values.minus, values.plus, spare_);
    add(values.plus, spare_);
    return negative;
  }

  Limbs multiply(ConstLimbs x, ConstLimbs y) {
    const Limbs value = scratch_.take(2 * factor_size_);
    multiplier_->full(value.first(x.size() + y.size()), x, y);
    std::ranges::fill(value.subspan(x.size() + y.size()), 0);
    return value;
  }

  const Multiplier* multiplier_;
  ConstLimbs a_;
  ConstLimbs b_;
  std::size_t piece_size_;
  std::size_t factor_size_;
  Scratch scratch_;
  Limbs spare_;
  Values a_values_;
  Values b_values_;
};

}  // namespace

// The points are 0, 1, -1, 2 and infinity.
void toom3(const Multiplier& multiplier, Limbs out, ConstLimbs a, ConstLimbs b) {
  ProductPolynomial product(multiplier, a, b, 3);
  const Limbs c0 = product.of_pieces(0);
  const Limbs c4 = product.of_pieces(2);
  const auto [c2, c1] = product.at_plus_and_minus(1);  // c0 + c2 + c4, and c1 + c3
  const Limbs c3 = product.at({1, 2, 4});              // c0 + 2c1 + 4c2 + 8c3 + 16c4

  subtract(c2, c0);
  subtract(c2, c4);  // c2

  subtract(c3, c0);
  subtract_times(multiplier, c3, 4, c2);
  subtract_times(multiplier, c3, 16, c4);
  shift_right(c3, c3, 1);  // c1 + 4c3
  subtract(c3, c1);
  divide_exactly(c3, 3);  // c3
  subtract(c1, c3);       // c1
  product.assemble(out, {c0, c1, c2, c3, c4});
}

// The points are 0, 1, -1, 2, -2, 1/2 and infinity.
void toom4(const Multiplier& multiplier, Limbs out, ConstLimbs a, ConstLimbs b) {
  ProductPolynomial product(multiplier, a, b, 4);
  const Limbs c0 = product.of_pieces(0);
  const Limbs c6 = product.of_pieces(3);
  const auto [c2, c3] = product.at_plus_and_minus(1);  // c0 + c2 + c4 + c6, and c1 + c3 + c5
  const auto [c4, c5] = product.at_plus_and_minus(2);  // the same, each ci times 2^i
  const Limbs c1 = product.at({8, 4, 2, 1});           // 64c0 + 32c1 + ... + 2c5 + c6

  subtract(c2, c0);
  subtract(c2, c6);  // c2 + c4
  subtract(c4, c0);
  subtract_times(multiplier, c4, 64, c6);
  shift_right(c4, c4, 2);  // c2 + 4c4
  subtract(c4, c2);
  divide_exactly(c4, 3);  // c4
  subtract(c2, c4);       // c2

  subtract_times(multiplier, c1, 64, c0);
  subtract_times(multiplier, c1, 16, c2);
  subtract_times(multiplier, c1, 4, c4);
  subtract(c1, c6);
  shift_right(c1, c1, 1);  // 16c1 + 4c3 + c5
  shift_right(c5, c5, 1);  // c1 + 4c3 + 16c5
  subtract(c1, c3);        // 15c1 + 3c3
  subtract(c5, c3);        // 3c3 + 15c5
  add_row(c3, c3, 14);
  subtract(c3, c1);
  subtract(c3, c5);
  divide_exactly(c3, 3);
  divide_exactly(c3, 3);  // c3
  for (const Limbs outer : {c1, c5}) {
    subtract_times(multiplier, outer, 3, c3);
    divide_exactly(outer, 15);  // c1, and c5
  }
  product.assemble(out, {c0, c1, c2, c3, c4, c5, c6});
}

}  // namespace totient::big
