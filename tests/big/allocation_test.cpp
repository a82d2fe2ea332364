// Short numbers stay off the heap.
#include <gtest/gtest.h>

#include <cstdlib>
#include <new>

#include "totient/big/modulus.hpp"
#include "totient/big/number_theory.hpp"

namespace {

std::size_t& allocations() {
  static std::size_t count = 0;
  return count;
}

}  // namespace

void* operator new(std::size_t size) {
  ++allocations();
  void* const block = std::malloc(size + 1);
  if (block == nullptr) throw std::bad_alloc();
  return block;
}

[[gnu::noinline]] void operator delete(void* block) noexcept { std::free(block); }

void operator delete(void* block, std::size_t /*size*/) noexcept { operator delete(block); }

namespace totient::test {
namespace {

using big::Integer;

template <class Work>
std::size_t allocations_by(Work work) {
  const std::size_t before = allocations();
  work();
  return allocations() - before;
}

Integer ones(std::size_t bits) { return (Integer(1) << bits) - 1; }

TEST(Allocations, NoneForIntegersOfUpTo512Bits) {
  const auto work_on = [](std::size_t bits) {
    const Integer a = ones(bits);
    const Integer b = -ones(bits / 2);
    return allocations_by([&] {
      Integer x = b * b;
      x -= a;
      return x / b + a % b + (a >> 7) + (b << 9) + (a ^ b) + isqrt(a);
    });
  };
  EXPECT_EQ(work_on(512), 0U);
  EXPECT_GT(work_on(640), 0U);
}

TEST(Allocations, NoneForResiduesOfUpTo256Bits) {
  const auto work_on = [](std::size_t bits, const big::Engine& engine) {
    const big::Residue x = big::Modulus(ones(bits) - 18, engine).reduce(3);
    return allocations_by([&] { return (x * x + x).squared() - x; });
  };
  for (const char* name : {"portable", big::kernel_available("adx") ? "auto" : "portable"}) {
    const big::Engine engine = big::Engine::named(name);
    EXPECT_EQ(work_on(256, engine), 0U);
    EXPECT_GT(work_on(257, engine), 0U);
  }
}

}  // namespace
}  // namespace totient::test
