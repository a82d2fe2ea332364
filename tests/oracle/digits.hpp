// The oracle's digits from text and from GMP's numbers.
#pragma once

#include <string>

#include "support/gmp.hpp"
#include "totient/big/oracle.hpp"

namespace totient::test {

using big::Oracle;

inline Oracle::Digits decimal(std::string_view text) {
  Oracle::Digits digits(text.rbegin(), text.rend());
  for (big::Limb& digit : digits) digit -= '0';
  return digits;
}

inline std::string text_of(Oracle::DigitView digits) {
  std::string text;
  for (std::size_t i = digits.size(); i-- > 0;) text += std::to_string(digits[i]);
  return text;
}

inline mpz_class value_of(Oracle::DigitView digits, const mpz_class& base) {
  mpz_class value;
  for (std::size_t i = digits.size(); i-- > 0;) value = value * base + digits[i];
  return value;
}

}  // namespace totient::test
