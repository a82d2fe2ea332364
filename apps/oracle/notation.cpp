#include "oracle/notation.hpp"

#include <charconv>

#include "calc/expression.hpp"

namespace totient::app {
namespace {

using big::Integer;
using big::Oracle;
using Digits = Notation::Digits;

Integer word_base() { return Integer(1) << big::limb_bits; }

// Zero if `power` is no power of `base`.
std::size_t exponent_of(const Integer& power, int base) {
  Oracle::Sum rest = Oracle::Sum{(power - 1).limbs()[0]} + 1;
  std::size_t exponent = 0;
  for (const auto factor = static_cast<unsigned>(base); rest % factor == 0; rest /= factor)
    ++exponent;
  return rest == 1 ? exponent : 0;
}

Digits in_groups(const Numeral& numeral, std::size_t group_size) {
  Digits digits;
  for (std::string_view text = numeral.digits; !text.empty();) {
    const std::size_t size = std::min(group_size, text.size());
    std::from_chars(text.end() - size, text.end(), digits.emplace_back(), numeral.base);
    text.remove_suffix(size);
  }
  return digits;
}

// `x` is below the square of the last of the base, its square, the square of that, and so on.
void split_in_halves(std::span<Oracle::Digit> digits, const Integer& x,
                     std::span<const Integer> powers, const big::Engine& engine) {
  if (x.is_zero()) return;
  if (powers.empty()) {
    digits[0] = x.limbs()[0];
    return;
  }
  const auto [high, low] = divide(x, powers.back(), engine);
  powers = powers.first(powers.size() - 1);
  split_in_halves(digits.first(digits.size() / 2), low, powers, engine);
  split_in_halves(digits.last(digits.size() / 2), high, powers, engine);
}

Digits by_division(const Integer& x, const Integer& base, const big::Engine& engine) {
  std::vector<Integer> powers{base};
  while (x.bit_length() > 2 * (powers.back().bit_length() - 1)) {
    powers.push_back(multiply(powers.back(), powers.back(), engine));
  }
  Digits digits(std::size_t{1} << powers.size());
  split_in_halves(digits, x, powers, engine);
  while (digits.size() > 1 && digits.back() == 0) digits.pop_back();
  return digits;
}

}  // namespace

Notation::Notation(Integer base) : base_(std::move(base)) {
  if (base_ < 3 || base_ > word_base()) throw UsageError("--base must be from 3 to 2^64");
}

Notation Notation::from_option(const std::string& text, Context& context) try {
  return Notation(calc::evaluate(text, context));
} catch (const TextError& error) {
  throw UsageError(std::string("--base: ") + error.what(), "a base is from 3 to 2^64");
}

Oracle Notation::oracle() const {
  return base_ == word_base() ? Oracle() : Oracle(base_.limbs()[0]);
}

Digits Notation::digits_of(const Numeral& numeral, const big::Engine& engine) const {
  if (const std::size_t group = exponent_of(base_, numeral.base)) return in_groups(numeral, group);
  return by_division(abs(numeral.value(engine)), base_, engine);
}

std::string Notation::text_of(Oracle::DigitView digits) const {
  const bool has_letters = base_ <= 36;
  std::string text;
  for (std::size_t i = digits.size(); i-- > 0;) {
    std::array<char, 20> name{};
    text.append(name.data(),
                std::to_chars(name.begin(), name.end(), digits[i], has_letters ? 36 : 10).ptr);
    if (!has_letters && i != 0) text += ':';
  }
  return text;
}

}  // namespace totient::app
