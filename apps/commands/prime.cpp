#include "totient/big/prime.hpp"

#include <unistd.h>

#include "base/argument_text.hpp"
#include "calc/expression.hpp"
#include "cli/numbers.hpp"
#include "cli/safe_prime_search.hpp"
#include "commands/commands.hpp"

namespace totient::app {
namespace {

using big::Integer;

// At least three bases in four are witnesses against a composite, so the search soon ends.
std::string proof_against(const Integer& composite, const big::Engine& engine) {
  for (int divisor = 2; divisor < 1 << 16; ++divisor) {
    if (mod(composite, divisor, engine).is_zero()) return std::to_string(divisor) + " is a factor";
  }
  Integer base = 2;
  while (passes_miller_rabin(composite, base, engine)) base += 1;
  return base.to_string() + " is a Miller-Rabin witness, and there is no factor below 65536";
}

struct Test {
  std::vector<std::string> words;
  std::optional<std::size_t> rounds;

  void declare(Command& command) {
    command.bind(
        {"--rounds", "R", "Random Miller-Rabin rounds after Baillie-PSW, up to 1024 (default 64)"},
        rounds);
    command.bind(
        {"N", "",
         "One number of up to 32768 bits, or the words of one expression for `totient calc`", true},
        words);
    command.takes_expressions = true;
  }

  // A file that stands alone needs no quotes, whatever its name holds.
  [[nodiscard]] Integer number(Context& context) const {
    const std::string text = join(words, " ");
    const bool is_file = text.starts_with('@') && access(text.c_str() + 1, F_OK) == 0;
    return is_file ? read_number(context, text) : calc::evaluate(text, context);
  }

  void run(Context& context) const {
    constexpr std::size_t max_rounds = 1024;
    if (rounds > max_rounds)
      throw UsageError("--rounds must be at most " + std::to_string(max_rounds));
    const Integer n = number(context);
    const bool is_prime = [&] {
      const Activity activity = context.console.activity("testing");
      return is_probable_prime(n, static_cast<int>(rounds.value_or(big::adversarial_rounds)),
                               context.engine());
    }();

    const char* const otherwise = n < 2 ? "not prime\n" : "composite\n";
    context.print(is_prime ? "prime\n" : otherwise);
    if (is_prime) return;
    if (n >= 2) context.console.note(proof_against(n, context.engine()));
    throw NegativeVerdict();
  }
};

struct Generate {
  std::optional<std::size_t> bits;
  bool safe = false;
  std::string output_path;

  void declare(Command& command) {
    command.bind({"--bits", "B", "The exact length, up to 32768", true}, bits);
    command.flag("--safe", "Make (p - 1)/2 prime too", safe);
    command.output(output_path);
  }

  [[nodiscard]] Integer find(const Context& context) const {
    if (safe) return find_safe_prime(context, bits.value(), big::SafePrimeSearch::Form::any);
    const Activity activity = context.console.activity("searching");
    return random_prime(bits.value(), context.engine(), system_random(), context.arithmetic.team())
        .to_integer_vartime();
  }

  void run(Context& context) const {
    Output output = context.open_output(output_path);
    output.write(bytes_of(find(context).to_string(10, context.engine()) + '\n'));
    output.commit();
  }
};

}  // namespace

void add_prime(Command& root) {
  Command& prime = root.group("prime", "Test or generate a prime");
  prime.details("The time depends on the numbers, so these commands are not for secrets.")
      .example(
          "$ totient prime generate --bits 256 -o p.txt\n"
          "$ totient prime test @p.txt\n"
          "prime\n");
  prime.add<Test>("test", "Say whether a number is prime: exit 0 if so, and 1 if not")
      .details(
          "It runs trial division, Baillie-PSW and the random rounds. Below 2^64 the answer is "
          "certain. For a composite, a note on standard error gives the least factor below 65536, "
          "or else the least Miller-Rabin witness.")
      .example(
          "$ totient prime test '2^127 - 1'\n"
          "prime\n"
          "$ totient prime test '2^32 + 1' || echo status $?\n"
          "composite\n"
          "totient: 641 is a factor\n"
          "status 1\n");
  prime.add<Generate>("generate", "Print a random prime")
      .details("The prime is printed as a public number. For an RSA key, use `totient keygen`.")
      .example("$ totient prime generate --bits 128 --safe\n");
}

}  // namespace totient::app
