#include "cli/command.hpp"

#include <algorithm>

#include "base/argument_text.hpp"

namespace totient::app {

Command& Command::group(const std::string& name, const std::string& its_summary) {
  return subcommands.emplace_back(Command{path + ' ' + name, its_summary});
}

void Command::declare(Argument argument, Argument::Take take) {
  argument.take = std::move(take);
  arguments.push_back(std::move(argument));
}

void Command::flag(const std::string& names, const std::string& help, bool& target, bool value) {
  declare({names, "", help}, [&target, value](const std::string& text) {
    if (text != "true") throw UsageError("it takes no value");
    target = value;
  });
}

void Command::bind(Argument argument, std::string& target) {
  declare(std::move(argument), [&target](const std::string& value) {
    if (value.empty()) throw UsageError("the value is empty");
    target = value;
  });
}

void Command::bind(Argument argument, std::optional<std::string>& target) {
  declare(std::move(argument), [&target](const std::string& value) { target = value; });
}

void Command::bind(Argument argument, std::optional<std::size_t>& target) {
  declare(std::move(argument), [&target](const std::string& value) {
    target = parse_count(value);
    if (!target) throw UsageError(value + " is not a whole number in range");
  });
}

void Command::bind(Argument argument, std::vector<std::string>& target) {
  argument.repeats = true;
  declare(std::move(argument), [&target](const std::string& value) { target.push_back(value); });
}

void Command::choice(Argument argument, const std::vector<std::string_view>& choices,
                     std::string& target) {
  argument.suggestions = choices;
  argument.help +=
      (target.empty() ? "" : " (default " + target + ")") + ". One of " + join(choices);
  declare(std::move(argument), [&target, choices](const std::string& value) {
    if (std::ranges::count(choices, value) == 0)
      throw UsageError(value + " is not one of " + join(choices));
    target = value;
  });
}

void Command::input(std::string& target) {
  target = standard_stream;
  bind({"IN", "", "The file to read (default: standard input)"}, target);
}

void Command::output(std::string& target) {
  target = standard_stream;
  output(target, "OUT", "The file to write (default: standard output)", false);
}

void Command::output(std::string& target, const std::string& placeholder, const std::string& help,
                     bool is_required) {
  bind({"-o,--output", placeholder, help, is_required}, target);
  output_path = &target;
}

Command& Command::details(std::string text, Table table) {
  passages.push_back({std::move(text), std::move(table)});
  return *this;
}

Command& Command::fine_print(std::string text, Table table) {
  passages.push_back({std::move(text), std::move(table), false});
  return *this;
}

const Command& Command::subcommand(const std::string& name) const {
  const auto found = std::ranges::find(subcommands, name, &Command::name);
  if (found != subcommands.end()) return *found;
  throw UsageError("`" + path + ' ' + name + "` is not a command",
                   action ? help_hint() : "the choices are " + subcommand_names());
}

void Command::refuse_option(const std::string& name) const {
  throw UsageError(name + " is not an option of `" + path + '`', help_hint());
}

std::string Command::subcommand_names() const {
  std::vector<std::string> names;
  for (const Command& command : subcommands) names.push_back(command.name());
  return join(names);
}

}  // namespace totient::app
