#include <algorithm>
#include <chrono>

#include "base/argument_text.hpp"
#include "cli/facts.hpp"
#include "cli/numbers.hpp"
#include "commands/commands.hpp"
#include "io/text_lines.hpp"
#include "totient/big/constant_plan.hpp"

namespace totient::app {
namespace {

using big::ConstantPlan;
using big::Integer;
using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

// Returns `use(plan)`, naming the file in any error about the plan.
template <class Use>
auto load_plan(Context& context, const std::string& path, Use use) {
  constexpr std::size_t max_characters = std::size_t{1} << 20;
  Input input = context.files.open_input(path);
  return concerning(input.name(), [&] {
    const auto refuse_if = [](bool is_too_long) {
      if (is_too_long)
        throw InputError(Error::Code::past_limit, "it is past the limit of 1 MiB for a plan");
    };
    constexpr std::size_t max_bytes = 2 * (max_characters + 1);  // in UTF-16, with its mark
    refuse_if(input.peek(max_bytes + 1).size() > max_bytes);
    TextLines lines(input);
    std::string text;
    while (const std::optional<std::string> line = lines.next()) {
      refuse_if(lines.bytes_read() > max_characters);
      text.append(skip_space(*line)).append("\n");
    }
    return use(ConstantPlan::parse(text));
  });
}

std::string summary_of(const ConstantPlan::Statistics& counts, bool json) {
  const Facts facts{{"distinct_digits", counts.distinct_digits},
                    {"longest_chain", counts.longest_chain},
                    {"roots", counts.roots},
                    {"additions", counts.additions},
                    {"corrections", counts.corrections},
                    {"placements", counts.placements}};
  if (json) return json_line(facts);
  std::string lines;
  for (const auto& fact : facts.items()) {
    std::string label = fact.key();
    std::ranges::replace(label, '_', ' ');
    lines += fact_line(label, fact.value().dump());
  }
  return lines;
}

struct Encode {
  std::optional<std::string> seconds;
  std::optional<std::size_t> steps;
  bool split = false;
  bool json = false;
  std::string plan_path;
  std::string number;

  void declare(Command& command) {
    command.bind({"--seconds", "S", "The most time to take (default 2, or none with --steps)"},
                 seconds);
    command.bind({"--steps", "N", "The most steps to search; alone, it always gives the same plan"},
                 steps);
    command.flag("--split", "Make three half-length plans, for Karatsuba's method", split);
    command.flag("--json", "Print one JSON object", json);
    command.output(plan_path, "PLAN", "Where to write the plan", true);
    command.bind({"N", "", "Decimal, 0x hex or @FILE, of up to 65536 bits", true}, number);
  }

  void run(Context& context) const {
    const Clock::time_point start = Clock::now();
    if (json && plan_path == standard_stream)
      throw UsageError("the plan and --json cannot share standard output", "name a file with -o");
    const Seconds allowed(parse_seconds("--seconds", seconds.value_or("2")));
    const Integer constant = read_number(context, number);
    Output output = context.open_output(plan_path);

    // Some of the time is kept for starting the process and for syncing the file.
    ConstantPlan::Budget budget{.steps = steps};
    if (seconds || !steps)
      budget.time = allowed - std::min(allowed / 4, Seconds(0.25)) - (Clock::now() - start);
    const ConstantPlan plan = ConstantPlan::encode(
        constant, budget, split ? ConstantPlan::Split::karatsuba : ConstantPlan::Split::none);
    output.write(bytes_of(plan.to_text()));
    if (plan_path != standard_stream) context.print(summary_of(plan.statistics(), json));
    output.commit();
  }
};

struct Multiply {
  std::string plan_path;
  std::string number;

  void declare(Command& command) {
    command.bind({"PLAN", "", "From `totient constant encode`", true}, plan_path);
    command.bind({"X", "", "Decimal, 0x hex or @FILE", true}, number);
  }

  void run(Context& context) const {
    const ConstantPlan plan = load_plan(context, plan_path, [](ConstantPlan p) { return p; });
    const Integer x = concerning("X", [&] { return read_number(context, number); });
    const Integer product = plan.times(x, context.engine());
    context.print(product.to_string(10, context.engine()) + '\n');
  }
};

struct Emit {
  std::string name = "multiply_by_constant";
  std::string output_path;
  std::string plan_path;

  void declare(Command& command) {
    command.bind({"--name", "NAME", "The function's name (default multiply_by_constant)"}, name);
    command.output(output_path);
    command.bind({"PLAN", "", "From `totient constant encode`", true}, plan_path);
  }

  void run(Context& context) const {
    try {
      ConstantPlan::check_c_name(name);
    } catch (const InputError& error) {
      throw UsageError(std::string("--name: ") + error.what(), error.hint());
    }
    const std::string source =
        load_plan(context, plan_path, [&](const ConstantPlan& plan) { return plan.to_c(name); });
    context.write_output(output_path, bytes_of(source));
  }
};

}  // namespace

void add_constant(Command& root) {
  Command& constant = root.group("constant", "Multiply by a known constant, with additions");
  constant
      .details(
          "A plan multiplies by one constant using mostly additions, which suits 8-bit processors. "
          "A plan reveals its constant, and the time depends on the numbers, so these commands are "
          "not for secrets.")
      .example(
          "$ totient constant encode --steps 1000 -o plan 65537\n"
          "$ totient constant multiply plan 1000\n");
  constant.add<Encode>("encode", "Search for a plan that multiplies by N")
      .details("It prints how many steps of each kind the plan has. A plan reveals its constant.")
      .example("$ totient constant encode --steps 1000 -o plan 65537\n");
  constant.add<Multiply>("multiply", "Print X times a plan's constant")
      .details("The time depends on both numbers.")
      .example(
          "$ totient constant encode --steps 1000 -o plan 65537 > /dev/null\n"
          "$ totient constant multiply plan 1000\n"
          "65537000\n");
  constant.add<Emit>("emit", "Write a plan as C for an 8-bit processor")
      .details(
          "It writes the C99 function `void NAME(uint8_t *out, const uint8_t *x, unsigned n)`, and "
          "the constant's length as `NAME_BYTES`. `x` has `n` bytes, and `out` receives `n + "
          "NAME_BYTES`. Both are little-endian, and they must not overlap. The plan must not be "
          "split, and its constant must be positive, of up to 8192 bits.")
      .fine_print(
          "The function needs `uint64_t`. Its working memory is static and is not wiped, so it is "
          "not reentrant, and its time depends on `x`. With sdcc on the 8051, HC08 or S08, it "
          "takes about 60 bytes of directly addressed memory. The 8051 also needs up to "
          "`NAME_BYTES` + 21 bytes of external RAM.")
      .example(
          "$ totient constant encode --steps 1000 -o plan 65537\n"
          "$ totient constant emit --name times_65537 -o times_65537.c plan\n");
}

}  // namespace totient::app
