#include <nlohmann/json.hpp>

#include "cli/cli_test.hpp"
#include "support/as_saved.hpp"
#include "support/gmp.hpp"

namespace totient::test {
namespace {

class OracleCommand : public testing::Test, public Shell {
 protected:
  nlohmann::json segment(const std::string& arguments) {
    return nlohmann::json::parse(output_of("totient oracle segment --json " + arguments));
  }
};

TEST_F(OracleCommand, CheckAcceptsARightProductInAnyBase) {
  for (const std::string base :
       {"", "3", "10", "16", "256", "257", "10^19", "2^64-1", "18446744073709551616"}) {
    set("BASE", base);
    EXPECT_EQ(output_of("totient oracle check ${BASE:+--base $BASE} 869498652940734 0x0dbcaa167 "
                        "3206267496435068658882930"),
              "correct\n")
        << base;
  }
  for (const std::string claim :
       {"0 0 0", "-6 7 -42", "-6 -7 +42", "-6 0 0", "007 6 000042", "0x10 0x10 0x100"}) {
    EXPECT_TRUE(succeeds("totient oracle check " + claim));
  }
}

TEST_F(OracleCommand, CheckNamesTheFirstWrongDigit) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"389 436 169605", "digit 6 of 6 in base 10 is 5, and should be 4"},
      {"--base 10 389 436 179605", "digit 2 of 6 in base 10 is 7, and should be 6"},
      {"389 436 69604", "digit 1 of 6 in base 10 is 0, and should be 1"},
      {"2 3 7", "digit 2 of 2 in base 10 is 7, and should be 6"},
      {"0xff 0xff 0xfa01", "digit 2 of 4 in base 16 is a, and should be e"},
      {"--base 256 255 255 65026", "digit 2 of 2 in base 256 is 2, and should be 1"},
      {"389 436 1169604", "it has 7 digits in base 10, and can have at most 6"},
      {"-6 7 42", "its sign is wrong"}};
  for (const auto& [claim, flaw] : cases) EXPECT_TRUE(fails("totient oracle check " + claim, flaw));
}

TEST_F(OracleCommand, CheckSaysThatOperandsAreDecimalOnlyWhenThatIsWhyItFailed) {
  const std::string decimal = "read as decimal, whatever --base is, and would be right in base ";
  EXPECT_TRUE(fails("totient oracle check --base 8 15 15 251", decimal + '8'));
  EXPECT_TRUE(fails("totient oracle check --base 16 -19 19 -271", decimal + "16"));
  EXPECT_TRUE(fails("totient oracle check --base 3 --file - <<< '2 2 11'", decimal + '3'));
  for (const std::string claim : {"8 15 15 252", "8 9 1 11", "8 0x15 15 251", "256 15 15 251"}) {
    const Outcome outcome = run("totient oracle check --base " + claim);
    EXPECT_EQ(outcome.status, 1) << claim;
    EXPECT_FALSE(contains(outcome.err, "decimal")) << claim;
  }
}

TEST_F(OracleCommand, CheckFindsAWrongDigitAnywhereInALongProduct) {
  const mpz_class a(std::string(30, '8'));
  const mpz_class b(std::string(25, '7'));
  std::string lines;
  for (std::size_t i = 0; i < 55; ++i) {
    std::string product = mpz_class(a * b).get_str();
    product[i] = product[i] == '1' ? '2' : '1';
    lines.append(a.get_str())
        .append(" ")
        .append(b.get_str())
        .append("\t")
        .append(product)
        .append("\n");
  }
  write("claims", lines);
  for (const std::string base : {"", "--base 10"}) {
    const Outcome outcome = run("totient oracle check --file claims " + base);
    EXPECT_EQ(outcome.status, 1);
    for (int i = 1; i <= 55; ++i) {
      std::ostringstream flaw;
      flaw << "claims: line " << i << ": the product is wrong: digit " << i << " of 55 ";
      EXPECT_TRUE(contains(outcome.err, flaw.str()));
    }
    EXPECT_TRUE(contains(outcome.err, "wrong products: 55 of 55"));
  }
}

TEST_F(OracleCommand, CheckReadsAFileAsPeopleSaveIt) {
  const std::string clean = "# a b product\n389 436 169604\n\n  -0x10\t3   -48  \n6 7 42";
  for (const std::string& text : {clean, with_crlf(clean + '\n'), "\xef\xbb\xbf" + clean,
                                  "\xff\xfe" + as_utf16(with_crlf(clean))}) {
    write("claims", text);
    EXPECT_EQ(output_of("totient oracle check --file - < claims"), "correct: 3 of 3\n");
  }
}

