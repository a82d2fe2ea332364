#pragma once

#include "oracle/numeration.hpp"

namespace totient::big::oracle {

/// The places from `low` to `high - 1`.
struct Window {
  [[nodiscard]] std::size_t size() const { return high - low; }

  std::size_t low;
  std::size_t high;
};

/// Some columns of a sum of products and numbers, computed without any of the others.
class Columns {
 public:
  Columns(const Numeration& numeration, Window window)
      : numeration_(&numeration), window_(window), sums_(window.size()) {}

  Columns& add_product(DigitView a, DigitView b);
  Columns& add_number(DigitView x);

  [[nodiscard]] std::span<const Sum> sums() const { return sums_; }
  /// The most that the columns below can carry into these.
  [[nodiscard]] Digit max_carry_in() const { return max_carry_in_; }

  struct Settled {
    Digits digits;
    Digit carry_out;
  };

  /// Passes on the carries between columns.
  [[nodiscard]] Settled settled(Digit carry_in = 0) const;

 private:
  void add_term(Digit its_max_carry);

  const Numeration* numeration_;
  Window window_;
  std::vector<Sum, WipingAllocator<Sum>> sums_;
  bool has_term_ = false;
  Digit max_carry_in_ = 0;
};

/// The digits of a*b in a window.
Digits exact_digits(const Numeration& numeration, DigitView a, DigitView b, Window window);

}  // namespace totient::big::oracle
