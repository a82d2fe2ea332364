// A recursive-descent parser:
//
//     line    = [step] {";" [step]} ["#" COMMENT]
//     step    = [NAME "="] binary
//     binary  = signed {OPERATOR signed}              by precedence, from left to right
//     signed  = ("-" | "+" | "~") signed | power
//     power   = operand [("^" | "**") signed]
//     operand = NUMBER | "@" FILE | "(" binary ")" | NAME ["(" binary {"," binary} ")"]
#include "calc/expression.hpp"

#include <unistd.h>

#include <algorithm>
#include <cctype>

#include "base/argument_text.hpp"
#include "calc/operations.hpp"
#include "cli/numbers.hpp"
#include "io/text_lines.hpp"

namespace totient::app::calc {
namespace {

using big::Integer;

constexpr std::size_t max_nesting = 256;
constexpr std::size_t max_variables = 256;

bool is_digit(char c) { return c >= '0' && c <= '9'; }

bool is_name_character(char c) {
  return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_';
}

const Function* function_named(std::string_view name) {
  const auto found = std::ranges::find(functions(), name, &Function::name);
  return found == functions().end() ? nullptr : &*found;
}

class Parser {
 public:
  /// Without a context, nothing is computed and every value is zero.
  Parser(std::string_view text, Variables& variables, Context* context)
      : text_(text), rest_(skip_space(text)), variables_(&variables), context_(context) {}

  Integer expression() {
    Integer value = binary();
    if (!rest_.empty()) fail_after_operand();
    return value;
  }

  void line(const std::function<void(const Integer&)>& show) {
    do {
      if (!is_at_end_of_step() && !assignment()) show(binary());
      if (!is_at_end_of_step()) fail_after_operand();
    } while (take(";"));
  }

 private:
  [[nodiscard]] bool is_at_end_of_step() const {
    return rest_.empty() || rest_[0] == ';' || rest_[0] == '#';
  }

  // Takes nothing unless the step is one.
  bool assignment() {
    const std::string_view name = next_name();
    const std::string_view after = skip_space(rest_.substr(name.size()));
    if (name.empty() || !after.starts_with('=') || after.starts_with("==")) return false;
    if (function_named(name) != nullptr) fail(std::string(name) + " is the name of a function");
    if (variables_->size() == max_variables && !variables_->contains(name))
      fail("the variables are past the limit of " + std::to_string(max_variables));
    rest_ = skip_space(after.substr(1));
    variables_->insert_or_assign(std::string(name), binary());
    return true;
  }

  Integer binary(Precedence loosest = Precedence::comparison) {
    Integer left = with_signs();
    bool has_compared = false;
    for (const Operator* next = next_operator(); next != nullptr && next->precedence >= loosest;
         next = next_operator()) {
      if (next->precedence == Precedence::comparison && std::exchange(has_compared, true)) {
        fail("comparisons cannot be chained", "write (a < b) & (b < c)");
      }
      const std::string_view place = rest_;
      take(next->symbol);
      const Integer right = binary(Precedence{static_cast<int>(next->precedence) + 1});
      left = compute(place, [&] { return next->apply(left, right, engine()); });
    }
    return left;
  }

  Integer with_signs() {
    const std::string_view place = rest_;
    if (!take("-") && !take("+") && !take("~")) return with_exponent();
    const Integer value = nested(place, [&] { return with_signs(); });
    return compute(place, [&] {
      if (place[0] == '~') return ~value;
      return place[0] == '-' ? -value : value;
    });
  }

  Integer with_exponent() {
    Integer base = operand();
    const std::string_view place = rest_;
    if (!take("^") && !take("**")) return base;
    const Integer exponent = nested(place, [&] { return with_signs(); });
    return compute(place, [&] { return power(base, exponent, engine()); });
  }

  Integer operand() {
    const std::string_view place = rest_;
    if (take("(")) {
      Integer value = nested(place, [&] { return binary(); });
      if (!take(")")) fail_expecting("`)`");
      return value;
    }
    if (rest_.starts_with('@')) return file();
    if (rest_.empty() || !is_name_character(rest_[0])) fail_expecting("a number");
    if (const Function* const function = function_named(next_name())) return call(*function);
    if (!is_digit(rest_[0])) return variable();
    const Numeral numeral = Numeral::take(text_, rest_);
    rest_ = skip_space(rest_);
    return compute(place, [&] { return numeral.value(engine()); });
  }

