// The oracle's digits from text and from GMP's numbers.
#pragma once

#include <string>

#include "support/gmp.hpp"
#include "totient/big/oracle.hpp"

namespace totient::test {

using big::Oracle;

inline Oracle::Digits decimal(std::string_view text) {
  Oracle::Digits digits;
  for (auto c = text.rbegin(); c != text.rend(); ++c)
    digits.push_back(static_cast<big::Limb>(*c - '0'));
  return digits;
}

inline std::string text_of(Oracle::DigitView digits) {
  std::string text;
  for (auto d = digits.rbegin(); d != digits.rend(); ++d) text += std::to_string(*d);
  return text;
}

inline mpz_class value_of(Oracle::DigitView digits, const mpz_class& base) {
  mpz_class value;
  for (auto d = digits.rbegin(); d != digits.rend(); ++d) value = value * base + *d;
  return value;
}

}  // namespace totient::test
