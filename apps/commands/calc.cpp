#include "base/argument_text.hpp"
#include "calc/expression.hpp"
#include "cli/numbers.hpp"
#include "commands/commands.hpp"
#include "io/text_lines.hpp"

namespace totient::app {
namespace {

struct Calc {
  std::optional<std::size_t> base = 10;
  std::vector<std::string> words;

  void declare(Command& command) {
    command.bind({"--base", "B", "The base to print in, from 2 to 36 (default 10)"}, base);
    command.bind({"EXPRESSION", "", "Without one, each line of standard input is one"}, words);
    command.takes_expressions = true;
  }

  void run(Context& context) const {
    if (base < 2U || base > 36U) throw UsageError("--base must be from 2 to 36");
    if (words.empty() || words == std::vector<std::string>{standard_stream})
      return run_lines(context);
    const std::string line = join(words, " ");
    if (skip_space(line).empty()) throw CommandError("the expression is empty");
    Output output = context.open_output(standard_stream);
    calc::Variables variables;
    answer(line, variables, output, context);
    output.commit();
  }

  void answer(std::string_view line, calc::Variables& variables, Output& output,
              Context& context) const {
    calc::run_line(line, variables, context, [&](const big::Integer& value) {
      output.write(
          bytes_of(value.to_string(static_cast<int>(base.value()), context.engine()) + '\n'));
    });
  }

  // A bad line ends a file, so that no later result stands in its place. A person may try again.
  void run_lines(Context& context) const {
    Input input = context.files.open_input(standard_stream);
    Output output = context.open_output(standard_stream);
    TextLines lines(input);
    calc::Variables variables;
    for (;;) {
      try {
        const std::optional<std::string> line = lines.next();
        if (!line) return output.commit();
        answer(*line, variables, output, context);
      } catch (const InputError& error) {
        if (!input.file().is_terminal()) {
          throw CommandError("line " + std::to_string(lines.number()) + ": " + error.what(),
                             error.hint());
        }
        report(error);
      }
    }
  }
};

}  // namespace

void add_calc(Command& root) {
  root.add<Calc>("calc", "Calculate with integers of any size")
      .details(
          "`NAME = VALUE` sets a variable, which lasts until `calc` ends. A semicolon separates "
          "steps, and `#` starts a comment. Each step that sets no variable prints its value.")
      .details(
          "A number is decimal, 0x hex or @FILE. Write `@\"my file\"` for a path with spaces or "
          "operators in it. The time depends on the values, so `calc` is not for secrets. The "
          "operators, from the tightest:",
          {{"Operators", "Meaning"},
           {"`^` `**`", "Power: `-2^2` is -4, and `2^3^2` is 512"},
           {"`-` `+` `~`", "Signs, and bitwise not"},
           {"`*` `/` `%`", "Division rounds towards zero"},
           {"`+` `-`", "Sum and difference"},
           {"`<<` `>>`", "Shifts: `>>` rounds down"},
           {"`&`", "Bitwise and, in two's complement"},
           {"`|`", "Bitwise or"},
           {"`==` `!=` `<` `<=` `>` `>=`", "These give 1 or 0, and cannot be chained"}})
      .details(
          "The functions:",
          {{"Function", "Value"},
           {"`mod(a, n)`", "a modulo n, which is never negative"},
           {"`powmod(a, e, n)`", "a^e modulo n, where e may be negative"},
           {"`invmod(a, n)`", "The inverse of a modulo n"},
           {"`crt(a, m, b, n, ...)`",
            "The least x, from 0 up, that is a modulo m, b modulo n, and so on"},
           {"`gcd(a, b)` `lcm(a, b)`", "The greatest common divisor and the least common multiple"},
           {"`jacobi(a, n)`", "The Jacobi symbol, for odd n"},
           {"`isqrt(a)`", "The square root, rounded down"},
           {"`isprime(n)`", "1 or 0, by the test of `totient prime test`"},
           {"`nextprime(n)`", "The least prime above n"},
           {"`xor(a, b)`", "Bitwise exclusive or"},
           {"`bits(a)`", "The length of the magnitude, in bits"}})
      .fine_print(
          "On standard input, a final backslash continues a line, and a bad line ends the run "
          "unless you typed it. The output has no prefix in any base.")
      .fine_print(
          "A value has up to 2^24 bits. A prime, the exponent of `powmod`, and the modulus of "
          "`powmod`, `invmod`, `crt` or `jacobi` have up to 32768. There may be 256 variables.")
      .example(
          "$ totient calc 'nextprime(2^127) - 2^127'\n"
          "29\n"
          "$ totient calc 'p = 61; q = 53; d = invmod(17, lcm(p-1, q-1)); d'\n"
          "413\n");
}

}  // namespace totient::app
