// Euclid's algorithm, many steps at a time. The top 2k bits of two numbers decide the steps that
// remove their top k. Those steps are found in machine words (Lehmer) or by recursion (half-gcd),
// and applied at once as a matrix.
//
// The last of them may differ from Euclid's own. That costs only time: any matrix of determinant
// 1 or -1 keeps the gcd.
#include <algorithm>
#include <array>
#include <cstdlib>
#include <utility>

#include "base/word_width.hpp"
#include "integer/modulus_check.hpp"
#include "limbs/limbs.hpp"
#include "secret/witnessed.hpp"
#include "totient/big/number_theory.hpp"

namespace totient::big {
namespace {

// The most bits that one round in machine words removes. Its factors then fit a signed word.
constexpr std::size_t word_leap = 62;
// From here it pays to recurse. A recursion carries a matrix, which a bare gcd otherwise need not.
template <std::size_t Size>
constexpr std::size_t recursive_leap = Size == 1 ? 12288 : 2048;

// A number, then any others that undergo the same steps.
template <std::size_t Size>
using Row = std::array<Integer, Size>;

// Each row gives the factors of the larger and the smaller number.
using Matrix = std::array<Row<2>, 2>;

using WordFactors = std::array<std::int64_t, 2>;

// The top bits of a number, and its factors of the two numbers that it came from.
struct WordRow {
  WideLimb value;
  WordFactors factors;
};

// The steps that the top limb decides, which divides much faster than two. Each factor is below
// 2^(word_leap / 2).
void half_leap(WordRow& x, WordRow& y, std::size_t target) {
  if (x.value < y.value) std::swap(x, y);
  const std::size_t drop = word_width_vartime(high_limb(x.value));
  Limb a = low_limb(x.value >> drop);
  Limb b = low_limb(y.value >> drop);
  target = std::max(target, saturating_minus(drop + word_width_vartime(a), word_leap / 2));
  if (y.value >> target == 0) return;

  WordFactors of_a{1, 0};
  WordFactors of_b{0, 1};
  for (const Limb floor = Limb{1} << (target - drop); b >= floor;) {
    const auto quotient = static_cast<std::int64_t>(a / b);
    a = std::exchange(b, a % b);
    of_a = std::exchange(of_b, {of_a[0] - quotient * of_b[0], of_a[1] - quotient * of_b[1]});
  }
  const auto combination = [x, y](const WordFactors& of) {
    const WordRow row{
        static_cast<WideLimb>(of[0]) * x.value + static_cast<WideLimb>(of[1]) * y.value,
        {of[0] * x.factors[0] + of[1] * y.factors[0], of[0] * x.factors[1] + of[1] * y.factors[1]}};
    const bool is_negative = high_limb(row.value) >> (limb_bits - 1) != 0;
    return is_negative ? WordRow{-row.value, {-row.factors[0], -row.factors[1]}} : row;
  };
  x = combination(of_a);
  y = combination(of_b);
}

// The steps on the top bits of two numbers, until the smaller is down to `target` bits.
std::array<WordFactors, 2> steps_in_words(const Integer& larger, const Integer& smaller,
                                          std::size_t target) {
  const std::size_t shift = saturating_minus(larger.bit_length(), word_leap + limb_bits);
  const auto top = [shift](ConstLimbs a) {
    return WideLimb{bits_at(a, shift + limb_bits)} << limb_bits | bits_at(a, shift);
  };
  WordRow x{top(larger.limbs()), {1, 0}};
  WordRow y{top(smaller.limbs()), {0, 1}};
  half_leap(x, y, target - shift);
  half_leap(x, y, target - shift);
  return {x.factors, y.factors};
}

template <std::size_t Size>
class Euclid {
 public:
  /// Neither number is negative.
  Euclid(Row<Size> first, Row<Size> second, const Engine& engine)
      : engine_(&engine), larger_(std::move(first)), smaller_(std::move(second)) {
    if (larger_[0] < smaller_[0]) larger_.swap(smaller_);
  }

  /// Until the smaller number has at most `target` bits.
  Euclid& run(std::size_t target = 0) {
    while (smaller_[0].bit_length() > target) {
      if (!leap(target)) step();
    }
    return *this;
  }

  [[nodiscard]] const Row<Size>& larger() const { return larger_; }
  [[nodiscard]] const Row<Size>& smaller() const { return smaller_; }

 private:
  void step() {
    auto [quotient, remainder] = divide(larger_[0], smaller_[0], *engine_);
    larger_[0] = std::move(remainder);
    for (std::size_t i = 1; i < Size; ++i) larger_[i] -= multiply(quotient, smaller_[i], *engine_);
    larger_.swap(smaller_);
  }

