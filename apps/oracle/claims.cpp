#include "oracle/claims.hpp"

#include <algorithm>

#include "io/text_lines.hpp"

namespace totient::app {
namespace {

using big::Oracle;

// The most digits of each base that fit in a word.
constexpr std::size_t decimal_group = 19;
constexpr std::size_t hex_group = 16;

Oracle::Sum value_of(const Notation& notation) {
  return Oracle::Sum{(notation.base() - 1).limbs()[0]} + 1;
}

Notation power_of(const Notation& notation, std::size_t exponent) {
  Oracle::Sum power = 1;
  for (std::size_t i = 0; i < exponent; ++i) power *= value_of(notation);
  return Notation(big::Integer(static_cast<Oracle::Digit>(power - 1)) + 1);
}

Oracle::Digits grouped(Oracle::DigitView digits, Oracle::Sum base, std::size_t group_size) {
  Oracle::Digits groups((digits.size() + group_size - 1) / group_size);
  for (std::size_t i = digits.size(); i-- > 0;) {
    Oracle::Digit& group = groups[i / group_size];
    group = static_cast<Oracle::Digit>(group * base + digits[i]);
  }
  return groups;
}

bool has_wrong_sign(const Claim& claim) {
  const auto is_zero = [](const Numeral& x) { return x.digits == "0"; };
  return !is_zero(claim.product) &&
         claim.product.negative != (claim.a.negative != claim.b.negative);
}

}  // namespace

Claim parse_claim(std::string_view line) {
  std::string_view rest = skip_space(line);
  const auto next = [&] {
    if (rest.empty()) throw TextError(line, rest, "a number is missing", "a line is `a b product`");
    Numeral numeral = Numeral::take_signed(line, rest);
    if (!rest.empty() && skip_space(rest).size() == rest.size()) {
      throw TextError(line, rest, quoted_character(rest) + " is not part of the number",
                      "a line is `a b product`, with spaces between them");
    }
    rest = skip_space(rest);
    return numeral;
  };
  Claim claim{next(), next(), next()};
  if (!rest.empty())
    throw TextError(line, rest, "this follows the product", "a line is `a b product`");
  return claim;
}

ClaimChecker::Method::Method(Notation counted_in, std::size_t digits_per_group)
    : notation(std::move(counted_in)),
      group_size(digits_per_group),
      oracle(power_of(notation, group_size).oracle()) {}

ClaimChecker::ClaimChecker(std::optional<Notation> notation, big::Engine engine)
    : for_decimal_(notation ? Method(*notation, 1) : Method(Notation(10), decimal_group)),
      for_hex_(notation ? for_decimal_ : Method(Notation(16), hex_group)),
      engine_(std::move(engine)) {}

std::optional<std::string> ClaimChecker::flaw_in(const Claim& claim) const {
  std::optional<std::string> flaw = first_flaw_in(claim);
  if (!flaw || !is_right_in_counting_base(claim)) return flaw;
  return "the numbers are read as decimal, whatever --base is, and would be right in base " +
         for_decimal_.notation.base().to_string() + ". As decimal, " + *flaw;
}

bool ClaimChecker::is_right_in_counting_base(Claim claim) const {
  const int base = for_decimal_.notation.base().to<int>().value_or(10);
  if (base == 10 || base > 36) return false;
  for (Numeral* numeral : {&claim.a, &claim.b, &claim.product}) {
    if (numeral->base != 10 || std::ranges::max(numeral->digits) - '0' >= base) return false;
    numeral->base = base;
  }
  return !first_flaw_in(claim);
}

std::optional<std::string> ClaimChecker::first_flaw_in(const Claim& claim) const {
  const auto& [notation, group_size, oracle] = claim.product.base == 16 ? for_hex_ : for_decimal_;
  const Oracle::Digits a = notation.digits_of(claim.a, engine_);
  const Oracle::Digits b = notation.digits_of(claim.b, engine_);
  const Oracle::Digits product = notation.digits_of(claim.product, engine_);
  const std::size_t digits = a.size() + b.size();
  const std::string in_base = " in base " + notation.base().to_string();
  if (product.size() > digits) {
    return "it has " + std::to_string(product.size()) + " digits" + in_base +
           ", and can have at most " + std::to_string(digits);
  }

  const Oracle::Sum base = value_of(notation);
  const Oracle::Digits a_groups = grouped(a, base, group_size);
  const Oracle::Digits b_groups = grouped(b, base, group_size);
  const auto wrong =
      oracle.first_wrong_digit(a_groups, b_groups, grouped(product, base, group_size));
  if (!wrong) return has_wrong_sign(claim) ? std::optional("its sign is wrong") : std::nullopt;

  // Drops digits from the wrong group until only the first wrong one differs.
  std::size_t place = (a_groups.size() + b_groups.size() - wrong->number) * group_size;
  Oracle::Sum claimed = wrong->claimed;
  Oracle::Sum right = wrong->right;
  for (; claimed / base != right / base; claimed /= base, right /= base) ++place;
  const auto name = [base, &in = notation](Oracle::Sum group) {
    return in.text_of(std::array{static_cast<Oracle::Digit>(group % base)});
  };
  return "digit " + std::to_string(digits - place) + " of " + std::to_string(digits) + in_base +
         " is " + name(claimed) + ", and should be " + name(right);
}

}  // namespace totient::app