TEST_F(OracleCommand, CheckRefusesAFileThatItCannotFollow) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "claims holds no product"},
      {"1 1 1\n2 3\n", "line 2: character 4: a number is missing"},
      {"2 3 6 7\n", "line 1: character 7: this follows the product"},
      {"2,3,6\n", "line 1: character 2: `,` is not part of the number"},
      {"2-3 -6\n", "line 1: character 2: `-` is not part"},
      {"2 3 6f\n", "`f` is not a decimal digit"}};
  for (const auto& [text, cause] : cases) {
    write("claims", text);
    EXPECT_TRUE(fails("totient oracle check --file claims", cause));
  }
  EXPECT_TRUE(fails("totient oracle check --file missing", "missing"));
}

TEST_F(OracleCommand, SegmentGivesThePapersFigures) {
  EXPECT_EQ(output_of("totient oracle segment --digits 1..6 869498652940734 3687489895"),
            "lower:   320621\nupper:   320627\nassured: 32062\nexact:   320626\n");
  const nlohmann::json wrapped{
      {"lower", "99"}, {"upper", "02"}, {"wraps", true}, {"assured", ""}, {"exact", "00"}};
  EXPECT_EQ(segment("--digits 4..5 616267 2710"), wrapped);
  EXPECT_EQ(segment("--digits 1 2 3")["exact"], "0");
  EXPECT_EQ(segment("--base 1000 --digits 1..2 389 436")["exact"], "169:604");
}

TEST_F(OracleCommand, SegmentAgreesWithGmpInEveryBaseWithLetters) {
  SeededRandom random;
  const mpz_class a = awkward_exactly(random, 3000);
  const mpz_class b = to_mpz(big::Secret::random(2000, random));
  write("a", a.get_str());
  write("b", "0x" + b.get_str(16));
  for (int base = 3; base <= 36; ++base) {
    std::string product = mpz_class(a * b).get_str(base);
    product.insert(0, a.get_str(base).size() + b.get_str(base).size() - product.size(), '0');
    EXPECT_EQ(segment("--digits 501..520 @a @b --base " + std::to_string(base))["exact"],
              product.substr(500, 20))
        << base;
  }
}

TEST_F(OracleCommand, ExplainPrintsTheWorkedTable) {
  EXPECT_EQ(output_of("totient oracle explain 389 436"),
            "digit number       1  2  3  4  5  6\n"
            "multiplicand             0  3  8  9\n"
            "multiplier                  4  3  6\n"
            "\n"
            "carries for 4      1  3  3\n"
            "carries for 3         1  2  2\n"
            "carries for 6            2  5  5\n"
            "\n"
            "times 4            1  5  5  6\n"
            "times 3               1  1  6  7\n"
            "times 6                  2  3  3  4\n"
            "\n"
            "column sums        1  6  8 15 10  4\n"
            "most carried out   0  1  2  2  1  0\n"
            "product            1  6  9  6  0  4\n");
  EXPECT_EQ(output_of("totient oracle explain 7 428657"),
            output_of("totient oracle explain 428657 7"));
  EXPECT_TRUE(contains(output_of("totient oracle explain --base 256 255 255"), "254   1\n"));
}

TEST_F(OracleCommand, BadInputAndUsage) {
  EXPECT_TRUE(fails("totient oracle check 1 2x 2", "B: character 2: `x` is not a decimal digit"));
  EXPECT_TRUE(fails("totient oracle segment --digits 3..7 389 436",
                    "there is no digit 7: the product has 6"));
  EXPECT_TRUE(fails("totient oracle explain -3 4", "a number is negative"));
  EXPECT_TRUE(fails("totient oracle explain 1 $(totient calc 10^200)", "limit of 200"));
  const std::vector<std::pair<std::string, std::string>> misuses{
      {"check 1 2", "A B PRODUCT or --file"},
      {"check --file x 1 2 2", "A B PRODUCT or --file"},
      {"check --base 2 1 1 1", "from 3 to 2^64"},
      {"check --base 2^64+1 1 1 1", "from 3 to 2^64"},
      {"check --base ten 1 1 1", "--base: "},
      {"segment 1 2", "--digits"},
      {"segment --digits 0..1 1 2", "1 <= I <= J"},
      {"segment --digits 2..1 1 2", "1 <= I <= J"},
      {"segment --digits 1-2 1 2", "I..J"},
      {"explain 1", "two numbers"}};
  for (const auto& [arguments, cause] : misuses) {
    EXPECT_TRUE(fails("totient oracle " + arguments, cause, wrong_usage));
  }
}

}  // namespace
}  // namespace totient::test
