// A plan's C, compiled for this processor and for simulated 8-bit ones.
#include "support/as_saved.hpp"
#include "support/c_targets.hpp"
#include "support/constants.hpp"
#include "support/errors.hpp"
#include "support/shell.hpp"

namespace totient::test {
namespace {

// The operands fall on each side of a chunk of 7 bytes. Those of all ones carry the most.
Multiplication by(const mpz_class& constant) {
  SeededRandom random;
  Multiplication multiplication{plan_for(constant).to_c("multiply"), constant, {Bytes(9)}};
  for (const std::size_t size : {0U, 1U, 6U, 7U, 8U, 14U, 23U}) {
    multiplication.operands.push_back(random.bytes(size));
    multiplication.operands.emplace_back(size, 0xff);
  }
  return multiplication;
}

class OnTheHost : public testing::Test {
 protected:
  void SetUp() override { require_program("cc"); }
};

TEST_F(OnTheHost, DegenerateConstants) {
  for (const mpz_class& constant : degenerate_constants())
    EXPECT_NO_THROW(run_on_host(by(constant)));
}

TEST_F(OnTheHost, RandomConstants) {
  SeededRandom random;
  for (const std::size_t bits : {9U, 56U, 57U, 72U, 80U, 521U, 2048U, 8192U}) {
    Multiplication multiplication = by(to_mpz(big::Secret::random(bits, random)) | 1);
    for (int i = 0; i < 50; ++i) multiplication.operands.push_back(random.bytes(random.below(300)));
    EXPECT_NO_THROW(run_on_host(multiplication));
    EXPECT_NO_THROW(run_on_host(by(awkward_exactly(random, bits))));
  }
}

TEST_F(OnTheHost, TwoFunctionsShareAFile) {
  Multiplication multiplication = by(pi_constant());
  multiplication.source += plan_for(1000003).to_c("x");
  EXPECT_NO_THROW(run_on_host(multiplication));
}

TEST_F(OnTheHost, ALostCarryIsNoticed) {
  for (const auto& [rare_case, ignored] :
       {std::pair{"++*at == 0", "++*at == 0 && 0"}, {" && multiply_sum >= r", ""}}) {
    Multiplication faulty = by(pi_constant());
    faulty.source = replaced(faulty.source, rare_case, ignored);
    EXPECT_TRUE(refuses<std::runtime_error>([&] { run_on_host(faulty); }, "is wrong"));
  }
}

class Simulated : public testing::TestWithParam<std::size_t> {
 protected:
  void SetUp() override {
    for (const char* program : simulation_programs) require_program(program);
  }

  const SimulatedProcessor& processor = simulated_processors.at(GetParam());
};

TEST_P(Simulated, ProductsAreRight) {
  SeededRandom random;
  const mpz_class past_one_page = to_mpz(big::Secret::random(2100, random));
  for (const mpz_class& constant :
       std::vector<mpz_class>{pi_constant(), 1, power_of_two(200) - 1, past_one_page})
    EXPECT_NO_THROW(simulate(processor, by(constant)));
}

TEST_P(Simulated, AnOperandMayPassOnePage) {
  Multiplication multiplication = by(0x0b6507);
  multiplication.operands = {SeededRandom().bytes(300)};
  EXPECT_NO_THROW(simulate(processor, multiplication));
}

INSTANTIATE_TEST_SUITE_P(, Simulated, testing::Range(std::size_t{0}, simulated_processors.size()),
                         [](const auto& test) {
                           return std::string(simulated_processors.at(test.param).name);
                         });

}  // namespace
}  // namespace totient::test
