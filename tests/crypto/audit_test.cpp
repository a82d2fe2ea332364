#include "audit/trees.hpp"
#include "support/as_saved.hpp"
#include "support/breakable_keys.hpp"
#include "support/errors.hpp"
#include "support/key_forms.hpp"
#include "support/records.hpp"
#include "support/team.hpp"

namespace totient::test {
namespace {

namespace audit = crypto::audit;

// The keys are short, to be quick, so that they are small is left out.
class Audit : public testing::Test {
 protected:
  static std::string found_in(const std::vector<audit::PublicNumbers>& numbers,
                              const Team& team = {}) {
    std::string text;
    for (const auto& [key, problem, partner] : audit::examine(numbers, {}, team)) {
      if (problem == audit::Problem::small) continue;
      text +=
          (text.empty() ? "" : ", ") + std::to_string(key) + ' ' + std::string(name_of(problem));
      if (problem == audit::Problem::shared_prime) text += ' ' + std::to_string(partner);
    }
    return text;
  }

  BreakableKeys keys{512};
};

// The long moduli are multiples of 3, which ends their tests early.
TEST_F(Audit, ScreeningSparesOnlyTheLongestKeysAndOnlyTheTestForAPrime) {
  SeededRandom random;
  const big::Integer top = big::Integer(1) << 16382;
  std::vector<audit::PublicNumbers> numbers;
  while (numbers.size() < 20)
    numbers.push_back({3 * (top + big::random_bits(16000, random)), 65537});
  numbers.push_back({keys.prime(), 65537});
  const audit::Screening found = audit::screen(numbers);
  EXPECT_EQ(found.untested, 5U);
  EXPECT_EQ(
      std::ranges::count(found.findings, audit::Problem::small_factor, &audit::Finding::problem),
      20);
  EXPECT_EQ(found.findings.back().problem, audit::Problem::invalid);
  EXPECT_EQ(audit::screen(std::span(numbers).first(16)).untested, 0U);
}

TEST_F(Audit, TheTreesAgreeWithEachGcdTakenAlone) {
  SeededRandom random;
  for (const std::size_t count : {1U, 2U, 3U, 5U, 8U, 33U, 150U}) {
    std::vector<big::Integer> numbers;
    const std::array extras{big::random_bits(random.below(3000), random) + 1, big::Integer(1001)};
    big::Integer all = extras[0] * extras[1];
    while (numbers.size() < count) {
      // Runs of ones make the largest carries, and a repeat makes a fraction of zero.
      const big::Integer ones = (big::Integer(1) << 64 * (1 + random.below(20))) - 1;
      const big::Integer any = big::random_bits(1 + random.below(2000), random) + 2;
      numbers.push_back(random.below(4) == 0 ? ones + random.below(3) : any);
      all *= numbers.back();
    }
    const std::vector<big::Integer> factors =
        audit::common_factors(numbers, extras, {}, team_of(1 + count % 3), [](double /*share*/) {});
    for (std::size_t i = 0; i < count; ++i)
      EXPECT_EQ(factors.at(i), gcd(all / numbers[i], numbers[i])) << count;
  }
}

TEST_F(Audit, ThePartsOfAPrimorialAreShortAndLeaveNothingOut) {
  EXPECT_EQ(audit::primorial_in_parts(30, 64, {}), std::vector<big::Integer>{6469693230});
  const big::Integer whole = audit::primorial_in_parts(5000, 20000, {}).at(0);
  const std::vector<big::Integer> parts = audit::primorial_in_parts(5000, 512, {});
  EXPECT_EQ(audit::product_modulo(parts, whole + 1, {}), whole);
  for (const big::Integer& part : parts) EXPECT_LE(part.bit_length(), 600U);
}

TEST_F(Audit, SoundKeysAndTheirCopiesAreNoFinding) {
  std::vector<audit::PublicNumbers> all{{keys.sound().n, 3},
                                        keys.with_small_d(big::Integer(1) << 400, true)};
  while (all.size() < 40) all.push_back(keys.sound());
  all.push_back(all[5]);
  EXPECT_EQ(found_in(all, team_of(2)), "");
  EXPECT_TRUE(
      audit::examine(std::array{audit::PublicNumbers{own_rsa_key(2048).public_key().n(), 3}})
          .empty());
  EXPECT_EQ(audit::examine(std::array{keys.sound()}).at(0).problem, audit::Problem::small);
  EXPECT_EQ(found_in({}), "");
}

TEST_F(Audit, ClosePrimesAreFoundAsFarAsIsPromised) {
  const big::Integer p = keys.prime();
  EXPECT_EQ(found_in({{p * p, 3}}), "0 close-primes");
  for (const int roots : {0, 1, 30, 150})
    EXPECT_EQ(found_in({keys.close((big::Integer(roots) << 128) + 2)}), "0 close-primes") << roots;
}

TEST_F(Audit, ASmallPrivateExponentIsFoundUnderEitherOrder) {
  for (const bool uses_lcm : {false, true}) {
    for (const unsigned bits : {1U, 2U, 5U, 16U, 64U, 115U})
      EXPECT_EQ(found_in({keys.with_small_d(big::Integer(1) << bits, uses_lcm)}), "0 small-d")
          << bits;
  }
  EXPECT_EQ(found_in({keys.with_small_d(big::Integer(1) << 125, false)}), "0 small-d");
}

TEST_F(Audit, TheRocaFingerprintNeedsOneExponentForEveryPrime) {
  const audit::PublicNumbers marked = keys.roca();
  EXPECT_EQ(found_in({marked}), "0 roca");
  // This is still a power of 65537 modulo each prime, but at 167 the next one.
  const big::Integer others = audit::primorial_in_parts(167, 1000, {}).at(0);
  big::Integer n = marked.n;
  while (n % 167 != marked.n * 65537 % 167) n += others;
  EXPECT_FALSE(contains(found_in({{n, 3}}), "roca"));
}

TEST_F(Audit, ASmallFactorIsNoSharedPrime) {
  EXPECT_EQ(
      found_in({{keys.sound().n * 1048573, 3}, {keys.sound().n * 9, 3}, {keys.sound().n * 6, 3}}),
      "0 small-factor, 1 small-factor, 2 small-factor");
}

TEST_F(Audit, EachKeyThatSharesAPrimeIsGivenAPartner) {
  const std::array p{keys.prime(), keys.prime(), keys.prime(), keys.prime()};
  EXPECT_EQ(found_in({{p[0] * p[1], 3}, keys.sound(), {p[0] * p[2], 3}, {p[0] * p[1], 3}}),
            "0 shared-prime 2, 2 shared-prime 0, 3 shared-prime 2");
  EXPECT_EQ(found_in({{p[0] * p[1], 3}, {p[0] * p[1], 5}}), "0 shared-prime 1, 1 shared-prime 0");
  EXPECT_EQ(found_in({{p[0] * 3, 5}, {p[0] * p[1], 5}}),
            "0 small-factor, 0 shared-prime 1, 1 shared-prime 0");

  const std::vector<audit::PublicNumbers> ring{
      {p[0] * p[1], 3}, {p[1] * p[2], 3}, {p[2] * p[3], 3}, {p[3] * p[0], 3}};
  const std::vector<audit::Finding> findings = audit::examine(ring, {}, team_of(2));
  EXPECT_EQ(std::ranges::count(findings, audit::Problem::shared_prime, &audit::Finding::problem),
            4);
  for (const auto& [key, problem, partner] : findings)
    EXPECT_TRUE(problem == audit::Problem::small || (key + partner) % 2 == 1);
}

TEST_F(Audit, NumbersThatMakeNoKeyAreJudgedToo) {
  const big::Integer n = keys.sound().n;
  for (const big::Integer& e : std::vector<big::Integer>{0, 1, 2, 65536, n, n + 2})
    EXPECT_EQ(found_in({{n, e}}), "0 bad-exponent");
  const big::Integer p = keys.prime();
  EXPECT_EQ(found_in({{p, 3}, {pow(keys.prime(), 3), 3}}), "0 invalid, 1 invalid");
  for (const int tiny : {0, 1, 15})
    EXPECT_EQ(audit::examine(std::array{audit::PublicNumbers{tiny, 3}}).at(0).problem,
              audit::Problem::small);
}

TEST_F(Audit, ALongTextKeepsEveryKeyAndItsLine) {
  const crypto::Key key(own_rsa_key(2048).public_key());
  const std::string jwk = line_form(key, crypto::KeyFormat::jwk);
  for (const std::string& form : {text_form(key, crypto::KeyFormat::ssh),
                                  text_form(key, crypto::KeyFormat::pkcs1), jwk + ",\n"}) {
    const std::size_t lines = lines_of(form).size();
    const std::size_t count = 3000;
    std::string text;
    for (std::size_t i = 0; i < count; ++i) text += form;
    if (form.starts_with('{')) text.insert(0, R"({"keys":[)").append(R"({"kty":"EC"}]})");
    ASSERT_GT(text.size(), crypto::max_key_file_size);
    const std::vector<audit::Sighting> seen =
        audit::survey(bytes_of(lines == 1 ? text : "\xff\xfe" + as_utf16(text)));
    ASSERT_EQ(seen.size(), count);
    for (std::size_t i = 0; i < count; ++i)
      ASSERT_TRUE(seen[i].numbers && seen[i].line == 1 + i * lines) << i;
  }
}

}  // namespace
}  // namespace totient::test
