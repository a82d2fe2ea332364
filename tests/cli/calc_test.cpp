// calc.
#include <numeric>
#include <sstream>

#include "cli/cli_test.hpp"
#include "support/as_saved.hpp"
#include "support/gmp.hpp"

namespace totient::test {
namespace {

using Cases = std::vector<std::pair<std::string, std::string>>;

class Calc : public CliTest {
 protected:
  void expect_values(const Cases& cases) const {
    for (const auto& [expression, value] : cases) {
      EXPECT_EQ(output_of("totient calc '" + expression + "'"), value + '\n') << expression;
    }
  }

  void expect_errors(const Cases& cases) const {
    for (const auto& [expression, cause] : cases)
      EXPECT_TRUE(fails("totient calc '" + expression + "'", cause));
  }

  [[nodiscard]] std::string results_for(const std::string& lines) const {
    write("lines", lines);
    return output_of("totient calc < lines");
  }
};

TEST_F(Calc, OperatorsAndTheirPrecedence) {
  expect_values({{"1 + 2*3", "7"}, {"(1+2) * 3", "9"}, {"10 - 3 - 2", "5"},
                 {"100/7%4", "2"}, {"-7/2", "-3"},     {"-7%2", "-1"},
                 {"2^3^2", "512"}, {"2**3**2", "512"}, {"-2^2", "-4"},
                 {"(-2)^3", "-8"}, {"2*3^2", "18"},    {"2^-(-3)", "8"},
                 {"1<<2+1", "8"},  {"-5>>1", "-3"},    {"12&10|1", "9"},
                 {"1|6&2", "3"},   {"~5", "-6"},       {"-1&0xFF", "255"},
                 {"5--3", "8"},    {"--5", "5"},       {"+-+5", "-5"},
                 {"3&1==1", "1"},  {"2<2", "0"},       {"2<=2", "1"},
                 {"-1>0", "0"},    {"3>=4", "0"},      {"1!=2", "1"},
                 {"0^0", "1"},     {"(-1)^-3", "-1"},  {"2^64", "18446744073709551616"}});
}

TEST_F(Calc, Functions) {
  expect_values({{"powmod(2, 100, 1000)", "376"},
                 {"powmod(-2, -1, 7)", "3"},
                 {"powmod(5, 0, 1)", "0"},
                 {"invmod(3, 10)", "7"},
                 {"mod(-7, 2)", "1"},
                 {"mod(-7, -5)", "3"},
                 {"-gcd(12, -18)", "-6"},
                 {"lcm(-4, 6)", "12"},
                 {"lcm(0, 0)", "0"},
                 {"xor(12, -10)", "-6"},
                 {"jacobi(2, 15)", "1"},
                 {"isqrt(99)", "9"},
                 {"isprime(2^127 - 1)", "1"},
                 {"isprime(561)", "0"},
                 {"nextprime(2^64) - 2^64", "13"},
                 {"bits (-256)", "9"},
                 {"bits(0)", "0"}});
}

TEST_F(Calc, TextbookRsaIsWorkedThroughWithVariables) {
  EXPECT_EQ(results_for("# keys\n"
                        "p = 61; q = 53; e = 17\n"
                        "d=invmod(e, lcm(p-1, q-1));d  # the private exponent\n"
                        "c = powmod(65, e, p*q); c;\n"
                        "crt(powmod(c, d, p), p, powmod(c, d, q), q)\n"
                        "p = p + 1; p == 62\n"),
            "413\n2790\n65\n1\n");
  write("n", "7");
  expect_values({{"n_2 = @n; n_2^2", "49"}});
  expect_errors({{"x = x + 1", "character 5: x has not been given a value"},
                 {"gcd = 1", "gcd is the name of a function"},
                 {"x = y = 1", "y has not been given a value"},
                 {"1 = 1", "character 3: expected an operator"},
                 {"x =", "character 4: expected a number"}});
  EXPECT_EQ(run("totient calc '1; 2 +'").out, "") << "no step runs before the syntax is checked";
  EXPECT_EQ(output_of("(printf 'v%d = 1\\n' {1..256} 1; echo v256) | totient calc"), "1\n");
  EXPECT_TRUE(fails("printf 'v%d = 1\\n' {1..257} | totient calc",
                    "line 257: character 1: the variables are past the limit of 256"));
}

TEST_F(Calc, CrtFindsTheLeastSolutionOrSaysThatThereIsNone) {
  std::string lines;
  std::string solutions;
  for (int m = 1; m <= 12; ++m) {
    for (int n = 1; n <= 12; ++n) {
      for (int x = 0; x < std::lcm(m, n); ++x) {
        lines += (std::ostringstream()
                  << "crt(" << x % m - m << ',' << m << ',' << x % n + n << ',' << n << ")\n")
                     .str();
        solutions.append(std::to_string(x)).push_back('\n');
      }
    }
  }
  EXPECT_EQ(results_for(lines), solutions);
  expect_values({{"crt(2, 3, 3, 5, 2, 7)", "23"},
                 {"x = 3^600; m = 2^521 - 1; n = 2^607 - 1; crt(x % m, m, x % n, n) == x", "1"}});
  expect_errors({{"crt(1, 4, 2, 6)", "there is no solution"},
                 {"crt(1, 0)", "must be positive"},
                 {"crt(1, 2^32768)", "32768"},
                 {"crt(1, 2, 3)", "crt takes up to 32 groups of 2 arguments"}});
}

TEST_F(Calc, LeadingZerosNeverChangeTheBase) {
  expect_values({{"010", "10"}, {"09 + 0x010 + 00", "25"}});
  EXPECT_EQ(output_of("totient calc --base 016 '-0255'"), "-ff\n");
}

TEST_F(Calc, AnExpressionMayBeginWithAMinusOrBeSeveralWords) {
  for (const std::string arguments :
       {"calc -5+3 --base=2", "--base 2 calc -5 + 3", "calc --base 2 -- -2",
        "calc -q 1 - 3 --base 2", "calc --base 2 - <<< -2"}) {
    EXPECT_EQ(output_of("totient " + arguments), "-10\n") << arguments;
  }
  EXPECT_TRUE(fails("totient calc --bass 2 1", "--bass", wrong_usage));
  EXPECT_TRUE(fails("totient calc 1 --base", "--base", wrong_usage));
  EXPECT_TRUE(fails("totient calc --base 37 1", "from 2 to 36", wrong_usage));
}

TEST_F(Calc, MistakesAreReportedWithTheirPosition) {
  expect_errors({{"1 + 12x4", "character 7: `x` is not a decimal digit"},
                 {"0x1g", "character 4: `g` is not a hex digit"},
                 {"0x", "character 3: a hex digit is missing"},
                 {"1.5", "character 2: `.` is not a decimal digit"},
                 {"1\xc2\xa0× 2", "character 3: expected an operator, but found `×`"},
                 {"", "the expression is empty"},
                 {"1 +", "character 4: expected a number"},
                 {"(1", "character 3: expected `)`"},
                 {"1)", "character 2: this `)` closes nothing"},
                 {"1 2", "character 3: expected an operator"},
                 {"1<2<3", "character 4: comparisons cannot be chained"},
                 {"1+ff", "character 3: ff has not been given a value"},
                 {"1+ff (2)", "character 3: there is no function named ff"},
                 {"gcd(1)", "character 1: gcd takes 2 arguments"},
                 {"bits(1,2,3)", "bits takes 1 argument"},
                 {"1/0 +", "character 6: expected a number"},
                 {"1 + 1/0", "character 6: division by zero"},
                 {"1%0", "division by zero"},
                 {"mod(1,0)", "division by zero"},
                 {"0^-1", "division by zero"},
                 {"2^-1", "a negative exponent"},
                 {"1<<-1", "negative"},
                 {"invmod(2,4)", "there is no inverse"},
                 {"powmod(2,-1,4)", "there is no inverse"},
                 {"powmod(2,1,0)", "must be positive"},
                 {"jacobi(1,4)", "odd"},
                 {"isqrt(-1)", "negative"}});
}

TEST_F(Calc, WorkJustWithinEachLimitIsDone) {
  expect_values({{"bits(2^(2^24-1))", "16777216"},
                 {"bits(1<<2^24-1)", "16777216"},
                 {"bits((1<<2^24-2)*3)", "16777216"},
                 {"bits(3^10585244)", "16777215"},
                 {"0<<9^99", "0"},
                 {"-1>>9^99", "-1"},
                 {"(-1)^9^99 + 1^9^99 + 0^9^99", "0"},
                 {"powmod(2, 2^32768-1, 3)", "2"},
                 {"powmod(3, 2, 2^32768-1)", "9"},
                 {std::string(256, '(') + '1' + std::string(256, ')'), "1"}});
}

// Under the cap on processor time, computing any of these first would be fatal.
TEST_F(Calc, WorkPastALimitIsRefusedBeforeItStarts) {
  const std::string capped = "cap 256 5; totient calc ";
  const auto refused = [&](const std::string& expression, std::string_view cause) {
    return fails(capped + '\'' + expression + '\'', cause);
  };
  for (const std::string expression :
       {"9^9^9^9", "2^2^24", "3^10585245", "10^2^31", "1<<2^24", "1<<9^99", "(1<<2^23)*(1<<2^23)",
        "(1<<2^24-1)+(1<<2^24-1)", "lcm(1<<2^24-1, 3)"}) {
    EXPECT_TRUE(refused(expression, "past the limit of 2^24"));
  }
  for (const std::string expression :
       {"powmod(2,2^32768,3)", "powmod(2,2,2^32768)", "invmod(3,2^32768)", "jacobi(2,2^32768+1)",
        "isprime(2^32768)", "nextprime(2^32768)"}) {
    EXPECT_TRUE(refused(expression, "32768"));
  }
  for (const std::string opening : {"(", "-", "2^", "bits("}) {
    std::string deep;
    for (int i = 0; i < 257; ++i) deep += opening;
    EXPECT_TRUE(refused(deep + '1', "nesting is past the limit of 256"));
  }
  write("long", std::string(5'050'447, '9'));
  EXPECT_TRUE(fails(capped + "< long", "past the limit of 2^24"));
  EXPECT_TRUE(fails(capped + "< /dev/zero", "line 1: the line is past the limit of 16 MiB"));
  EXPECT_TRUE(fails(capped + "@<(yes '')", "limit of 16 MiB"));
  EXPECT_TRUE(fails(capped + "@<(yes \"$(printf %9999s)\")", "limit of 16 MiB"));
  EXPECT_TRUE(fails(capped + "< <(yes '\\')", "the line is past the limit of 16 MiB"));
}

TEST_F(Calc, LinesAsPeopleSaveThem) {
  const std::string lines = "1+1\n\n \t\n-2*3\n0x10";
  for (const std::string& saved :
       {lines, lines + '\n', with_crlf(lines + '\n'), replaced(lines, "\n", "\r"),
        lines + "\r\n\x1a", "\xef\xbb\xbf" + lines, "\xff\xfe" + as_utf16(with_crlf(lines)),
        "\xfe\xff" + as_big_endian_utf16(lines)}) {
    EXPECT_EQ(results_for(saved), "2\n-6\n16\n");
  }
  for (const std::string& unmarked : {as_utf16(lines), as_big_endian_utf16(lines)}) {
    write("unmarked", unmarked);
    EXPECT_TRUE(fails("totient calc < unmarked", "UTF-16 with no byte-order mark"));
  }
  EXPECT_EQ(results_for(""), "");
  EXPECT_EQ(results_for("\xef\xbb\xbf"), "");
  EXPECT_EQ(results_for("7"), "7\n");
}

TEST_F(Calc, ABadLineEndsTheRunAndIsNamed) {
  write("lines", "1\r\n\r\n2 ? 2\r\n3\r\n");
  const Outcome outcome = run("totient calc < lines");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_EQ(outcome.out, "1\n");
  EXPECT_TRUE(fails(R"(printf '\xef\xbb\xbf12x' | totient calc)", "line 1: character 3"));
  EXPECT_TRUE(contains(outcome.err, "line 3: character 3: expected an operator"));
}

TEST_F(Calc, EachAnswerComesBeforeTheNextLineIsRead) {
  EXPECT_EQ(output_of(R"(coproc totient calc
                         for n in 3 4; do echo $n*$n >&${COPROC[1]}; head -n 1 <&${COPROC[0]}; done)"),
            "9\n16\n");
}

TEST_F(Calc, NumbersFromFiles) {
  write("a-1.txt", "\xef\xbb\xbf -12 \r\n\r\n");
  write("b c", "\xff\xfe" + as_utf16("0x10\r\n"));
  write("wrapped", "12\\\n34\\\r\n5\n");
  write("cut", "12\\\n");
  write("two", "1\n2\n");
  write("bad", "123a\n");
  write("empty", "\n");
  expect_values(
      {{"@./a-1.txt^2", "144"}, {"@wrapped", "12345"}, {R"(gcd(@a-1.txt,@"b c") / 2)", "2"}});
  expect_errors({{"1+@absent", "character 3: cannot open absent"},
                 {"@two-1", "needs a space before it"},
                 {"@cut", "cut short after a backslash"},
                 {"@two", "two: line 2 follows the number"},
                 {"@bad", "bad: line 1: character 4: `a` is not a decimal digit"},
                 {"@empty", "empty: it holds no number"},
                 {"@ + 1", "a file's name must follow"}});
}

// The limit is on address space, which is never less than the memory in use.
TEST_F(Calc, SquaresAMillionDigitsIn64MebibytesOfMemory) {
  SeededRandom random;
  std::string digits(1'000'000, '0');
  for (char& digit : digits) digit = static_cast<char>('0' + random.below(10));
  write("lines", digits + "^2\n");
  const mpz_class n(digits, 10);
  EXPECT_TRUE(output_of("cap 64 60; totient calc < lines") == mpz_class(n * n).get_str() + '\n');
}

}  // namespace
}  // namespace totient::test
