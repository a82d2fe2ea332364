// The rows of a product, each from its most significant digit, with every carry predicted.
//
// Read the multiplicand from some digit d down as a fraction, 0.def... Its product with k carries
// c exactly when it lies between the carry points c/k and (c + 1)/k. The digit d leaves at most one
// of those points in doubt, and the digits after it are compared with that point until they differ.
//
// A `Rule` knows one multiplier k:
//
//     unit(d)             k*d mod the base as `product`; the least `carry`; the `point` in doubt
//     is_in_doubt(point)  false if no digits could reach it
//     compare(point, e)   the next digit against the point's
//     after(point, e)     the rest of the point, when they were tied
//     add(x, y)           modulo the base
#pragma once

#include <algorithm>
#include <map>

#include "oracle/numeration.hpp"

namespace totient::big::oracle {

/// The next digit of the multiplicand and of a carry point, or two numbers in the same order.
struct Comparison {
  [[nodiscard]] bool is_tied() const { return digit == point; }
  [[nodiscard]] bool is_above() const { return digit > point; }

  Digit digit;
  Digit point;
};

/// Where a search went, and what it found. Digits that tie with a carry point leave the very point
/// in doubt that a search from each of them would start with. So its answer is theirs too, and a
/// run such as 333...3 x 3 is read only once.
struct Search {
  [[nodiscard]] bool answers_for(Digit k, std::size_t place) const {
    return k == multiplier && lowest_read < place && place <= start;
  }

  Digit multiplier = 0;
  std::size_t start = 0;
  std::size_t lowest_read = 0;
  bool reached = false;
};

/// Whether the digits below `start` reach the point that the digit there leaves in doubt.
template <class Rule>
Search search(const Rule& rule, DigitView a, std::size_t start, const Search& earlier = {}) {
  const Digit k = rule.multiplier();
  auto point = rule.unit(a[start]).point;
  std::size_t place = start;
  for (; place > 0 && rule.is_in_doubt(point); --place) {
    if (earlier.answers_for(k, place)) {
      return {k, std::max(start, earlier.start), earlier.lowest_read, earlier.reached};
    }
    const Comparison next = rule.compare(point, a[place - 1]);
    if (!next.is_tied()) return {k, start, place - 1, next.is_above()};
    point = rule.after(point, a[place - 1]);
  }
  // Zeros follow the last digit, and they reach no point.
  return {k, start, place, false};
}

/// Adds digits of a*k to `columns`, from the top, for as long as one comparison decides each carry.
/// `below` has the digits of `a` from two places lower, and `above` is the one after them. Returns
/// how many columns are left.
///
/// This is where the time goes. It calls nothing and is not inlined, which keeps it in registers.
template <class Rule>
[[gnu::noinline]] std::size_t add_until_tie(const Rule rule, std::span<Sum> columns,
                                            const Digit* below, Digit above) {
  std::size_t left = columns.size();
  Digit product = rule.unit(above).product;
  auto unit = rule.unit(below[left]);
#pragma GCC unroll 2
  for (; left > 0; --left) {
    const Digit digit = below[left - 1];
    const Digit least = rule.add(product, unit.carry);
    const Comparison next = rule.compare(unit.point, digit);
    if (next.is_tied()) break;
    product = unit.product;
    unit = rule.unit(digit);
    columns[left - 1] += rule.add(least, Digit{next.is_above()});
  }
  return left;
}

/// Adds the digits of a*k, from place `low` on, to `columns`. They end at place n or before.
/// Returns the last search, which is the only one that can read far below the columns.
template <class Rule>
Search add_row(const Rule& rule, std::span<Sum> columns, std::size_t low, DigitView a,
               const Search& earlier) {
  Search latest;
  const auto digit_at = [&](std::size_t place) { return place < a.size() ? a[place] : 0; };
  const auto add_digit = [&](std::size_t place, bool reached) {
    const Digit carry = place == 0 ? 0 : rule.unit(a[place - 1]).carry + Digit{reached};
    columns[place - low] += rule.add(rule.unit(digit_at(place)).product, carry);
  };
  // Places 0 and 1 have too few digits below them to reach a point.
  const std::size_t first = std::max<std::size_t>(low, 2);
  std::size_t end = low + columns.size();
  while (end > first) {
    end = first + add_until_tie(rule, columns.subspan(first - low, end - first), &a[first - 2],
                                digit_at(end - 1));
    if (end == first) break;
    latest = search(rule, a, end - 2, earlier);
    do {
      add_digit(--end, latest.reached);
    } while (end > first && latest.answers_for(rule.multiplier(), end - 2));
  }
  while (end > low) add_digit(--end, false);
  return latest;
}

/// `Points::rule(k)` gives the rule for each multiplier.
template <class Points>
class Rows final : public Numeration {
 public:
  explicit Rows(Sum base) : Numeration(base), points_(base) {}

  [[nodiscard]] Oracle::Carry carry(DigitView a, Digit k) const override {
    const auto rule = points_.rule(k);
    const Search found = search(rule, a, a.size() - 1);
    return {rule.unit(a.back()).carry + static_cast<Digit>(found.reached),
            a.size() - found.lowest_read};
  }

  void add_rows(std::span<Sum> columns, std::size_t low, DigitView a, DigitView b) const override {
    // Rows with one multiplier share their long searches, or each would read a run to its end.
    std::map<Digit, Search, std::less<>, WipingAllocator<std::pair<const Digit, Search>>> kept;
    const std::size_t high = low + columns.size();
    for (std::size_t shift = low - std::min(low, a.size()); shift < std::min(high, b.size());
         ++shift) {
      const std::size_t from = std::max(low, shift);
      const std::size_t to = std::min(high, shift + a.size() + 1);
      const auto earlier = kept.find(b[shift]);
      const Search last =
          add_row(points_.rule(b[shift]), columns.subspan(from - low, to - from), from - shift, a,
                  earlier == kept.end() ? Search() : earlier->second);
      if (last.start - last.lowest_read > long_search) kept[b[shift]] = last;
    }
  }

 private:
  static constexpr std::size_t long_search = 8;

  Points points_;
};

}  // namespace totient::big::oracle
