#include "totient/big/oracle.hpp"

#include <algorithm>
#include <stdexcept>

#include "oracle/columns.hpp"

namespace totient::big {
namespace {

using oracle::Columns;
using oracle::Numeration;
using DigitView = Oracle::DigitView;

void require_digits(const Numeration& numeration, DigitView x) {
  if (std::ranges::any_of(x, [&](Oracle::Digit digit) { return digit >= numeration.base(); })) {
    throw std::invalid_argument("a digit is outside the oracle's base");
  }
}

void require_operands(const Numeration& numeration, DigitView a, DigitView b) {
  if (a.empty() || b.empty()) throw std::invalid_argument("an operand has no digit");
  require_digits(numeration, a);
  require_digits(numeration, b);
}

oracle::Window window_of(const Numeration& numeration, DigitView a, DigitView b,
                         Oracle::Segment segment) {
  require_operands(numeration, a, b);
  const std::size_t digits = a.size() + b.size();
  if (segment.first < 1 || segment.first > segment.last || segment.last > digits) {
    throw std::invalid_argument("the segment is not within the product");
  }
  return {digits - segment.last, digits - segment.first + 1};
}

// The size of a segment less one, or `cap` if that is smaller.
Oracle::Digit largest_value(Oracle::Sum base, std::size_t digits, Oracle::Digit cap) {
  Oracle::Sum size = 1;
  for (; digits > 0 && size <= cap; --digits) size *= base;
  return static_cast<Oracle::Digit>(std::min<Oracle::Sum>(size - 1, cap));
}

std::size_t shared_leading_digits(DigitView x, DigitView y) {
  return static_cast<std::size_t>(std::mismatch(x.rbegin(), x.rend(), y.rbegin()).first -
                                  x.rbegin());
}

}  // namespace

Oracle::Oracle() : numeration_(oracle::points_on_demand(oracle::word_base)) {}

Oracle::Oracle(Digit base) {
  if (base < 3) throw std::invalid_argument("the oracle's base is at least 3");
  numeration_ =
      base <= oracle::max_tree_base ? oracle::search_tree(base) : oracle::points_on_demand(base);
}

Oracle::Digits Oracle::product(DigitView a, DigitView b) const {
  return exact(a, b, {1, a.size() + b.size()});
}

std::optional<Oracle::WrongDigit> Oracle::first_wrong_digit(DigitView a, DigitView b,
                                                            DigitView claimed) const {
  require_digits(*numeration_, claimed);
  if (claimed.size() > a.size() + b.size()) {
    throw std::invalid_argument("the claimed product has more digits than its operands together");
  }
  const Digits right = product(a, b);
  Digits padded(right.size());
  std::ranges::copy(claimed, padded.begin());
  const std::size_t shared = shared_leading_digits(right, padded);
  if (shared == right.size()) return std::nullopt;
  const std::size_t place = right.size() - 1 - shared;
  return WrongDigit{shared + 1, padded[place], right[place]};
}

Oracle::Bounds Oracle::bounds(DigitView a, DigitView b, Segment segment) const {
  const oracle::Window window = window_of(*numeration_, a, b, segment);
  Columns columns(*numeration_, window);
  Columns::Settled lower = columns.add_product(a, b).settled();
  // A carry that could go right round a short segment leaves every value possible.
  Columns::Settled upper =
      columns.settled(largest_value(numeration_->base(), window.size(), columns.max_carry_in()));
  const bool wraps = upper.carry_out != lower.carry_out;
  const std::size_t assured = wraps ? 0 : shared_leading_digits(lower.digits, upper.digits);
  return {std::move(lower.digits), std::move(upper.digits), wraps, assured};
}

Oracle::Digits Oracle::exact(DigitView a, DigitView b, Segment segment) const {
  return exact_digits(*numeration_, a, b, window_of(*numeration_, a, b, segment));
}

Oracle::Carry Oracle::carry(DigitView a, Digit k) const {
  require_operands(*numeration_, a, {&k, 1});
  return numeration_->carry(a, k);
}

Oracle::Digits Oracle::row(DigitView a, Digit k) const { return product(a, {&k, 1}); }

std::vector<Oracle::Sum> Oracle::column_sums(DigitView a, DigitView b, Segment segment) const {
  Columns columns(*numeration_, window_of(*numeration_, a, b, segment));
  const std::span<const Sum> sums = columns.add_product(a, b).sums();
  return {sums.begin(), sums.end()};
}

// The paper's Theorem 1.
std::size_t Oracle::max_carry(std::size_t n, std::size_t m, std::size_t number) {
  if (n == 0 || m == 0 || number == 0 || number > n + m) return 0;
  return std::min({number - 1, std::min(n, m) - 1, n + m - number});
}

}  // namespace totient::big
