// Products by number-theoretic transform. The limbs are the coefficients of polynomials, which are
// multiplied modulo x^L - 1 and each of three primes. The three residues of a column of the product
// then give its value.
//
// - Three primes determine a column. Their product exceeds 2^167, and a column is below m * 2^128
//   when the shorter operand has m limbs. That allows 2^39 limbs.
// - The forward pass needs no reduction. A coefficient starts below 2p, and gains at most 2p at
//   each of at most 40 levels.
// - A column of the school method fits 128 bits, because it has 8 products of numbers below 82p.
#include <algorithm>
#include <array>
#include <vector>

#include "limbs/limbs.hpp"
#include "products/methods.hpp"
#include "products/transform_length.hpp"

namespace totient::big {
namespace {

constexpr std::size_t max_depth = 40;
constexpr std::size_t max_leaf = TransformLength::max_leaf;

// Arithmetic modulo a prime below 2^56, in Montgomery's form with R = 2^64. The eight spare bits
// let sums go unreduced.
class Field {
 public:
  /// A constant, with the part of each reduction that depends on it alone.
  struct Factor {
    Limb value;
    Limb over_prime;
  };

  /// 2^max_depth divides prime - 1.
  constexpr Field(Limb prime, Limb non_square)
      : prime_(prime), inverse_(limb_inverse(prime)), non_square_(non_square) {}

  [[nodiscard]] constexpr Limb prime() const { return prime_; }

  /// x/R. It exceeds the high limb of x by at most the prime.
  [[nodiscard]] constexpr Limb reduce(WideLimb x) const {
    const Limb quotient = low_limb(x) * inverse_;
    return high_limb(x) + prime_ - high_limb(WideLimb{quotient} * prime_);
  }

  /// Below twice the prime, for any x.
  [[nodiscard]] constexpr Limb times(Limb x, Factor factor) const {
    const Limb quotient = x * factor.over_prime;
    return high_limb(WideLimb{x} * factor.value) + prime_ - high_limb(WideLimb{quotient} * prime_);
  }

  // The rest is for public constants.

  [[nodiscard]] constexpr Factor factor(Limb value) const {
    return in_form(low_limb((WideLimb{value} << limb_bits) % prime_));
  }

  [[nodiscard]] constexpr Factor product(Factor a, Factor b) const {
    const Limb value = times(a.value, b);
    return in_form(value < prime_ ? value : value - prime_);
  }

  [[nodiscard]] constexpr Factor negated(Factor a) const { return in_form(prime_ - a.value); }

  [[nodiscard]] constexpr Factor power(Factor base, Limb exponent) const {
    Factor result = factor(1);
    for (; exponent != 0; exponent /= 2, base = product(base, base)) {
      if (exponent % 2 == 1) result = product(result, base);
    }
    return result;
  }

  [[nodiscard]] constexpr Factor inverse(Factor a) const { return power(a, prime_ - 2); }

  [[nodiscard]] constexpr Factor root_of_unity(Limb order) const {
    return power(factor(non_square_), (prime_ - 1) / order);
  }

 private:
  [[nodiscard]] constexpr Factor in_form(Limb value) const { return {value, value * inverse_}; }

  Limb prime_;
  Limb inverse_;
  Limb non_square_;
};

using Factor = Field::Factor;

// In rising order. Their product is above 2^167.
constexpr std::array fields{Field(0xffd8 * (Limb{1} << max_depth) + 1, 5),
                            Field(0xffd9 * (Limb{1} << max_depth) + 1, 3),
                            Field(0xffe8 * (Limb{1} << max_depth) + 1, 3)};

// x, which is below twice the bound, brought below it.
Limb folded(Limb x, Limb bound) {
  const Limb difference = x - bound;
  return difference + Mask::from_bit(difference >> (limb_bits - 1)).keep(bound);
}

// Multiplies modulo x^L - 1 and one prime. A modulus x^2n - w^2 splits into x^n - w and x^n + w,
// until it is short enough for the school method. Block j of any depth has w = roots[j], and its
// halves are blocks 2j and 2j + 1 of the next.
class Convolution {
 public:
  Convolution(const Field& field, TransformLength length)
      : field_(field),
        length_(length),
        roots_(powers_of(field.root_of_unity(Limb{1} << length.depth))),
        inverse_roots_(powers_of(field.inverse(field.root_of_unity(Limb{1} << length.depth)))),
        // Undoes the R of a leaf's reduction, and the doubling at each join.
        scale_(field.product(field.factor(field.factor(1).value),
                             field.inverse(field.factor(Limb{1} << length.depth)))) {}

  void load(Limbs polynomial, ConstLimbs operand) const {
    const Field field = field_;
    const Factor one = roots_[0];
    std::ranges::transform(operand, polynomial.begin(),
                           [&](Limb limb) { return field.times(limb, one); });
    std::ranges::fill(polynomial.subspan(operand.size()), 0);
  }

  /// Leaves a*b in `a`, with coefficients below twice the prime, and destroys `b`.
  void multiply(Limbs a, Limbs b, std::size_t block = 0) const {
    const std::size_t half = a.size() / 2;
    const Factor w = roots_[block];
    split(a, w);
    if (!is_square(a, b)) split(b, w);
    if (half == length_.leaf) {
      multiply_leaves(a.first(half), b.first(half), w);
      multiply_leaves(a.last(half), b.last(half), field_.negated(w));
    } else {
      multiply(a.first(half), b.first(half), 2 * block);
      multiply(a.last(half), b.last(half), 2 * block + 1);
    }
    join(a, inverse_roots_[block]);
  }

