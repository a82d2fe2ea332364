#include "modular/power.hpp"

#include <algorithm>

#include "limbs/limbs.hpp"

namespace totient::big {
namespace {

// A wider window saves multiplications, but doubles a table that is built once and read whole for
// every window. Past 5 bits the table no longer stays in the first-level cache.
std::size_t window_bits_for(const Reducer& reducer, std::size_t exponent_bits) {
  if (exponent_bits <= 96) return 3;
  return exponent_bits <= 768 || reducer.shape().has_costly_table ? 4 : 5;
}

// base^0, base^1, ... one after another.
AlignedLimbs table_of_powers(const Reducer& reducer, ConstLimbs one, ConstLimbs base,
                             std::size_t entries, ReducerScratch& scratch) {
  AlignedLimbs table(entries * base.size());
  const auto entry = [&](std::size_t i) {
    return Limbs(table).subspan(i * base.size(), base.size());
  };
  assign(entry(0), one);
  assign(entry(1), base);
  for (std::size_t i = 2; i < entries; i += 2) {
    reducer.square(entry(i), entry(i / 2), scratch);
    reducer.multiply(entry(i + 1), entry(i), base, scratch);
  }
  return table;
}

}  // namespace

AlignedLimbs power(const Reducer& reducer, ConstLimbs one, ConstLimbs base,
                   std::span<const Secret* const> exponents) {
  std::size_t width = 1;
  for (const Secret* exponent : exponents) width = std::max(width, exponent->width());
  const std::size_t window_bits = window_bits_for(reducer, width);
  const std::size_t entries = std::size_t{1} << window_bits;

  ReducerScratch scratch = reducer.new_scratch();
  const AlignedLimbs table = table_of_powers(reducer, one, base, entries, scratch);
  SecretLimbs indices(exponents.size());
  const auto look_up = [&](Limbs out, std::size_t window) {
    for (std::size_t way = 0; way < exponents.size(); ++way) {
      indices[way] = bits_at(exponents[way]->limbs(), window * window_bits) & (entries - 1);
    }
    reducer.select(out, table, indices);
  };

  AlignedLimbs result = reducer.new_element();
  AlignedLimbs factor = reducer.new_element();
  std::size_t window = (width - 1) / window_bits;
  look_up(result, window);
  while (window-- > 0) {
    look_up(factor, window);
    for (std::size_t i = 0; i < window_bits; ++i) reducer.square(result, result, scratch);
    reducer.multiply(result, factor, result, scratch);
  }
  return result;
}

AlignedLimbs power_vartime(const Reducer& reducer, ConstLimbs base, const Integer& exponent) {
  ReducerScratch scratch = reducer.new_scratch();
  AlignedLimbs result(base.begin(), base.end());
  for (std::size_t bit = exponent.bit_length() - 1; bit-- > 0;) {
    reducer.square(result, result, scratch);
    if ((bits_at(exponent.limbs(), bit) & 1U) != 0) reducer.multiply(result, base, result, scratch);
  }
  return result;
}

}  // namespace totient::big
