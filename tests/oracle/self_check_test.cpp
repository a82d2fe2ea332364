// The self-check through the library, over arithmetic that makes mistakes on request.
#include "totient/big/self_check.hpp"

#include <functional>
#include <thread>

#include "base/engine_parts.hpp"
#include "faulty/base/fault_site.hpp"
#include "kernels/scalar/barrett.hpp"
#include "support/errors.hpp"
#include "support/gmp.hpp"
#include "support/kernel_test.hpp"
#include "totient/big/number_theory.hpp"
#include "totient/big/prime.hpp"
#include "totient/big/truncated.hpp"

namespace totient::test {
namespace {

using big::Engine;
using big::Integer;
using big::Secret;
using big::SelfCheck;
using Mode = SelfCheck::Mode;
using Work = std::function<void(const Engine&)>;

// Every product of the work is verified, and a fault in any of `most_faults` of them stops it
// there.
void expect_watched(const Engine& engine, Mode mode, const Work& work, std::size_t most_faults) {
  const auto checker = std::make_shared<SelfCheck>(mode);
  plant_fault(0);
  work(engine.checked_by(checker));
  const std::uint64_t products = products_computed();
  ASSERT_GT(products, 0U);
  ASSERT_EQ(checker->verified(), products);

  SeededRandom random;
  for (std::size_t i = 0; i < std::min(products, most_faults); ++i) {
    const std::uint64_t faulty = 1 + (products <= most_faults ? i : random.below(products));
    const std::uint64_t before = checker->verified();
    plant_fault(faulty);
    ASSERT_TRUE(refuses<ArithmeticFault>([&] { work(engine.checked_by(checker)); }, "self-check"))
        << faulty;
    ASSERT_EQ(checker->verified() - before, faulty - 1);
  }
  plant_fault(0);
}

Integer odd_number(std::size_t bits, SeededRandom& random) {
  return big::random_bits(bits, random).set_bit(bits - 1).set_bit(0);
}

class SelfCheckOnKernel : public KernelTest {
 protected:
  SeededRandom random;
};
TOTIENT_ON_EVERY_KERNEL(SelfCheckOnKernel);

TEST_P(SelfCheckOnKernel, CatchesAFaultInEachProductOfBothLanes) {
  for (const std::size_t bits : {5U, 64U, 300U}) {
    const Integer p = odd_number(bits, random);
    const Integer q = odd_number(bits, random);
    const Secret x = Secret::random(2 * bits, random);
    const Secret exponent = Secret::random(20, random);
    const Work work = [&](const Engine& checked) {
      pow_batch(std::array{big::Power{big::Modulus(p, checked).reduce(x), exponent},
                           big::Power{big::Modulus(q, checked).reduce(x), exponent}});
    };
    for (const Mode mode : {Mode::full, Mode::tree, Mode::quick})
      expect_watched(engine(), mode, work, 1000);
  }
}

TEST_P(SelfCheckOnKernel, CatchesAFaultInEachWayOfEachLayout) {
  for (const big::Layout& layout : kernel_of(engine()).layouts) {
    for (const std::size_t bits : {100U, 1024U}) {
      std::vector<Secret> moduli;
      std::vector<const Secret*> ways(layout.ways);
      while (moduli.size() < layout.ways) moduli.emplace_back(odd_number(bits, random));
      std::ranges::transform(moduli, ways.begin(), [](const Secret& n) { return &n; });
      const Secret x = Secret::random(bits - 1, random);
      const Work work = [&](const Engine& checked) {
        const auto reducer = layout.build(ways, checked);
        big::AlignedLimbs element = reducer->new_element();
        for (std::size_t way = 0; way < layout.ways; ++way) reducer->load(element, way, x.limbs());
        big::ReducerScratch scratch = reducer->new_scratch();
        for (int i = 0; i < 8; ++i) {
          reducer->square(element, element, scratch);
          reducer->multiply(element, element, element, scratch);
        }
      };
      for (const Mode mode : {Mode::full, Mode::quick}) expect_watched(engine(), mode, work, 1000);
    }
  }
}

TEST_P(SelfCheckOnKernel, RaisesNoFalseAlarmOnAwkwardOperands) {
  for (const Mode mode : {Mode::full, Mode::tree, Mode::quick}) {
    const auto checker = std::make_shared<SelfCheck>(mode, random);
    for (std::size_t round = 0; round < 150; ++round) {
      const std::size_t bits = 1 + random.below(700);
      const mpz_class n = awkward_exactly(random, bits);
      const mpz_class x = awkward(random, bits);
      ASSERT_EQ(to_mpz(powmod(to_integer(x), 1000003, to_integer(n), engine().checked_by(checker))),
                powmod(x, 1000003, n));
    }
    EXPECT_GT(checker->verified(), 4000U);
  }
}

TEST_P(SelfCheckOnKernel, NamesTheKernelAndTheOperationButNoDigit) {
  const Engine checked = engine().checked_by(std::make_shared<SelfCheck>());
  const big::Residue x = big::Modulus(odd_number(500, random), checked).reduce(12345);
  plant_fault(1);
  try {
    static_cast<void>(x.squared());
    ADD_FAILURE() << "no fault was caught";
  } catch (const ArithmeticFault& fault) {
    EXPECT_EQ(fault.what(), "self-check: a modular square on kernel " + GetParam() +
                                " is wrong, so the work was stopped");
  }
}

TEST_P(SelfCheckOnKernel, OneCheckerWatchesEveryThread) {
  const auto checker = std::make_shared<SelfCheck>();
  const big::Residue x =
      big::Modulus(odd_number(256, random), engine().checked_by(checker)).reduce(3);
  const Secret exponent = Secret::random(2000, random);
  const auto faults_caught = [&] {
    std::atomic<int> caught = 0;
    std::vector<std::jthread> threads(4);
    for (std::jthread& thread : threads) {
      thread = std::jthread([&] {
        if (refuses<ArithmeticFault>([&] { return x.pow(exponent); }, "self-check")) ++caught;
      });
    }
    threads.clear();
    return caught.load();
  };
  const std::uint64_t before = checker->verified();
  plant_fault(0);
  EXPECT_EQ(faults_caught(), 0);
  const std::uint64_t products = products_computed();
  EXPECT_EQ(checker->verified() - before, products);
  for (const std::uint64_t faulty : {products / 7, products / 2, products}) {
    plant_fault(faulty);
    EXPECT_EQ(faults_caught(), 1);
  }
}

// While `position` is set, flips a bit in one of the three products that make a modular one.
class FaultyWithin final : public big::BarrettReducer {
 public:
  using BarrettReducer::BarrettReducer;

