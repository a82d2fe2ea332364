// The oracle's constant-time form, against the one that searches.
#include <gtest/gtest.h>

#include "oracle/bounds.hpp"
#include "oracle/columns.hpp"
#include "support/gmp.hpp"

namespace totient::test {
namespace {

namespace oracle = big::oracle;

// Besides runs of ones and zeros, the digits of c/k, which tie with a carry point of k to the end.
oracle::Digits tying_digits(SeededRandom& random, std::size_t size, big::Limb k) {
  const mpz_class point = (mpz_class(random.below(k)) << 64 * size) / k + random.below(2);
  const mpz_class value = random.below(2) == 0 ? point : awkward(random, 64 * size);
  oracle::Digits digits(size);
  for (std::size_t i = 0; i < size; ++i)
    digits[i] = mpz_getlimbn(value.get_mpz_t(), static_cast<mp_size_t>(i));
  return digits;
}

TEST(MaskedPoints, GiveTheSameCarriesAndColumnsInEveryWindow) {
  const auto masked = oracle::masked_points();
  const auto searching = oracle::points_on_demand(oracle::word_base);
  SeededRandom random;
  for (int round = 0; round < 3000; ++round) {
    const big::Limb k =
        std::array<big::Limb, 4>{3, 7, ~0UL, 1 + random.below(~0UL)}[random.below(4)];
    const oracle::Digits a = tying_digits(random, 1 + random.below(20), k);
    oracle::Digits b = tying_digits(random, 1 + random.below(8), k);
    b[random.below(b.size())] = k;
    ASSERT_EQ(masked->carry(a, k).value, searching->carry(a, k).value);

    const std::size_t low = random.below(a.size() + b.size() + 2);
    const oracle::Window window{low, low + random.below(a.size() + b.size() + 2)};
    ASSERT_TRUE(std::ranges::equal(oracle::Columns(*masked, window).add_product(a, b).sums(),
                                   oracle::Columns(*searching, window).add_product(a, b).sums()))
        << round;
  }
}

TEST(WitnessBounds, AreExactAtTheModulusAndAtTwiceThat) {
  using Identity = big::Witness::Identity;
  SeededRandom random;
  for (int round = 0; round < 2000; ++round) {
    const mpz_class n = awkward_exactly(random, 1 + random.below(300));
    const mpz_class r = n * (1 + random.below(2)) + random.below(3) - 1;
    const big::Secret modulus = to_secret(n);
    const big::Secret result = to_secret(r);
    const auto is_reduced = [&](Identity identity) {
      return oracle::is_reduced({identity, "", "", {}, {}, result.limbs(), {}, modulus.limbs()})
          .reveal();
    };
    ASSERT_EQ(is_reduced(Identity::division), r < n);
    ASSERT_EQ(is_reduced(Identity::montgomery), r < 2 * n);
    ASSERT_EQ(is_reduced(Identity::barrett), r < 2 * n);
  }
}

}  // namespace
}  // namespace totient::test
