// Let P be the product of the numbers, and S the sum of every P/n. Modulo one n, all the terms of S
// vanish but P/n, the product of the others. So S stands in for each of those products, and no
// square is needed.
//
// The way down divides only once (Bernstein's scaled remainder tree). A node with product N holds
// the fraction (S mod N)/N. Times one child's product, and modulo 1, that is the other child's
// fraction: the middle of a product.
#include "audit/trees.hpp"

#include <bit>
#include <utility>

#include "audit/share_out.hpp"
#include "totient/big/number_theory.hpp"
#include "totient/big/truncated.hpp"

namespace totient::crypto::audit {
namespace {

using Level = std::vector<big::Integer>;

// Each level loses at most two units in the last limb of a fraction. With this one limb to spare,
// those add up to far less than the half that rounding forgives.
std::size_t fraction_limbs(const big::Integer& product) { return product.limbs().size() + 1; }

// An odd node out goes up alone.
Level products_of_pairs(const Level& level, const big::Engine& engine, const Team& team) {
  Level above((level.size() + 1) / 2);
  share_out(team, above.size(), [&](std::size_t i) {
    above[i] =
        2 * i + 1 < level.size() ? multiply(level[2 * i], level[2 * i + 1], engine) : level[2 * i];
  });
  return above;
}

Level sums_above(Level sums, const Level& products, const big::Engine& engine, const Team& team) {
  share_out(team, sums.size() / 2 * 2,
            [&](std::size_t i) { sums[i] = multiply(sums[i], products[i ^ 1U], engine); });
  Level above((sums.size() + 1) / 2);
  for (std::size_t i = 0; i < sums.size(); ++i) above[i / 2] += sums[i];
  return above;
}

Level fractions_below(const Level& fractions, const Level& products, const Level& children,
                      const big::Engine& engine, const Team& team) {
  Level below(children.size());
  share_out(team, below.size(), [&](std::size_t i) {
    const std::size_t point = fraction_limbs(products[i / 2]);
    below[i] = (i ^ 1U) == children.size()
                   ? fractions[i / 2]
                   : product_range_estimate(fractions[i / 2], children[i ^ 1U],
                                            point - fraction_limbs(children[i]), point, engine);
  });
  return below;
}

}  // namespace

// Every command that takes a recipient or a signer waits for this. So the sieve has only the odd
// numbers, and the leaves are whole words of primes.
std::vector<big::Integer> primorial_in_parts(std::uint32_t limit, std::size_t bits,
                                             const big::Engine& engine) {
  std::vector<std::uint8_t> is_composite(limit / 2);
  Level level;
  std::uint64_t word = 2;
  for (std::uint64_t p = 3; p < limit; p += 2) {
    if (is_composite[p / 2] != 0) continue;
    for (std::uint64_t half = p * p / 2; half < limit / 2; half += p) is_composite[half] = 1;
    if (std::countl_zero(word) + std::countl_zero(p) < 64)
      level.emplace_back(std::exchange(word, 1));
    word *= p;
  }
  level.emplace_back(word);
  while (level.size() > 1 && 2 * level[level.size() / 2].bit_length() <= bits)
    level = products_of_pairs(level, engine, {});
  return level;
}

big::Integer product_modulo(std::span<const big::Integer> factors, const big::Integer& modulus,
                            const big::Engine& engine) {
  big::Integer product = 1;
  for (const big::Integer& factor : factors)
    product = mod(multiply(product, factor, engine), modulus, engine);
  return product;
}

std::vector<big::Integer> common_factors(std::vector<big::Integer> numbers,
                                         std::span<const big::Integer> extras,
                                         const big::Engine& engine, const Team& team,
                                         const std::function<void(double)>& on_progress) {
  if (numbers.empty()) return {};
  const auto steps = static_cast<double>(2 * std::bit_width(numbers.size()) + 1);
  double done = 0;
  Level sums(numbers.size(), 1);
  std::vector<Level> products;
  products.push_back(std::move(numbers));
  while (sums.size() > 1) {
    sums = sums_above(std::move(sums), products.back(), engine, team);
    products.push_back(products_of_pairs(products.back(), engine, team));
    on_progress(++done / steps);
  }

  const big::Integer& all = products.back()[0];
  const std::size_t point = big::limb_bits * fraction_limbs(all);
  const big::Integer ratio =
      divide(multiply(sums[0], product_modulo(extras, all, engine), engine) << point, all, engine)
          .quotient;
  Level fractions{ratio - (ratio >> point << point)};
  for (; products.size() > 1; products.pop_back()) {
    on_progress(++done / steps);
    fractions =
        fractions_below(fractions, products.back(), products[products.size() - 2], engine, team);
  }

  share_out(team, fractions.size(), [&](std::size_t i) {
    const big::Integer& n = products[0][i];
    const big::Integer halves =
        multiply(fractions[i], n, engine) >> (big::limb_bits * fraction_limbs(n) - 1);
    fractions[i] = gcd((halves + 1) >> 1, n, engine);
  });
  return fractions;
}

}  // namespace totient::crypto::audit
