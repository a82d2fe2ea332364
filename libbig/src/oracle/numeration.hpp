#pragma once

#include <memory>

#include "totient/big/oracle.hpp"

namespace totient::big::oracle {

using Digit = Oracle::Digit;
using Digits = Oracle::Digits;
using DigitView = Oracle::DigitView;
using Sum = Oracle::Sum;

inline constexpr Sum word_base = Sum{1} << limb_bits;

/// A base, and the way that carries are predicted in it. Here and below, a *place* counts digits
/// from 0 at the least significant end.
class Numeration {
 public:
  Numeration(const Numeration&) = delete;
  Numeration& operator=(const Numeration&) = delete;
  virtual ~Numeration() = default;

  [[nodiscard]] Sum base() const { return base_; }

  [[nodiscard]] virtual Oracle::Carry carry(DigitView a, Digit k) const = 0;
  /// Adds each digit of each row of a*b to its column, for the columns from place `low` on.
  virtual void add_rows(std::span<Sum> columns, std::size_t low, DigitView a,
                        DigitView b) const = 0;

 protected:
  explicit Numeration(Sum base) : base_(base) {}

 private:
  Sum base_;
};

inline constexpr Digit max_tree_base = 256;

/// For a base from 3 to `max_tree_base`.
std::shared_ptr<const Numeration> search_tree(Digit base);
/// For a base from 3 to `word_base`.
std::shared_ptr<const Numeration> points_on_demand(Sum base);
/// For `word_base`. Its time and its addresses depend on the sizes alone.
std::shared_ptr<const Numeration> masked_points();

}  // namespace totient::big::oracle
