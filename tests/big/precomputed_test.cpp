#include "totient/big/precomputed.hpp"

#include "support/kernel_test.hpp"
#include "support/seeded_random.hpp"

namespace totient::test {
namespace {

using big::Integer;
using big::Residue;
using big::Secret;

class Precomputed : public KernelTest {
 protected:
  big::Modulus random_modulus(std::size_t bits) {
    return big::Modulus(Secret::random(bits, random).with_bit(bits - 1).with_bit(0), engine());
  }

  std::vector<Secret> awkward_numbers(std::size_t bits) {
    const Secret zero({}, bits);
    return {Secret(),
            zero,
            zero.with_bit(0),
            zero.with_bit(bits - 1),
            Secret((Integer(1) << bits) - 1),
            Secret::random(bits, random),
            Secret::random(bits / 2, random)};
  }

  SeededRandom random;
};
TOTIENT_ON_EVERY_KERNEL(Precomputed);

TEST_P(Precomputed, AFixedBaseGivesThePowersThatPowDoes) {
  for (const std::size_t bits : {1U, 4U, 5U, 6U, 63U, 64U, 65U, 225U, 275U, 400U, 1030U}) {
    const big::Modulus n = random_modulus(100 + random.below(500));
    const Residue base = n.reduce(Secret::random(n.bits(), random));
    const big::FixedBase table(base, bits);
    for (const Secret& exponent : awkward_numbers(bits)) {
      EXPECT_TRUE(table.pow(exponent).equals(base.pow(exponent)).reveal()) << bits;
    }
    EXPECT_THROW(static_cast<void>(table.pow(Secret({}, bits + 1))), std::invalid_argument);
  }
}

TEST_P(Precomputed, ASubsetHasTheProductOfItsFactors) {
  const big::Modulus n = random_modulus(521);
  for (const std::size_t count : {1U, 4U, 5U, 6U, 64U, 128U}) {
    std::vector<Residue> factors;
    while (factors.size() < count) factors.push_back(n.reduce(Secret::random(521, random)));
    const big::SubsetProducts table(factors);
    for (const Secret& selection : awkward_numbers(count)) {
      const Integer chosen = selection.to_integer_vartime();
      Residue expected = n.one();
      for (std::size_t i = 0; i < count; ++i)
        expected = (chosen >> i).is_odd() ? expected * factors[i] : expected;
      EXPECT_TRUE(table.product(selection).equals(expected).reveal()) << chosen;
      EXPECT_TRUE(table.product_public(chosen).equals(expected).reveal()) << chosen;
    }
  }
}

}  // namespace
}  // namespace totient::test
