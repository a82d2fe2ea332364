#include <nlohmann/json.hpp>

#include "base/argument_text.hpp"
#include "commands/commands.hpp"
#include "io/text_lines.hpp"
#include "oracle/claims.hpp"
#include "oracle/worked_table.hpp"

namespace totient::app {
namespace {

using big::Oracle;

constexpr const char* numbering =
    "digits count from 1 at the most significant end, and a product has as many as A and B "
    "together, so its first may be 0";

std::vector<Numeral> read_operands(Context& context, const std::vector<std::string>& operands) {
  constexpr std::array names{"A", "B", "PRODUCT"};
  std::vector<Numeral> numerals;
  numerals.reserve(operands.size());
  for (const std::string& operand : operands) {
    numerals.push_back(
        concerning(names.at(numerals.size()), [&] { return read_numeral(context, operand); }));
  }
  return numerals;
}

struct CheckProduct {
  std::optional<std::string> base;
  std::string path;
  std::vector<std::string> operands;

  void declare(Command& command) {
    command.bind({"--base", "B",
                  "The base to count digits in, from 3 to 2^64 (default: the one that PRODUCT is "
                  "written in, which is fastest)"},
                 base);
    command.bind(
        {"--file", "F",
         "Check each `a b product` line of this file; lines that start with # are skipped"},
        path);
    command.bind({"NUMBERS", "", "A B PRODUCT, each decimal, 0x hex or @FILE, whatever the base"},
                 operands);
  }

  void run(Context& context) const {
    if (operands.size() != (path.empty() ? 3 : 0)) {
      throw UsageError("either A B PRODUCT or --file is needed",
                       "see `totient oracle check --help`");
    }
    const ClaimChecker checker(
        base ? std::optional(Notation::from_option(*base, context)) : std::nullopt,
        context.engine());
    if (!path.empty()) return check_file(checker, context);

    const std::vector<Numeral> numbers = read_operands(context, operands);
    if (const auto flaw = checker.flaw_in({numbers[0], numbers[1], numbers[2]})) {
      throw CommandError("the product is wrong: " + *flaw, numbering);
    }
    context.print("correct\n");
  }

  // Reports every wrong product, since the pattern of failures is what finds a multiplier's bug.
  void check_file(const ClaimChecker& checker, Context& context) const {
    Input input = context.files.open_input(path);
    TextLines lines(input);
    const auto place = [&] { return input.name() + ": line " + std::to_string(lines.number()); };
    std::size_t checked = 0;
    std::size_t wrong = 0;
    try {
      while (const std::optional<std::string> line = lines.next()) {
        if (skip_space(*line).empty() || skip_space(*line).starts_with('#')) continue;
        ++checked;
        if (const auto flaw = checker.flaw_in(parse_claim(*line))) {
          ++wrong;
          report("totient", place().append(": the product is wrong: ").append(*flaw));
        }
      }
    } catch (const InputError& error) {
      throw CommandError(place() + ": " + error.what(), error.hint());
    }
    if (checked == 0)
      throw CommandError(input.name() + " holds no product", "a line is `a b product`");
    const std::string of_all = " of " + std::to_string(checked);
    if (wrong != 0)
      throw CommandError("wrong products: " + std::to_string(wrong) + of_all, numbering);
    context.print("correct: " + std::to_string(checked) + of_all + '\n');
  }
};

// What `segment` and `explain` share.
struct Factors {
  std::string base = "10";
  std::vector<std::string> operands;

  void declare_factors(Command& command) {
    command.bind({"--base", "B", "The base to count digits in, from 3 to 2^64 (default 10)"}, base);
    command.bind({"NUMBERS", "", "A B, each decimal, 0x hex or @FILE, whatever the base"},
                 operands);
  }

  struct Read {
    Notation notation;
    Oracle::Digits a;
    Oracle::Digits b;
  };

