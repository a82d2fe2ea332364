#include "constants/zot.hpp"

#include <array>
#include <bit>
#include <stdexcept>

#include "limbs/limbs.hpp"
#include "products/multiplier.hpp"

namespace totient::big::zot {
namespace {

using Kind = BigDigit::Kind;

constexpr Limb alternating = 0x5555555555555555;
constexpr std::size_t symbols = 2 * (table_length + 1);

constexpr std::size_t symbol_of(const BigDigit& digit) {
  return 2 * digit.length + (digit.kind == Kind::two ? 1 : 0);
}

constexpr auto table = [] {
  const auto value = [](std::size_t symbol) {
    return ((Limb{1} << symbol / 2) - 1) & (symbol % 2 == 1 ? alternating : ~Limb{0});
  };
  std::array<std::array<std::uint32_t, symbols>, symbols> products{};
  for (std::size_t i = 0; i < symbols; ++i) {
    for (std::size_t j = 0; j < symbols; ++j)
      products[i][j] = static_cast<std::uint32_t>(value(i) * value(j));
  }
  return products;
}();

// How many bits from `position` on follow a pattern, up to `most`.
std::size_t matching_bits(ConstLimbs a, std::size_t position, Limb pattern, std::size_t most) {
  std::size_t matched = 0;
  Limb difference = 0;
  for (; difference == 0 && matched < most;
       matched += static_cast<std::size_t>(std::countr_zero(difference))) {
    difference = bits_at(a, position + matched) ^ pattern;
  }
  return std::min(matched, most);
}

}  // namespace

BigDigits recode(ConstLimbs a, std::size_t max_length) {
  if (max_length == 0) throw std::invalid_argument("a Big-Digit has at least one bit");
  const std::size_t bits = a.size() * limb_bits;
  max_length = std::min(max_length, bits);
  BigDigits digits;
  digits.reserve(bits / 4);
  for (std::size_t position = matching_bits(a, 0, 0, bits); position < bits;) {
    // Each one in a Big-Two is followed by a zero, so it is one shorter than the pairs 01 that
    // match.
    const std::size_t pairs = matching_bits(a, position, alternating, max_length + 1) / 2;
    digits.push_back(
        pairs > 1
            ? BigDigit{Kind::two, 2 * pairs - 1, position}
            : BigDigit{Kind::one, matching_bits(a, position, ~Limb{0}, max_length), position});
    position += digits.back().length;
    position += matching_bits(a, position, 0, bits - position);
  }
  return digits;
}

void classical_product(Limbs out, ConstLimbs a, ConstLimbs b) {
  // A sum for each bit of the product, with no carries until the end.
  SecretLimbs sums(out.size() * limb_bits);
  const BigDigits of_a = recode(a, table_length);
  for (const BigDigit& y : recode(b, table_length)) {
    const auto& products = table[symbol_of(y)];
    Limb* const row = &sums[y.position];
    for (const BigDigit& x : of_a) row[x.position] += products[symbol_of(x)];
  }
  Limb carry = 0;
  for (std::size_t i = 0; i < out.size(); ++i) {
    Limb limb = 0;
    for (std::size_t bit = 0; bit < limb_bits; ++bit, carry >>= 1U) {
      carry += sums[i * limb_bits + bit];
      limb |= (carry & 1U) << bit;
    }
    out[i] = limb;
  }
}

void hybrid_product(Limbs out, ConstLimbs a, ConstLimbs b, std::size_t cut_off) {
  constexpr std::size_t never = std::numeric_limits<std::size_t>::max();
  const Thresholds karatsuba_alone{cut_off, never, never};
  const Multiplier hybrid{
      .product = karatsuba_alone, .square = karatsuba_alone, .short_product = classical_product};
  hybrid.full(out, a, b);
}

}  // namespace totient::big::zot
