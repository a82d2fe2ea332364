#include "totient/big/modulus.hpp"

#include <set>

#include "base/engine_parts.hpp"
#include "kernels/kernel.hpp"
#include "support/errors.hpp"
#include "support/gmp.hpp"
#include "support/kernel_test.hpp"

namespace totient::test {
namespace {

using big::Modulus;
using big::Residue;
using big::Secret;

// Both sides of every size at which a kernel gains a limb or a digit, up to past RSA's usual sizes;
// then a spread of larger ones, up to the limit.
std::set<std::size_t> threshold_sizes() {
  std::set<std::size_t> sizes{1,    2,    3,     4,     5,     8191,
                              8192, 8193, 12345, 16383, 16384, Modulus::max_bits};
  for (std::size_t bits = 64; bits <= 4224; bits += 64) sizes.insert({bits, bits + 1});
  sizes.insert({63, 127, 191, 255});
  for (std::size_t bits = 50; bits <= 4600; bits += 50) sizes.insert({bits - 3, bits - 2});
  for (std::size_t bits = 2; bits <= 3200; bits += 116) sizes.insert({bits + 112, bits + 113});
  for (std::size_t bits = 2; bits <= 3200; bits += 188) sizes.insert({bits + 184, bits + 185});
  for (std::size_t digits = 313; digits <= 322; ++digits) sizes.insert(50 * digits - 3);
  return sizes;
}

mpz_class awkward_odd(SeededRandom& random, std::size_t bits) {
  return awkward_exactly(random, bits) | 1;
}

mpz_class awkward_below(SeededRandom& random, const mpz_class& n) {
  const mpz_class x = awkward(random, bit_length(n));
  return mod(random.below(3) == 0 ? -x : x, n);
}

void expect_ring_operations(SeededRandom& random, const mpz_class& n, const big::Engine& engine) {
  SCOPED_TRACE("n = 0x" + n.get_str(16));
  const Modulus modulus(to_secret(n), engine);
  ASSERT_EQ(to_mpz(modulus.one()), mod(1, n));
  for (int i = 0; i < 4; ++i) {
    const mpz_class a = i == 0 ? n - 1 : awkward_below(random, n);
    const mpz_class b = awkward(random, random.below(3 * modulus.bits() + 2));
    const Residue x = modulus.reduce(to_secret(a));
    const Residue y = modulus.reduce(to_secret(b));
    ASSERT_EQ(to_mpz(y), mod(b, n));
    ASSERT_EQ(to_mpz(x * y), mod(a * b, n));
    ASSERT_EQ(to_mpz(x.squared()), mod(a * a, n));
    ASSERT_EQ(to_mpz(x + y), mod(a + b, n));
    ASSERT_EQ(to_mpz(x - y), mod(a - b, n));
    ASSERT_EQ(x.equals(y).reveal(), a == mod(b, n));
    ASSERT_TRUE((x * y).equals(modulus.reduce(to_secret(a * b))).reveal());
  }
}

class ModulusTest : public KernelTest {
 protected:
  SeededRandom random;
};
TOTIENT_ON_EVERY_KERNEL(ModulusTest);

TEST_P(ModulusTest, RingOperationsAtEveryThreshold) {
  for (const std::size_t bits : threshold_sizes()) {
    const mpz_class top = power_of_two(bits - 1);
    for (const mpz_class& n :
         {mpz_class(2 * top - 1), mpz_class(top | 1), awkward_odd(random, bits)}) {
      ASSERT_NO_FATAL_FAILURE(expect_ring_operations(random, n, engine()));
    }
  }
}

TEST_P(ModulusTest, EveryProductModuloSmallNumbers) {
  for (int n = 1; n < 36; ++n) {
    const Modulus modulus(n, engine());
    for (int a = -n; a < n; ++a) {
      for (int b = 0; b < n; ++b) {
        ASSERT_EQ(to_mpz(modulus.reduce(a) * modulus.reduce(b)), mod(a * b, n));
      }
    }
  }
}

TEST_P(ModulusTest, PowersAtEveryThreshold) {
  for (const std::size_t bits : threshold_sizes()) {
    const mpz_class n = awkward_odd(random, bits);
    const mpz_class base = awkward_below(random, n);
    const mpz_class exponent = awkward(random, 20);
    const Residue x = Modulus(to_secret(n), engine()).reduce(to_secret(base));
    ASSERT_EQ(to_mpz(x.pow(to_secret(exponent, 20))), powmod(base, exponent, n)) << bits;
  }
}

TEST_P(ModulusTest, ExponentsOfEveryWindowAlignment) {
  const mpz_class n = awkward_odd(random, 521);
  const Modulus modulus(to_secret(n), engine());
  for (const std::size_t first : {0U, 60U, 92U, 764U, 1020U}) {
    for (std::size_t width = first; width < first + 10; ++width) {
      const mpz_class base = awkward_below(random, n);
      const mpz_class exponent = awkward(random, width);
      const Residue x = modulus.reduce(to_secret(base));
      ASSERT_EQ(to_mpz(x.pow(to_secret(exponent, width))), powmod(base, exponent, n)) << width;
      ASSERT_EQ(to_mpz(x.pow_public(to_integer(exponent))), powmod(base, exponent, n)) << width;
    }
  }
}

void expect_pair(SeededRandom& random, const Modulus& p, const Modulus& q, std::size_t width) {
  const mpz_class a = awkward_below(random, to_mpz(p.value()));
  const mpz_class b = awkward_below(random, to_mpz(q.value()));
  const mpz_class x = awkward(random, width);
  const mpz_class y = awkward(random, width - random.below(10));
  const auto powers = pow_batch(std::array{big::Power{p.reduce(to_secret(a)), to_secret(x)},
                                           big::Power{q.reduce(to_secret(b)), to_secret(y)}});
  ASSERT_EQ(to_mpz(powers[0]), powmod(a, x, to_mpz(p.value()))) << p.bits() << " and " << q.bits();
  ASSERT_EQ(to_mpz(powers[1]), powmod(b, y, to_mpz(q.value()))) << p.bits() << " and " << q.bits();
}

TEST_P(ModulusTest, PairsAtEveryThreshold) {
  for (const std::size_t bits : threshold_sizes()) {
    const Modulus p(to_secret(awkward_odd(random, bits)), engine());
    for (const std::size_t other : {bits, bits - bits / 2, std::max<std::size_t>(bits - 1, 1)}) {
      const Modulus q(to_secret(awkward_odd(random, other)), engine());
      ASSERT_NO_FATAL_FAILURE(expect_pair(random, p, q, 12));
    }
  }
}

TEST_P(ModulusTest, FullSizePairsForRsa) {
  for (const std::size_t bits : {1024U, 1536U, 2048U}) {
    for (int i = 0; i < 3; ++i) {
      expect_pair(random, Modulus(to_secret(awkward_odd(random, bits)), engine()),
                  Modulus(to_secret(awkward_odd(random, bits)), engine()), bits);
    }
  }
}

TEST_P(ModulusTest, PairsWithAnotherKernel) {
  const Modulus p(to_secret(awkward_odd(random, 1024)), engine());
  const Modulus q(to_secret(awkward_odd(random, 1024)), plain_ifma_engine());
  expect_pair(random, p, q, 100);
  expect_pair(random, q, p, 100);
}

void expect_batch(SeededRandom& random, const std::vector<Modulus>& moduli, std::size_t width) {
  std::vector<big::Power> powers;
  for (const Modulus& n : moduli) {
    const mpz_class base =
        powers.empty() ? to_mpz(n.value()) - 1 : awkward_below(random, to_mpz(n.value()));
    powers.push_back(
        {n.reduce(to_secret(base)), to_secret(awkward(random, width - random.below(3)))});
  }
  const std::vector<Residue> results = pow_batch(powers);
  ASSERT_EQ(results.size(), powers.size());
  for (std::size_t i = 0; i < powers.size(); ++i) {
    ASSERT_EQ(to_mpz(results[i]),
              powmod(to_mpz(powers[i].base), to_mpz(powers[i].exponent), to_mpz(moduli[i].value())))
        << "power " << i << " of " << powers.size() << ", at " << moduli[i].bits() << " bits";
  }
}

// A lane gains five digits at every 260 bits.
TEST_P(ModulusTest, BatchesAtEveryThreshold) {
  std::vector<std::size_t> sizes{1, 2, 51, 52, 53, 1024, 1536, 2048, 8192, Modulus::max_bits};
  for (std::size_t bits = 260; bits <= 4160; bits += 260)
    sizes.insert(sizes.end(), {bits - 2, bits - 1});
  for (const std::size_t bits : sizes) {
    std::vector moduli{Modulus(to_secret(power_of_two(bits) - 1), engine())};
    while (moduli.size() < 8) {
      const std::size_t size = moduli.size() < 6 ? bits : 1 + random.below(bits);
      moduli.emplace_back(to_secret(awkward_odd(random, size)), engine());
    }
    ASSERT_NO_FATAL_FAILURE(expect_batch(random, moduli, 9));
  }
}

// Whether or not the costs would choose it. No digit is narrower than these steps.
TEST_P(ModulusTest, EveryLayoutAtEverySize) {
  std::vector<std::size_t> sizes{4096, 8192, 16384, Modulus::max_bits};
  for (std::size_t bits = 1; bits < 3200; bits += 25) sizes.push_back(bits);
  for (const big::Layout& layout : kernel_of(engine()).layouts.subspan(1)) {
    const std::array layouts{
        kernel_of(engine()).layouts[0],
        big::Layout{layout.ways, layout.build, [](std::size_t) { return std::size_t{0}; }}};
    const big::Kernel kernel{"forced", true, nullptr, layouts};
    const big::Toolset forced{&kernel};
    for (const std::size_t bits : sizes) {
      std::vector moduli{
          Modulus(to_secret(power_of_two(bits) - 1), big::EngineParts::engine_of(forced))};
      while (moduli.size() < layout.ways)
        moduli.emplace_back(to_secret(awkward_odd(random, bits)),
                            big::EngineParts::engine_of(forced));
      ASSERT_NO_FATAL_FAILURE(expect_batch(random, moduli, 6)) << layout.ways << " ways";
    }
  }
}

TEST_P(ModulusTest, BatchesOfEveryCountAndOfMixedKernels) {
  std::vector<Modulus> moduli;
  while (moduli.size() < 19) {
    ASSERT_NO_FATAL_FAILURE(expect_batch(random, moduli, 100));
    moduli.emplace_back(to_secret(awkward_odd(random, 300)), engine());
  }
  moduli[3] = Modulus(1000, engine());
  moduli[12] = Modulus(1001, plain_ifma_engine());
  expect_batch(random, moduli, 800);
}

TEST_P(ModulusTest, EvenModuliGoToBarrett) {
  EXPECT_EQ(Modulus(1001, engine()).engine().kernel_name(), GetParam());
  EXPECT_EQ(Modulus(1000, engine()).engine().kernel_name(), "barrett");
  for (std::size_t bits = 2; bits < 330; ++bits) {
    ASSERT_NO_FATAL_FAILURE(expect_ring_operations(random, power_of_two(bits - 1), engine()));
    ASSERT_NO_FATAL_FAILURE(
        expect_ring_operations(random, 2 * awkward_exactly(random, bits - 1), engine()));
  }
}

TEST(Modulus, RefusesWhatIsOutOfRange) {
  EXPECT_TRUE(refuses([] { return Modulus(0); }, "positive"));
  EXPECT_TRUE(refuses([] { return Modulus(-7); }, "positive"));
  EXPECT_TRUE(refuses([] { return Modulus(big::Integer(1) << Modulus::max_bits); }, "32768"));
  EXPECT_EQ(Modulus(Secret(7).resized(2 * Modulus::max_bits)).bits(), 3U);
}

TEST(Modulus, MistakesThrow) {
  EXPECT_THROW(static_cast<void>(Modulus(7).one() * Modulus(11).one()), std::invalid_argument);
  EXPECT_THROW(static_cast<void>(Modulus(7).one().pow_public(-1)), std::invalid_argument);
  EXPECT_THROW(big::Engine::named("abacus"), std::invalid_argument);
}

}  // namespace
}  // namespace totient::test
