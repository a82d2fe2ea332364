// A plan as a text file. docs/constants.md describes it.
#include <algorithm>
#include <charconv>
#include <sstream>

#include "constants/parts.hpp"

namespace totient::big {
namespace {

using backtrack::Program;
using backtrack::register_names;
using backtrack::Registers;
using backtrack::Step;
using Words = std::vector<std::string>;

constexpr std::string_view format_name = "totient-plan";
constexpr std::string_view version = "1";

std::string line_for(const Step& step, const backtrack::Positions& positions) {
  std::ostringstream line;
  line.imbue(std::locale::classic());
  line << register_names[step.target] << " = ";
  if (step.move == Step::Move::root) {
    line << int{step.byte} << " * x";
  } else {
    line << register_names[step.left] << (step.move == Step::Move::sum ? " + " : " - ")
         << register_names[step.right] << (step.wraps ? " mod 256" : "");
  }
  line << " at";
  for (const std::size_t position : positions[step.byte]) line << ' ' << position;
  return line.str();
}

Words words_of(std::string_view line) {
  constexpr std::string_view spaces = " \t\r";
  line = line.substr(0, line.find('#'));
  Words words;
  for (std::size_t at = line.find_first_not_of(spaces); at != std::string_view::npos;) {
    words.emplace_back(line.substr(at, line.find_first_of(spaces, at) - at));
    at = line.find_first_not_of(spaces, at + words.back().size());
  }
  return words;
}

class Reader {
 public:
  explicit Reader(std::string_view text) : rest_(text) {
    if (rest_.starts_with("\xef\xbb\xbf")) rest_.remove_prefix(3);
    advance();
  }

  void header() {
    if (words_.size() != 2 || words_[0] != format_name) {
      throw InputError(Error::Code::wrong_kind,
                       "this is not a plan: it does not start with `totient-plan 1`",
                       "`totient constant encode` makes one");
    }
    if (words_[1] != version) {
      throw InputError(Error::Code::unsupported, "the plan has a version other than 1",
                       "a newer totient may read it");
    }
    advance();
  }

  Integer constant() {
    const std::size_t longest = ConstantPlan::max_bits / 4 + 3;
    if (!has_line("constant") || words_[1].size() > longest) fail("expected the constant, in hex");
    try {
      Integer value(words_[1]);
      advance();
      return value;
    } catch (const InputError& error) {
      fail(std::string("in the constant, ") + error.what());
    }
  }

  std::size_t split() {
    if (!has_line("split")) return 0;
    const std::size_t bytes = number(words_[1], bytes_for(ConstantPlan::max_bits));
    advance();
    return bytes;
  }

  Program program(const Integer& factor) {
    Program program{backtrack::positions_in(factor.limbs()), {}};
    backtrack::Positions unplaced = program.positions;
    Registers registers{};
    for (; words_ != Words{"end"}; advance()) {
      const Step step = next_step(registers);
      if (unplaced[step.byte].empty()) {
        fail("this step gives " + std::to_string(step.byte) +
             ", which is no byte that the constant still needs");
      }
      if (words_ != words_of(line_for(step, unplaced)))
        fail("this step does not match the constant");
      unplaced[step.byte].clear();
      registers[step.target] = step.byte;
      program.steps.push_back(step);
    }
    if (!std::ranges::all_of(unplaced, [](const auto& places) { return places.empty(); })) {
      fail("some of the constant's bytes have no step");
    }
    advance();
    return program;
  }

  void expect_end() const {
    if (!words_.empty()) fail("this follows the end of the plan");
  }

 private:
  void advance() {
    for (words_.clear(); words_.empty() && !rest_.empty(); ++line_) {
      const std::string_view line = rest_.substr(0, rest_.find('\n'));
      words_ = words_of(line);
      rest_.remove_prefix(std::min(line.size() + 1, rest_.size()));
    }
  }

  [[noreturn]] void fail(const std::string& cause) const {
    const char* const hint = "the plan is damaged; make it again with `totient constant encode`";
    if (words_.empty()) throw InputError(Error::Code::damaged, "the plan is cut short", hint);
    throw InputError(Error::Code::damaged, "line " + std::to_string(line_) + ": " + cause, hint);
  }

  [[nodiscard]] bool has_line(std::string_view name) const {
    return words_.size() == 2 && words_[0] == name;
  }

  [[nodiscard]] std::size_t number(std::string_view word, std::size_t most) const {
    std::size_t value = 0;
    if (std::from_chars(word.begin(), word.end(), value).ptr != word.end() || value < 1 ||
        value > most) {
      fail("expected a number from 1 to " + std::to_string(most));
    }
    return value;
  }

  [[nodiscard]] std::uint8_t register_named(std::string_view word) const {
    const std::size_t index = word.size() == 1 ? register_names.find(word) : std::string_view::npos;
    if (index == std::string_view::npos) fail("expected one of the registers a, b and c");
    return static_cast<std::uint8_t>(index);
  }

  // Reads only what decides the step. The caller compares the whole line with what it should be.
  [[nodiscard]] Step next_step(const Registers& registers) const {
    if (words_.size() < 5) fail("expected a step, or `end`");
    const std::uint8_t target = register_named(words_[0]);
    if (words_[3] == "*")
      return {.byte = static_cast<std::uint8_t>(number(words_[2], 255)), .target = target};
    const Step step =
        Step::derived(words_[3] == "-" ? Step::Move::difference : Step::Move::sum, target,
                      register_named(words_[2]), register_named(words_[4]), registers);
    if (registers[step.left] == 0 || registers[step.right] == 0)
      fail("a register is used before it is set");
    return step;
  }

  std::string_view rest_;
  Words words_;  // of the next line that has any; empty at the end
  std::size_t line_ = 0;
};

}  // namespace

std::string ConstantPlan::to_text() const {
  std::string text = std::string(format_name).append(" ").append(version) + "\nconstant " +
                     (constant().is_negative() ? "-0x" : "0x") + abs(constant()).to_string(16) +
                     '\n';
  if (parts_->split != 0) text += "split " + std::to_string(parts_->split) + '\n';
  for (const Program& program : parts_->programs) {
    for (const Step& step : program.steps) text += line_for(step, program.positions) + '\n';
    text += "end\n";
  }
  return text;
}

ConstantPlan ConstantPlan::parse(std::string_view text) {
  Reader reader(text);
  reader.header();
  Integer constant = reader.constant();
  Parts parts(std::move(constant), reader.split());
  for (const Integer& factor : parts.factors) parts.programs.push_back(reader.program(factor));
  reader.expect_end();
  return ConstantPlan(std::move(parts));
}

}  // namespace totient::big
