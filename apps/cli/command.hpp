// The commands and their arguments. They are plain data, so that only one file pays for compiling
// CLI11.
#pragma once

#include <functional>
#include <list>
#include <memory>

#include "cli/context.hpp"

namespace totient::app {

/// An option, whose `names` are such as "-o,--output", or an operand, such as "IN".
struct Argument {
  using Take = std::function<void(const std::string& value)>;

  [[nodiscard]] bool is_option() const { return names.starts_with('-'); }
  [[nodiscard]] std::string name() const { return names.substr(names.find(',') + 1); }

  std::string names;
  /// Stands for an option's value. An option with none is a flag, whose value is "true" unless an
  /// `=` joins another to it.
  std::string placeholder;
  std::string help;
  bool required = false;
  bool repeats = false;
  std::vector<std::string_view> suggestions = {};  ///< for the shells' completion
  Take take = {};                                  ///< refuses a value by a UsageError
};

/// Rows of a term and its meaning. The first row names the two columns.
using Table = std::vector<std::pair<std::string, std::string>>;

/// A paragraph, with code in backticks, and perhaps a table that it introduces.
struct Passage {
  std::string text;
  Table table = {};
  bool is_in_help = true;
};

/// A command, or with no action a group of them.
struct Command {
  Command& group(const std::string& name, const std::string& its_summary);

  /// `Options::declare(Command&)` binds its fields, and `Options::run(Context&)` acts on them.
  template <class Options>
  Command& add(const std::string& name, const std::string& its_summary, Options start = {}) {
    const auto options = std::make_shared<Options>(std::move(start));
    Command& command = group(name, its_summary);
    options->declare(command);
    command.action = [options](Context& context) { options->run(context); };
    return command;
  }

  void declare(Argument argument, Argument::Take take);
  /// Of several flags with one target, the last that is given counts.
  void flag(const std::string& names, const std::string& help, bool& target, bool value = true);
  void bind(Argument argument, std::string& target);
  void bind(Argument argument, std::optional<std::string>& target);
  void bind(Argument argument, std::optional<std::size_t>& target);
  /// An option that may be given many times, or any number of operands.
  void bind(Argument argument, std::vector<std::string>& target);
  /// `target` holds the default.
  void choice(Argument argument, const std::vector<std::string_view>& choices, std::string& target);

  // The operand and the option that most commands share.
  void input(std::string& target);
  void output(std::string& target);
  /// -o with its own help, and no default.
  void output(std::string& target, const std::string& placeholder, const std::string& help,
              bool is_required);

  // The help has the details, and the reference and the man page add the fine print.
  Command& details(std::string text, Table table = {});
  Command& fine_print(std::string text, Table table = {});
  /// Commands after a prompt, and perhaps all that they print. A test runs them.
  void example(std::string lines) { transcript = std::move(lines); }

  // A name that is not there is a UsageError.
  [[nodiscard]] const Command& subcommand(const std::string& name) const;
  [[noreturn]] void refuse_option(const std::string& name) const;

  [[nodiscard]] std::string name() const { return path.substr(path.rfind(' ') + 1); }
  [[nodiscard]] std::string subcommand_names() const;
  [[nodiscard]] std::string help_hint() const { return "see `" + path + " --help`"; }

  std::string path;  ///< such as "totient key show"
  std::string summary;
  std::string job = "Commands";  ///< the heading under which its group lists it
  std::vector<Passage> passages = {};
  std::string transcript = {};
  std::vector<Argument> arguments = {};
  std::list<Command> subcommands = {};
  std::function<void(Context&)> action = {};
  /// A file there is asked about before the command runs.
  const std::string* output_path = nullptr;
  /// If this flag is set, the operands are a program's words, and must all follow `--`.
  const bool* takes_program = nullptr;
  /// Whether an operand may be any expression that begins with a minus, and not only a number.
  bool takes_expressions = false;
  /// Turns the quick self-check on by default, for a command in which a wrong product would give a
  /// file that nobody can open, a wrong key or a wrong verdict.
  bool is_self_checked = false;
};

}  // namespace totient::app
