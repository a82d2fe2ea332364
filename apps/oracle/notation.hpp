// Numbers as the oracle's digits, and those digits as text.
#pragma once

#include "cli/numbers.hpp"
#include "totient/big/oracle.hpp"

namespace totient::app {

/// A base from 3 to 2^64.
class Notation {
 public:
  using Digits = big::Oracle::Digits;

  explicit Notation(big::Integer base);
  /// `text` is what --base was given: an expression, so that it can be 2^64.
  static Notation from_option(const std::string& text, Context& context);

  [[nodiscard]] const big::Integer& base() const { return base_; }
  [[nodiscard]] big::Oracle oracle() const;

  /// Of the magnitude, and at least one. If this base is the numeral's or a power of it, they are
  /// taken as they were written, with no big-number arithmetic.
  [[nodiscard]] Digits digits_of(const Numeral& numeral, const big::Engine& engine) const;

  /// 0-9a-z up to base 36. Past that each digit is decimal, with colons between them.
  [[nodiscard]] std::string text_of(big::Oracle::DigitView digits) const;

 private:
  big::Integer base_;
};

}  // namespace totient::app
