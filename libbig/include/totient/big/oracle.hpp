// The digit oracle: any digits of a product, without the digits below them. Where the school method
// waits for a carry, the oracle predicts it, by comparing the rest of the multiplicand with the
// multiplier's *carry points* 1/k, 2/k, ...
//
// It shares no arithmetic with the rest of the library. The time and the addresses of these calls
// depend on the operands; `SelfCheck` has a constant-time form.
#pragma once

#include "totient/cxx20.hpp"

#include <memory>
#include <optional>
#include <vector>

#include "totient/big/limb.hpp"

namespace totient::big::oracle {
class Numeration;
}  // namespace totient::big::oracle

#pragma GCC visibility push(default)

namespace totient::big {

/// A run of digits is *stored* as limbs are: one in each limb, the least significant first. The
/// digits of a product are *numbered* as they are read: from 1 at the most significant end, to
/// n + m for operands of n and m digits. The longer operand is the multiplicand, or else `a` is.
///
/// An empty operand, a digit outside the base and a segment outside the product are
/// std::invalid_argument. An oracle is immutable, and any number of threads may use it.
class Oracle {
 public:
  using Digit = Limb;
  using Digits = SecretLimbs;
  using DigitView = ConstLimbs;
  __extension__ using Sum = unsigned __int128;

  /// In base 2^64.
  Oracle();
  /// `base` is at least 3. Up to 256 this builds a search tree, and then never multiplies digits.
  explicit Oracle(Digit base);

  /// All n + m digits.
  [[nodiscard]] Digits product(DigitView a, DigitView b) const;

  struct WrongDigit {
    std::size_t number;
    Digit claimed;
    Digit right;
  };

  /// Empty if `claimed` is a*b. It has at most n + m digits.
  [[nodiscard]] std::optional<WrongDigit> first_wrong_digit(DigitView a, DigitView b,
                                                            DigitView claimed) const;

  /// Digits `first` to `last`, both included.
  struct Segment {
    std::size_t first;
    std::size_t last;
  };

  /// The segment is among the values from `lower` up to `upper`, modulo its size.
  struct Bounds {
    Digits lower;
    Digits upper;
    /// Whether those values pass from the largest to zero, which puts `upper` below `lower`.
    bool wraps;
    /// How many leading digits they all share.
    std::size_t assured;
  };

  /// From the segment's own columns alone.
  [[nodiscard]] Bounds bounds(DigitView a, DigitView b, Segment segment) const;
  /// Also takes as many columns below the segment as it needs to settle their carry.
  [[nodiscard]] Digits exact(DigitView a, DigitView b, Segment segment) const;

  // The steps of the method.

  struct Carry {
    Digit value;
    /// How many digits of the multiplicand were looked at.
    std::size_t comparisons;
  };

  /// What a*k carries out of the top digit of `a`.
  [[nodiscard]] Carry carry(DigitView a, Digit k) const;
  /// The n + 1 digits of a*k, in linear time.
  [[nodiscard]] Digits row(DigitView a, Digit k) const;
  /// The rows added up with no carry between columns, the least significant column first.
  [[nodiscard]] std::vector<Sum> column_sums(DigitView a, DigitView b, Segment segment) const;
  /// The most that the column of digit `number` can carry into the one above, in any base.
  static std::size_t max_carry(std::size_t n, std::size_t m, std::size_t number);

 private:
  std::shared_ptr<const oracle::Numeration> numeration_;
};

}  // namespace totient::big

#pragma GCC visibility pop
