// Plans: the search, the machine that runs them, and their text.
#include "support/as_saved.hpp"
#include "support/constants.hpp"
#include "support/errors.hpp"

namespace totient::test {
namespace {

using big::ConstantPlan;
using Split = ConstantPlan::Split;

// Every kind of step, with a repeated byte and a zero.
constexpr const char* small_plan = R"(totient-plan 1
constant 0x78c800b0048c3cc8
a = 200 * x at 0 6
b = 60 * x at 1
c = a - b at 2
a = a + b mod 256 at 3
c = b - c mod 256 at 4
b = b + b at 7
end
)";

void expect_products(const ConstantPlan& plan, const mpz_class& constant, SeededRandom& random) {
  const ConstantPlan reloaded = ConstantPlan::parse(plan.to_text());
  ASSERT_EQ(reloaded.to_text(), plan.to_text());
  for (const mpz_class& x : std::vector<mpz_class>{0, -1, power_of_two(256) - 1,
                                                   awkward_signed(random, 1 + random.below(200)),
                                                   awkward_signed(random, 3000)}) {
    ASSERT_EQ(to_mpz(plan.times(to_integer(x))), constant * x) << constant << " times " << x;
    ASSERT_EQ(to_mpz(reloaded.times(to_integer(x))), constant * x) << constant << " times " << x;
  }
}

TEST(ConstantPlan, ChainsMostOfPi) {
  const mpz_class pi = pi_constant();
  ASSERT_TRUE(pi.get_str(16).starts_with("3243f6a8885a308d"));
  ASSERT_TRUE(pi.get_str(16).ends_with("6920d871574e69"));
  const ConstantPlan plan = plan_for(pi, 500'000);
  const ConstantPlan::Statistics counts = plan.statistics();
  EXPECT_EQ(counts.distinct_digits, 97U);
  EXPECT_GE(counts.longest_chain, 64U);
  EXPECT_EQ(counts.roots + counts.additions, 97U);
  SeededRandom random;
  expect_products(plan, pi, random);
}

TEST(ConstantPlan, DegenerateConstantsAgreeWithGmp) {
  SeededRandom random;
  for (const Split split : {Split::none, Split::karatsuba}) {
    expect_products(plan_for(0, 100, split), 0, random);
    for (const mpz_class& constant : degenerate_constants()) {
      expect_products(plan_for(constant, 5000, split), constant, random);
      expect_products(plan_for(-constant, 0, split), -constant, random);
    }
  }
}

TEST(ConstantPlan, RandomConstantsAgreeWithGmp) {
  SeededRandom random;
  for (int trial = 0; trial < 200; ++trial) {
    const mpz_class constant = awkward_signed(random, 1 + random.below(trial < 100 ? 200 : 4000));
    const Split split = trial % 2 == 0 ? Split::none : Split::karatsuba;
    expect_products(plan_for(constant, random.below(3000), split), constant, random);
  }
}

TEST(ConstantPlan, NoTimeAndNoLimitBothGiveAPlan) {
  SeededRandom random;
  const mpz_class pi = pi_constant();
  expect_products(ConstantPlan::encode(to_integer(pi), {.time = std::chrono::seconds(0)}), pi,
                  random);
  const ConstantPlan doubles = ConstantPlan::encode(big::Integer("0x0840201002040180"), {});
  EXPECT_EQ(doubles.statistics().roots, 1U);
  EXPECT_EQ(doubles.statistics().corrections, 0U);
}

TEST(ConstantPlan, StepsAloneAreReproducible) {
  const std::string text = plan_for(pi_constant(), 30'000).to_text();
  EXPECT_EQ(plan_for(pi_constant(), 30'000).to_text(), text);
  EXPECT_NE(plan_for(pi_constant(), 0).to_text(), text);
}

TEST(ConstantPlan, TheLongestConstant) {
  SeededRandom random;
  const mpz_class longest = to_mpz(big::Secret::random(ConstantPlan::max_bits, random)) |
                            power_of_two(ConstantPlan::max_bits - 1);
  for (const Split split : {Split::none, Split::karatsuba})
    expect_products(plan_for(-longest, 1000, split), -longest, random);
  EXPECT_TRUE(refuses([&] { return plan_for(2 * longest); }, "past the limit of 65536"));
}

TEST(ConstantPlan, CountsItsSteps) {
  const ConstantPlan plan = ConstantPlan::parse(small_plan);
  const ConstantPlan::Statistics counts = plan.statistics();
  EXPECT_EQ((std::array{counts.distinct_digits, counts.longest_chain, counts.roots,
                        counts.additions, counts.corrections, counts.placements}),
            (std::array<std::size_t, 6>{6, 6, 2, 4, 2, 7}));
  EXPECT_EQ(plan.to_text(), small_plan);

  const std::string broken = replaced(small_plan, "a + b mod 256", "4 * x");
  EXPECT_EQ(ConstantPlan::parse(broken).statistics().longest_chain, 3U);
}

TEST(ConstantPlan, CommentsAndSpacingAreIgnored) {
  const std::string edited = "\xef\xbb\xbf# mine\n\n" + replaced(small_plan, " at", " \t at");
  EXPECT_EQ(ConstantPlan::parse(with_crlf(replaced(edited, "end", "end # done"))).to_text(),
            small_plan);
}

TEST(ConstantPlan, DamageIsNamed) {
  const std::vector<std::array<const char*, 3>> cases{
      {"totient-plan", "plan", "this is not a plan"},
      {"plan 1", "plan 2", "a version other than 1"},
      {"constant", "number", "line 2: expected the constant"},
      {"0x78", "0xz8", "line 2: in the constant"},
      {"0x78", "0x79", "line 8: this step gives 120, which is no byte"},
      {"cc8\n", "cc8\nsplit 0\n", "line 3: expected a number from 1 to 8192"},
      {"200 *", "256 *", "line 3: expected a number from 1 to 255"},
      {"at 0 6", "at 0", "line 3: this step does not match"},
      {"b = 60", "d = 60", "line 4: expected one of the registers"},
      {"a - b", "a - c", "line 5: a register is used before it is set"},
      {"b mod 256", "b", "line 6: this step does not match"},
      {"b + b", "b / b", "line 8: this step does not match"},
      {"b = b + b at 7", "b = b", "line 8: expected a step"},
      {"b = b + b at 7\n", "", "line 8: some of the constant's bytes have no step"},
      {"end\n", "b = 60 * x at 1\nend\n", "line 9: this step gives 60"},
      {"end\n", "", "cut short"},
      {"end\n", "end\nend\n", "line 10: this follows the end"}};
  for (const auto& change : cases) {
    const std::string text = replaced(small_plan, change[0], change[1]);
    EXPECT_TRUE(refuses([&] { return ConstantPlan::parse(text); }, change[2])) << text;
  }
}

TEST(ConstantPlan, NoCutOrChangedTextMultipliesWrongly) {
  SeededRandom random;
  const std::string whole = plan_for(pi_constant() >> 900, 5000, Split::karatsuba).to_text();
  for (std::size_t size = 0; size + 1 < whole.size(); ++size)
    ASSERT_THROW(ConstantPlan::parse(whole.substr(0, size)), InputError) << size;

  int accepted = 0;
  for (int trial = 0; trial < 3000; ++trial) {
    std::string text = whole;
    text[random.below(text.size())] = whole[random.below(whole.size())];
    try {
      const ConstantPlan plan = ConstantPlan::parse(text);
      ++accepted;
      ASSERT_EQ(to_mpz(plan.times(1000003)), to_mpz(plan.constant()) * 1000003) << text;
    } catch (const InputError&) {
      ASSERT_NE(text, whole);
    }
  }
  EXPECT_GT(accepted, 0);
}

TEST(ConstantPlan, WhatCannotBeC) {
  const auto c_for = [](const mpz_class& constant, const std::string& name, Split split = {}) {
    return [=] { return plan_for(constant, 0, split).to_c(name); };
  };
  EXPECT_TRUE(refuses(c_for(0, "f"), "a positive constant"));
  EXPECT_TRUE(refuses(c_for(-5, "f"), "a positive constant"));
  EXPECT_TRUE(refuses(c_for(power_of_two(8192), "f"), "8193 bits is past the limit of 8192"));
  EXPECT_TRUE(refuses(c_for(1000, "f", Split::karatsuba), "a split plan"));
  for (const char* name : {"", "2f", "_f", "f-g", "f g", "f$", "f();", "\xc3\xa9"})
    EXPECT_TRUE(refuses(c_for(5, name), "not a usable C identifier")) << name;
  EXPECT_TRUE(refuses(c_for(5, std::string(41, 'f')), "not a usable C identifier"));
  for (const char* name : {"auto", "while", "main", "uint8_t"})
    EXPECT_TRUE(refuses(c_for(5, name), "is reserved in C")) << name;
}

}  // namespace
}  // namespace totient::test