 private:
  // With the bits of each exponent reversed.
  [[nodiscard]] std::vector<Factor> powers_of(Factor root) const {
    std::vector<Factor> powers(std::size_t{1} << (length_.depth - 1), field_.factor(1));
    for (std::size_t done = 1; done < powers.size(); done *= 2) {
      const Factor step = field_.power(root, powers.size() / (2 * done));
      for (std::size_t i = 0; i < done; ++i) powers[done + i] = field_.product(powers[i], step);
    }
    return powers;
  }

  // Each loop copies the field, which a store of a limb could otherwise be thought to change.

  // Coefficients grow by at most twice the prime.
  void split(Limbs x, Factor w) const {
    const Field field = field_;
    const std::size_t half = x.size() / 2;
    for (std::size_t i = 0; i < half; ++i) {
      const Limb turned = field.times(x[half + i], w);
      x[half + i] = x[i] + 2 * field.prime() - turned;
      x[i] += turned;
    }
  }

  void join(Limbs x, Factor inverse_w) const {
    const Field field = field_;
    const std::size_t half = x.size() / 2;
    for (std::size_t i = 0; i < half; ++i) {
      const Limb difference = x[i] + 2 * field.prime() - x[half + i];
      x[i] = folded(x[i] + x[half + i], 2 * field.prime());
      x[half + i] = field.times(difference, inverse_w);
    }
  }

  // Modulo x^n - w, a term that passes the top comes round times w.
  void multiply_leaves(Limbs a, ConstLimbs b, Factor w) const {
    const Field field = field_;
    const std::size_t n = a.size();
    std::array<Limb, 2 * max_leaf> round_twice{};
    std::array<Limb, max_leaf> other{};
    for (std::size_t i = 0; i < n; ++i) {
      round_twice[i] = field.times(a[i], w);
      round_twice[n + i] = a[i];
      other[i] = b[n - 1 - i];
    }
    for (std::size_t column = 0; column < n; ++column) {
      WideLimb sum = 0;
#pragma GCC unroll 8
      for (std::size_t i = 0; i < max_leaf; ++i)
        sum += WideLimb{round_twice[column + 1 + i]} * other[i];
      a[column] = field.times(field.reduce(sum), scale_);
    }
  }

  Field field_;
  TransformLength length_;
  std::vector<Factor> roots_;
  std::vector<Factor> inverse_roots_;
  Factor scale_;
};

// Garner's method gives each column as x + p*(y + q*z), for the primes p, q and r.
class CoefficientSum {
 public:
  /// Adds the next column, and returns its limb.
  Limb add(Limb modulo_p, Limb modulo_q, Limb modulo_r) {
    const Limb x = folded(modulo_p, p.prime());
    const Limb y = folded(q.times(modulo_q + q.prime() - x, over_p_in_q), q.prime());
    const Limb rest = r.times(modulo_r + r.prime() - x, over_p_in_r);
    const Limb z = folded(r.times(rest + r.prime() - y, over_q_in_r), r.prime());
    const WideLimb upper = WideLimb{z} * q.prime() + y;
    const WideLimb low = WideLimb{low_limb(upper)} * p.prime() + x + low_limb(carry_);
    carry_ = WideLimb{high_limb(upper)} * p.prime() + high_limb(low) + high_limb(carry_);
    return low_limb(low);
  }

  static constexpr std::uint64_t limb_products = 12;

 private:
  static constexpr Field p = fields[0];
  static constexpr Field q = fields[1];
  static constexpr Field r = fields[2];
  static constexpr Factor over_p_in_q = q.inverse(q.factor(p.prime()));
  static constexpr Factor over_p_in_r = r.inverse(r.factor(p.prime()));
  static constexpr Factor over_q_in_r = r.inverse(r.factor(q.prime()));

  WideLimb carry_ = 0;
};

// For one prime. A product by a factor takes three, and a reduction two.
std::uint64_t limb_products_of(TransformLength length, ConstLimbs a, ConstLimbs b) {
  const std::uint64_t loaded = a.size() + (is_square(a, b) ? 0 : b.size());
  const std::uint64_t butterflies = (is_square(a, b) ? 2 : 3) * length.depth * length.size() / 2;
  return 3 * (loaded + butterflies) + length.size() * (3 + max_leaf + 2 + 3);
}

}  // namespace

void transform_range(const Multiplier& multiplier, Limbs out, ConstLimbs a, ConstLimbs b,
                     std::size_t from) {
  if (multiplier.own_transform != nullptr) return multiplier.own_transform(out, a, b, from);
  const std::size_t all_columns = a.size() + b.size() - 1;
  const std::size_t first = saturating_minus(from, 1);
  const std::size_t columns = std::min(from + out.size(), all_columns) - first;
  const TransformLength length(TransformLength::least_for(first, first + columns, all_columns));

  SecretLimbs x(length.size());
  SecretLimbs y(is_square(a, b) ? 0 : length.size());
  SecretLimbs residues;
  residues.reserve(fields.size() * columns);
  for (const Field& field : fields) {
    const Convolution convolution(field, length);
    convolution.load(x, a);
    if (!y.empty()) convolution.load(y, b);
    convolution.multiply(x, y.empty() ? x : y);
    residues.insert(residues.end(), x.data() + first, x.data() + first + columns);
  }

  CoefficientSum sum;
  for (std::size_t column = first; column < from + out.size(); ++column) {
    const std::size_t i = column - first;
    const Limb limb = i < columns
                          ? sum.add(residues[i], residues[columns + i], residues[2 * columns + i])
                          : sum.add(0, 0, 0);
    if (column >= from) out[column - from] = limb;
  }
  multiplier.count(fields.size() * limb_products_of(length, a, b) +
                   columns * CoefficientSum::limb_products);
}

}  // namespace totient::big