  [[nodiscard]] Read read(Context& context) const {
    if (operands.size() != 2) throw UsageError("two numbers are needed: A and B");
    const Notation notation = Notation::from_option(base, context);
    const std::vector<Numeral> numbers = read_operands(context, operands);
    if (numbers[0].negative || numbers[1].negative) {
      throw CommandError("a number is negative",
                         "the digits do not depend on the sign, so leave it out");
    }
    return {notation, notation.digits_of(numbers[0], context.engine()),
            notation.digits_of(numbers[1], context.engine())};
  }
};

Oracle::Segment parse_segment(std::string_view text) {
  const std::size_t dots = text.find("..");
  const std::optional<std::size_t> first = parse_count(text.substr(0, dots));
  const std::optional<std::size_t> last =
      dots == std::string_view::npos ? first : parse_count(text.substr(dots + 2));
  if (!first || !last || *first == 0 || *first > *last) {
    throw UsageError("--digits takes I..J, with 1 <= I <= J", numbering);
  }
  return {*first, *last};
}

struct Segment : Factors {
  std::string digits;
  bool json = false;

  void declare(Command& command) {
    command.bind({"--digits", "I..J", "The digits of A*B to find", true}, digits);
    command.flag("--json", "Print one JSON object", json);
    declare_factors(command);
  }

  void run(Context& context) const {
    const Oracle::Segment segment = parse_segment(digits);
    const auto [notation, a, b] = read(context);
    if (segment.last > a.size() + b.size()) {
      throw CommandError("there is no digit " + std::to_string(segment.last) +
                             ": the product has " + std::to_string(a.size() + b.size()),
                         numbering);
    }
    const Oracle oracle = notation.oracle();
    const Oracle::Bounds bounds = oracle.bounds(a, b, segment);
    const std::string lower = notation.text_of(bounds.lower);
    const std::string upper = notation.text_of(bounds.upper);
    const std::string assured =
        notation.text_of(Oracle::DigitView(bounds.lower).last(bounds.assured));
    const std::string exact = notation.text_of(oracle.exact(a, b, segment));

    const nlohmann::ordered_json facts{{"lower", lower},
                                       {"upper", upper},
                                       {"wraps", bounds.wraps},
                                       {"assured", assured},
                                       {"exact", exact}};
    const std::string lines = "lower:   " + lower + "\nupper:   " + upper +
                              (bounds.wraps ? " (the interval wraps)" : "") +
                              "\nassured: " + (assured.empty() ? "(none)" : assured) +
                              "\nexact:   " + exact;
    context.print((json ? facts.dump() : lines) + '\n');
  }
};

struct Explain : Factors {
  void declare(Command& command) { declare_factors(command); }

  void run(Context& context) const {
    constexpr std::size_t max_digits = 200;
    const auto [notation, a, b] = read(context);
    if (a.size() + b.size() > max_digits) {
      throw CommandError("a product of " + std::to_string(a.size() + b.size()) +
                             " digits is past the table's limit of " + std::to_string(max_digits),
                         "`totient oracle segment` takes numbers of any length");
    }
    context.print(worked_table(notation, a, b));
  }
};

}  // namespace

void add_oracle(Command& root) {
  Command& oracle = root.group("oracle", "Check a product, or find some of its digits");
  oracle
      .details(
          "The digit oracle finds any digits of a product without computing the rest, and shares "
          "no arithmetic with the rest of totient. A product has as many digits as A and B "
          "together, numbered from 1 at the left, so its first may be 0. Above base 36, digits are "
          "printed in decimal with colons between them.")
      .details(
          "A number has up to 2^24 bits. The time depends on the numbers, so these commands are "
          "not for secrets.")
      .example(
          "$ totient oracle check 616267 2710 1670083570\n"
          "correct\n");
  oracle.add<CheckProduct>("check", "Say whether a product is right: exit 0 if so, and 1 if not")
      .details(
          "It prints `correct`, or names the first wrong digit, counted from 1 at the left. To "
          "test a multiplier of your own, give its results with --file.")
      .example(
          "$ totient oracle check --base 8 15 15 225\n"
          "correct\n");
  oracle.add<Segment>("segment", "Bound and find digits I..J of a product, without the others")
      .details(
          "A product has as many digits as A and B together, counted from 1 at the left. `lower` "
          "and `upper` bound the digits before the carry into them is known. `assured` shows the "
          "leading digits that this carry cannot change.")
      .example(
          "$ totient oracle segment --digits 4..5 616267 2710\n"
          "lower:   99\n"
          "upper:   02 (the interval wraps)\n"
          "assured: (none)\n"
          "exact:   00\n");
  oracle.add<Explain>("explain", "Print the oracle's working for a small product")
      .details("The product has up to 200 digits.")
      .example("$ totient oracle explain 6162 27\n");
}

}  // namespace totient::app