  // A path may hold `/`, `-` and `~`. For any other operator or a space, it needs quotes.
  Integer file() {
    const std::string_view place = rest_;
    const bool is_quoted = rest_.starts_with("@\"");
    rest_.remove_prefix(is_quoted ? 2 : 1);
    const std::string path(
        rest_.substr(0, rest_.find_first_of(is_quoted ? "\"" : " \t\r\n(),+*%^&|<>=!;")));
    if (path.empty() || path.find('\0') != std::string::npos)
      fail("a file's name must follow the `@`");
    rest_ = skip_space(rest_.substr(path.size()));
    if (is_quoted && !take("\"")) fail_expecting("a closing quote");
    const auto read = [&] {
      try {
        return read_numeral_file(*context_, path);
      } catch (const Error& error) {
        const bool may_hold_operator = !is_quoted &&
                                       path.find_first_of("-/") != std::string::npos &&
                                       access(path.c_str(), F_OK) != 0;
        throw InputError(
            error.code(), error.what(),
            may_hold_operator
                ? "check the path; a - or / that is an operator needs a space before it"
                : error.hint());
      }
    };
    return compute(place, [&] { return read().value(engine()); });
  }

  Integer call(const Function& function) {
    const std::string_view place = rest_;
    take(function.name);
    if (!take("(")) fail_expecting("`(`");
    std::vector<Integer> arguments;
    do {
      arguments.push_back(nested(place, [&] { return binary(); }));
    } while (arguments.size() <= function.arity * function.max_groups && take(","));
    const bool is_complete = arguments.size() % function.arity == 0 &&
                             arguments.size() <= function.arity * function.max_groups;
    if (!is_complete && (rest_.starts_with(')') || rest_.starts_with(','))) {
      rest_ = place;
      fail(std::string(function.name) + " takes " +
           (function.max_groups == 1
                ? ""
                : "up to " + std::to_string(function.max_groups) + " groups of ") +
           std::to_string(function.arity) + (function.arity == 1 ? " argument" : " arguments"));
    }
    if (!take(")")) fail_expecting(arguments.size() < function.arity ? "`,`" : "`)`");
    return compute(place, [&] { return function.apply(arguments, engine()); });
  }

  Integer variable() {
    const std::string_view name = next_name();
    if (const auto found = variables_->find(name); found != variables_->end()) {
      take(name);
      return found->second;
    }
    const std::string shown(name.substr(0, 40));
    if (!skip_space(rest_.substr(name.size())).starts_with('('))
      fail(shown + " has not been given a value", "hex needs 0x");
    std::vector<std::string_view> names;
    for (const Function& function : functions()) names.push_back(function.name);
    fail("there is no function named " + shown, "the functions are " + join(names));
  }

  [[nodiscard]] std::string_view next_name() const {
    if (rest_.empty() || is_digit(rest_[0])) return {};
    return {rest_.begin(), std::ranges::find_if_not(rest_, is_name_character)};
  }

  [[nodiscard]] const big::Engine& engine() const { return context_->engine(); }

  [[nodiscard]] const Operator* next_operator() const {
    for (const Operator& candidate : binary_operators()) {
      if (rest_.starts_with(candidate.symbol)) return &candidate;
    }
    return nullptr;
  }

  bool take(std::string_view symbol) {
    if (!rest_.starts_with(symbol)) return false;
    rest_ = skip_space(rest_.substr(symbol.size()));
    return true;
  }

  template <class Parse>
  Integer nested(std::string_view place, Parse parse) {
    if (++depth_ > max_nesting) {
      throw TextError(text_, place,
                      "the nesting is past the limit of " + std::to_string(max_nesting));
    }
    Integer value = parse();
    --depth_;
    return value;
  }

  template <class Operation>
  [[nodiscard]] Integer compute(std::string_view place, Operation operation) const {
    if (context_ == nullptr) return {};
    try {
      Integer value = operation();
      if (value.bit_length() > max_value_bits) refuse_past_limit("the result");
      return value;
    } catch (const InputError& error) {
      throw TextError(text_, place, error.what(), error.hint());
    }
  }

  [[noreturn]] void fail(const std::string& cause, const std::string& hint = {}) const {
    throw TextError(text_, rest_, cause, hint);
  }

  [[noreturn]] void fail_expecting(const std::string& expected) const {
    fail("expected " + expected + ", but found " +
         (rest_.empty() ? "the end" : quoted_character(rest_)));
  }

  [[noreturn]] void fail_after_operand() const {
    if (rest_.starts_with(')')) fail("this `)` closes nothing");
    fail_expecting("an operator");
  }

  std::string_view text_;
  std::string_view rest_;  // never starts with white space
  Variables* variables_;
  Context* context_;
  std::size_t depth_ = 0;
};

}  // namespace

Integer evaluate(std::string_view expression, Context& context) {
  Variables none;
  Parser(expression, none, nullptr).expression();
  return Parser(expression, none, &context).expression();
}

void run_line(std::string_view line, Variables& variables, Context& context,
              const std::function<void(const Integer&)>& show) {
  Variables names;
  for (const auto& variable : variables) names.try_emplace(variable.first);
  Parser(line, names, nullptr).line([](const Integer& /*value*/) {});
  Parser(line, variables, &context).line(show);
}

}  // namespace totient::app::calc
