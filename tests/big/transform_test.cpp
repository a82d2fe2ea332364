// Products by transform: in plain C++, and in floating point on AVX2.
#include <gtest/gtest.h>

#include <cfenv>

#include "base/engine_parts.hpp"
#include "kernels/kernel.hpp"
#include "products/x86/float_convolution.hpp"
#include "support/methods.hpp"
#include "support/operands.hpp"

namespace totient::test {
namespace {

using big::Limb;
using big::Multiplier;

// They give the largest columns.
Operands all_ones(std::size_t size) { return {Buffer(size, ~Limb{0}), Buffer(size, ~Limb{0})}; }

Operands uniform(SeededRandom& random, std::size_t a_size, std::size_t b_size) {
  const auto limbs = [&](std::size_t size) {
    return to_limbs(to_mpz(big::Secret::random(64 * size, random)), size);
  };
  Buffer a = limbs(a_size);
  return {std::move(a), limbs(b_size)};
}

TEST(Transform, LongOnesOfEveryLeafSize) {
  SeededRandom random;
  for (const std::size_t n : {5U << 12U, 6U << 12U, 7U << 12U, 8U << 12U, (8U << 12U) + 1}) {
    ASSERT_NO_FATAL_FAILURE(Operands(random, n, n).expect_range(big::tuned, n / 2, n + 9));
    ASSERT_NO_FATAL_FAILURE(all_ones(n).expect_full(big::tuned));
  }
}

class VectorTransform : public testing::Test {
 protected:
  void SetUp() override {
    if (!big::adx_kernel.available()) GTEST_SKIP() << "this processor lacks the instructions";
    always.own_transform = big::public_adx_multiplier.own_transform;
  }

  Multiplier always = multiplier_from({2, never, never, 2}, 2);
  SeededRandom random;
};

// Eleven limbs are eight pieces, so these meet every way that the two can fall against each other.
TEST_F(VectorTransform, EveryRangeOfSmallOperands) {
  for (std::size_t i = 0; i < 14UL * 14; ++i) {
    const Operands operands(random, 2 + i / 14, 2 + i % 14);
    for (std::size_t to = 0; to <= operands.a.size() + operands.b.size() + 3; ++to) {
      for (std::size_t from = 0; from <= to; ++from)
        ASSERT_NO_FATAL_FAILURE(operands.expect_range(always, from, to));
    }
  }
}

// The residues of uniform operands are the most varied, and so come nearest to their bounds.
TEST_F(VectorTransform, EveryLeafSizeAtEveryDepth) {
  for (std::size_t n = 2; n < 40'000; n += 1 + n / 12) {
    ASSERT_NO_FATAL_FAILURE(uniform(random, n, n).expect_full(always));
    ASSERT_NO_FATAL_FAILURE(all_ones(n).expect_full(always));
    const Operands operands(random, 2 * n, n);
    ASSERT_NO_FATAL_FAILURE(operands.expect_range(always, n, 2 * n));
  }
}

TEST_F(VectorTransform, AFarLongerOperandGoesInBlocks) {
  const std::size_t n = big::public_adx_multiplier.product.transform;
  for (const std::size_t longer : {16 * n, 16 * n + 1, 24 * n, 25 * n - 1, 25 * n, 100 * n}) {
    ASSERT_NO_FATAL_FAILURE(uniform(random, longer, n).expect_full(big::public_adx_multiplier));
    ASSERT_NO_FATAL_FAILURE(Operands(random, n, longer).expect_full(big::public_adx_multiplier));
  }
}

// With m ones, the square is 1, m - 1 zeros, a limb of all ones but the lowest, and m - 1 ones.
TEST_F(VectorTransform, ColumnsThatFillThePrimesAndLongerOnes) {
  const std::size_t most =
      big::float_transform::max_rows * big::float_transform::piece_bytes / sizeof(Limb);
  for (const std::size_t size : {most, most + most / 16}) {
    const Buffer ones(size, ~Limb{0});
    Buffer square(2 * size);
    always.full(square, ones, ones);
    Buffer expected(size);
    expected.resize(2 * size, ~Limb{0});
    expected[0] = 1;
    --expected[size];
    EXPECT_TRUE(square == expected) << size;
  }
}

TEST_F(VectorTransform, NeitherNeedsNorChangesTheHostsFloatingPointModes) {
  const Operands operands = uniform(random, 3000, 3000);
  for (const int rounding : {FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO, FE_TONEAREST}) {
    std::fesetround(rounding);
    std::feclearexcept(FE_ALL_EXCEPT);
    Buffer out(6000);
    always.full(out, operands.a, operands.b);
    EXPECT_EQ(std::fetestexcept(FE_ALL_EXCEPT), 0);
    const volatile double tiny = 0x1p-80;
    EXPECT_EQ(1 + tiny > 1, rounding == FE_UPWARD);
    EXPECT_TRUE(to_mpz(out) == operands.product) << rounding;
  }
}

TEST_F(VectorTransform, NeverSeesASecret) {
  always.own_transform = [](big::Limbs, big::ConstLimbs, big::ConstLimbs, std::size_t) {
    throw std::logic_error("floating point");
  };
  const big::Toolset toolset{&big::adx_kernel, &always, &big::adx_multiplier};
  const big::Engine engine = big::EngineParts::engine_of(toolset);
  const big::Secret x = big::Secret::random(16384, random);
  EXPECT_THROW(multiply(x.to_integer_vartime(), x.to_integer_vartime(), engine), std::logic_error);
  EXPECT_EQ(to_mpz(multiply(x, x, engine)), to_mpz(x) * to_mpz(x));
  for (const big::Kernel* each : big::all_kernels())
    EXPECT_EQ(secret_multiplier_of(engine_of(*each)).own_transform, nullptr);
}

}  // namespace
}  // namespace totient::test