  // Returns whether it made progress.
  bool leap(std::size_t target) {
    const std::size_t bits = larger_[0].bit_length();
    const std::size_t excess = bits - target;
    std::size_t span = 5 * excess <= 2 * bits ? excess : std::min(excess / 2, bits / 3);
    if (span < recursive_leap<Size>) span = std::min(excess, word_leap);
    if (smaller_[0].bit_length() <= bits - span) return false;

    if (span > word_leap) return apply(steps_by_recursion(span));
    return apply(steps_in_words(larger_[0], smaller_[0], bits - span));
  }

  template <class Factors>
  bool apply(const std::array<Factors, 2>& matrix) {
    Row<Size> first = combination(matrix[0]);
    Row<Size> second = combination(matrix[1]);
    if (first[0] < second[0]) first.swap(second);
    if (first[0] >= larger_[0]) return false;
    larger_.swap(first);
    smaller_.swap(second);
    return true;
  }

  // Two spare bits keep the error from the dropped ones below the results.
  [[nodiscard]] Matrix steps_by_recursion(std::size_t span) const {
    const std::size_t shift = larger_[0].bit_length() - (2 * span + 2);
    Euclid<3> top({larger_[0] >> shift, 1, 0}, {smaller_[0] >> shift, 0, 1}, *engine_);
    top.run(span + 2);
    return {{{top.larger()[1], top.larger()[2]}, {top.smaller()[1], top.smaller()[2]}}};
  }

  [[nodiscard]] Integer weighted_sum(const Row<2>& factors, const Integer& a,
                                     const Integer& b) const {
    return std::move(multiply(factors[0], a, *engine_) += multiply(factors[1], b, *engine_));
  }

  // The same, with no Integer but the result: allocation would cost more than these products do.
  Integer weighted_sum(const WordFactors& factors, const Integer& a, const Integer& b) {
    const std::size_t size = std::max(a.limbs().size(), b.limbs().size()) + 1;
    space_.resize(2 * size);
    const auto term = [&](std::size_t i, const Integer& x) {
      const Limbs product = Limbs(space_).subspan(i * size, size);
      const auto factor = static_cast<Limb>(std::abs(factors[i]));
      witnessed_product(product.first(x.limbs().size() + 1), x.limbs(), {&factor, 1}, *engine_);
      std::ranges::fill(product.subspan(x.limbs().size() + 1), 0);
      return std::pair(product, (factors[i] < 0) != x.is_negative());
    };
    auto greater = term(0, a);
    auto lesser = term(1, b);
    if (std::is_lt(compare_vartime(greater.first, lesser.first))) std::swap(greater, lesser);
    (greater.second == lesser.second ? add : subtract)(greater.first, lesser.first);
    Integer sum = Integer::from_limbs(greater.first);
    return greater.second ? -std::move(sum) : std::move(sum);
  }

  template <class Factors>
  Row<Size> combination(const Factors& factors) {
    Row<Size> row;
    for (std::size_t i = 0; i < Size; ++i) row[i] = weighted_sum(factors, larger_[i], smaller_[i]);
    if (row[0].is_negative()) {
      for (Integer& entry : row) entry = -std::move(entry);
    }
    return row;
  }

  const Engine* engine_;
  Row<Size> larger_;
  Row<Size> smaller_;
  std::vector<Limb> space_;
};

// The gcd, and an x for which a*x is the gcd modulo b.
Row<2> gcd_and_factor(const Integer& a, const Integer& b, const Engine& engine) {
  return Euclid<2>({abs(a), a.sign()}, {abs(b), 0}, engine).run().larger();
}

}  // namespace

Integer gcd(const Integer& a, const Integer& b, const Engine& engine) {
  return Euclid<1>({abs(a)}, {abs(b)}, engine).run().larger()[0];
}

Integer lcm(const Integer& a, const Integer& b, const Engine& engine) {
  if (a.is_zero() || b.is_zero()) return 0;
  return abs(multiply(divide(a, gcd(a, b, engine), engine).quotient, b, engine));
}

Bezout extended_gcd(const Integer& a, const Integer& b, const Engine& engine) {
  if (b.is_zero()) return {abs(a), a.sign(), 0};
  auto [divisor, x] = gcd_and_factor(abs(a), b, engine);
  const Integer period = divide(abs(b), divisor, engine).quotient;
  x = mod(x, period, engine);
  if (x + x > period) x -= period;
  if (a.is_negative()) x = -std::move(x);
  Integer y = divide(divisor - multiply(a, x, engine), b, engine).quotient;
  return {std::move(divisor), std::move(x), std::move(y)};
}

Integer invmod(const Integer& a, const Integer& n, const Engine& engine) {
  require_modulus(n);
  const auto [divisor, x] = gcd_and_factor(a, n, engine);
  if (divisor != 1)
    throw InputError("there is no inverse: the number shares a factor with the modulus");
  return mod(x, n, engine);
}

}  // namespace totient::big