  static std::optional<std::size_t>& position() {
    static std::optional<std::size_t> the_position;
    return the_position;
  }

 private:
  static void flip(big::Limbs out, std::size_t part) {
    if (!position() || *position() % 3 != part) return;
    const std::size_t bit = *position() / 3;
    out[bit / big::limb_bits % out.size()] ^= big::Limb{1} << bit % big::limb_bits;
  }

  void full_product(big::Limbs out, big::ConstLimbs a, big::ConstLimbs b) const override {
    BarrettReducer::full_product(out, a, b);
    flip(out, 0);
  }
  void high_times_reciprocal(big::Limbs out, big::ConstLimbs x) const override {
    BarrettReducer::high_times_reciprocal(out, x);
    flip(out, 1);
  }
  void low_times_modulus(big::Limbs out, big::ConstLimbs x) const override {
    BarrettReducer::low_times_modulus(out, x);
    flip(out, 2);
  }
};

// Barrett's corrections absorb a small error in the quotient.
TEST(SelfCheck, AFaultWithinAModularProductIsCaughtOrHarmless) {
  static constexpr big::Kernel kernel{"faulty", false, nullptr, big::one_at_a_time<FaultyWithin>};
  static constexpr big::Toolset toolset{&kernel};
  SeededRandom random;
  const Integer n = odd_number(250, random) + 1;
  const Integer x = big::random_below(n, random);
  const big::Residue residue =
      big::Modulus(n,
                   big::EngineParts::engine_of(toolset).checked_by(std::make_shared<SelfCheck>()))
          .reduce(x);
  constexpr std::size_t faults = std::size_t{3} * 512;
  std::size_t caught = 0;
  for (std::size_t position = 0; position < faults; ++position) {
    big::Residue square = residue;
    FaultyWithin::position() = position;
    const bool stopped =
        refuses<ArithmeticFault>([&] { square = residue * residue; }, "self-check");
    FaultyWithin::position().reset();
    caught += stopped ? 1 : 0;
    ASSERT_TRUE(stopped || to_mpz(square) == to_mpz(x * x % n)) << position;
  }
  EXPECT_GT(caught, faults * 3 / 4);
}

std::vector<Work> integer_work(const Integer& a, const Integer& b) {
  const std::size_t n = a.limbs().size();
  const std::string text = a.to_string();
  return {[=](const Engine& e) { multiply(a, -b, e); },
          [=](const Engine& e) { pow(b, 3, e); },
          [=](const Engine& e) { floor_divide(-a, b, e); },
          [=](const Engine& e) { isqrt(a, e); },
          [=](const Engine& e) { extended_gcd(a, b, e); },
          [=](const Engine& e) { lcm(a, b, e); },
          [=](const Engine& e) { jacobi(a, b, e); },
          [=](const Engine& e) { lucas_mod(b, -1, 5, a, e); },
          [=](const Engine& e) { lucas(b, -1, 2, e); },
          [=](const Engine& e) { powmod(2, -3, b, e); },
          [=](const Engine& e) { low_half(a, b, n, e); },
          [=](const Engine& e) { high_half(a, b, n, e); },
          [=](const Engine& e) { high_half_estimate(a, b, n, e); },
          [=](const Engine& e) { third_quarter(a, b, n, e); },
          [=](const Engine& e) { middle_third(a, b, n, e); },
          [=](const Engine& e) { Integer::from_string(text, 10, e); },
          [=](const Engine& e) { static_cast<void>(a.to_string(7, e)); }};
}

TEST(SelfCheck, WatchesEveryIntegerCallThatTakesAnEngine) {
  SeededRandom random;
  for (const Work& work : integer_work(odd_number(700, random), odd_number(400, random))) {
    for (const Mode mode : {Mode::full, Mode::tree, Mode::quick})
      expect_watched({}, mode, work, 100);
  }
}

// Long enough for Newton's division, the half-gcd and the transform.
TEST(SelfCheck, WatchesTheMethodsForLongOperands) {
  SeededRandom random;
  for (const Work& work : integer_work(odd_number(70'000, random), odd_number(35'000, random))) {
    for (const Mode mode : {Mode::full, Mode::quick}) expect_watched({}, mode, work, 8);
  }
}

TEST(SelfCheck, WatchesThePrimeTestsAndSearches) {
  const Integer prime = (Integer(1) << 89) - 1;
  const std::vector<Work> works{[=](const Engine& e) { passes_solovay_strassen(prime, 5, e); },
                                [=](const Engine& e) {
                                  SeededRandom random;
                                  next_prime(prime, e, random);
                                  random_prime(100, e, random);
                                  random_safe_prime(40, e, random);
                                }};
  for (const Work& work : works) {
    for (const Mode mode : {Mode::full, Mode::quick}) expect_watched({}, mode, work, 20);
  }
}

bool passes(const big::Witness& witness, Mode mode) {
  return !refuses<ArithmeticFault>([&] { SelfCheck(mode).check(witness); }, "self-check");
}

TEST(SelfCheck, AllowsWhatAnIdentityAllowsAndNoMore) {
  using Identity = big::Witness::Identity;
  using Number = std::vector<big::Limb>;
  for (const Mode mode : {Mode::full, Mode::tree, Mode::quick}) {
    const auto divides = [&](Identity identity, big::Limb quotient, big::Limb rest) {
      return passes(
          {identity, "", "", Number{100}, Number{1}, Number{rest}, Number{quotient}, Number{7}},
          mode);
    };
    EXPECT_TRUE(divides(Identity::division, 14, 2));
    EXPECT_FALSE(divides(Identity::division, 13, 9));
    EXPECT_TRUE(divides(Identity::barrett, 13, 9));
    EXPECT_FALSE(divides(Identity::barrett, 12, 16));

    // Limbs 1 and 2 of this product are 1 and 3.
    const auto is_estimate = [&](const Number& result) {
      const Number a{9, 1, 3};
      const Number one{1};
      big::Witness witness{Identity::range, "", "", a, one, result, {}, {}, 0, 1, 2};
      const bool verdict = passes(witness, mode);
      witness.whole = a;
      EXPECT_EQ(passes(witness, mode), verdict);
      return verdict;
    };
    EXPECT_TRUE(is_estimate({1, 3}));
    EXPECT_TRUE(is_estimate({~0UL, 2}));
    EXPECT_FALSE(is_estimate({~1UL, 2}));
    EXPECT_FALSE(is_estimate({2, 3}));
  }
}

TEST(SelfCheck, AnUncheckedDivisionWithAFaultStillEnds) {
  SeededRandom random;
  const Integer a = odd_number(40'000, random);
  const Integer b = odd_number(20'000, random);
  plant_fault(0);
  divide(a, b);
  int noticed = 0;
  for (std::uint64_t faulty = products_computed(); faulty > 0; --faulty) {
    plant_fault(faulty);
    if (refuses<ArithmeticFault>([&] { return divide(a, b); }, "a division went wrong")) ++noticed;
  }
  EXPECT_GT(noticed, 0);
}

}  // namespace
}  // namespace totient::test
