// Declares commands and their options. CLI11 does the parsing behind this header, so that only one
// file pays for compiling it.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "cli/context.hpp"
#include "cli/help.hpp"

namespace totient::app {

struct CommandParser;

class Command {
 public:
  /// A command that only groups others.
  Command group(const std::string& name, const std::string& summary);

  /// `Options::declare(Command&)` binds its fields, and `Options::run(Context&)` acts on them.
  template <class Options>
  void add(const std::string& name, const std::string& summary) {
    const auto options = std::make_shared<Options>();
    group(name, summary)
        .define([options](Command& command) { options->declare(command); },
                [options](Context& context) { options->run(context); });
  }

  void flag(const std::string& names, const std::string& help, bool& target);
  /// Two names for one switch, of which the last that is given counts.
  void toggle(const Argument& on, const Argument& off, bool& target);
  /// `--name` alone means `--name=implied`, and never takes the next word.
  void flag(const std::string& name, const std::string& implied, const std::string& help,
            std::optional<std::string>& target);
  void bind(const Argument& argument, std::string& target);
  void bind(const Argument& argument, std::optional<std::string>& target);
  void bind(const Argument& argument, std::optional<std::size_t>& target);
  /// An option that may be given many times.
  void bind(const Argument& argument, std::vector<std::string>& target);
  /// Any number of operands. A negative number is one of them, and not an option.
  void operands(const Argument& argument, std::vector<std::string>& target);
  /// The same, where an operand may be any expression that begins with a minus.
  void expressions(const Argument& argument, std::vector<std::string>& target);
  /// `target` holds the default.
  void choice(const Argument& argument, const std::vector<std::string_view>& choices,
              std::string& target);

  /// The values that completion offers for an option which is no `choice`.
  void suggest(const std::string& name, const std::vector<std::string_view>& values);
  /// Adds a paragraph to the command's help.
  void details(const std::string& text);

  // The operand and the option that most commands share.
  void input(std::string& path);
  void output(std::string& path);
  /// -o with its own help, and no default. A file there is asked about before the command runs.
  void output(std::string& path, const std::string& placeholder, const std::string& help,
              bool is_required);

  /// Turns the quick self-check on by default, for a command in which a wrong product would give a
  /// file that nobody can open, a wrong key or a wrong verdict.
  void self_check_by_default();

 private:
  friend void run_command_line(const std::vector<std::string>& arguments,
                               void (*declare)(Command&));

  void add_help();
  explicit Command(CommandParser& parser) : parser_(&parser) {}
  void bind_each(const Argument& argument, bool repeats,
                 const std::function<void(const std::string&)>& take);
  void define(std::function<void(Command&)> declare, std::function<void(Context&)> action);

  CommandParser* parser_;
};

/// Runs the command that the arguments name, or prints the help that they ask for.
void run_command_line(const std::vector<std::string>& arguments, void (*declare)(Command&));

}  // namespace totient::app
