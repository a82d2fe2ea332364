#include "commands/help.hpp"

#include <algorithm>
#include <utility>

#include "commands/commands.hpp"

namespace totient::app {
namespace {

// Starts with `line`, and indents the later lines by as much.
std::string wrapped(std::string line, std::string_view text) {
  const std::size_t indent = line.size();
  const std::size_t room = 79 - indent;
  while (text.size() > room) {
    const std::size_t space = std::min(text.rfind(' ', room), text.find(' ', room));
    if (space == std::string_view::npos) break;
    line.append(text.substr(0, space)).append("\n").append(indent, ' ');
    text.remove_prefix(space + 1);
  }
  return line.append(text) + '\n';
}

// The meanings start in one column, and below a term that is too long for it.
std::string help_rows(const Table& table, std::size_t column = 26) {
  std::string text;
  for (std::size_t i = 1; i < table.size(); ++i) {
    std::string term = "  " + table[i].first;
    std::erase(term, '`');
    if (term.size() + 2 > column) text += std::exchange(term, "") + '\n';
    term.resize(column, ' ');
    text += wrapped(term, table[i].second);
  }
  return text;
}

std::string help_section(const std::string& heading, const Table& table, std::size_t column = 26) {
  return table.size() < 2 ? "" : heading + ":\n" + help_rows(table, column) + '\n';
}

std::string label_of(const Argument& argument) {
  if (!argument.is_option()) return argument.names + (argument.repeats ? "..." : "");
  std::string label = argument.names;
  if (const std::size_t comma = label.find(','); comma != std::string::npos)
    label.insert(comma + 1, " ");
  if (!argument.placeholder.empty()) return label + ' ' + argument.placeholder;
  return label + (argument.suggestions.empty() ? "" : "[=MODE]");
}

struct Help {
  const Command* root;
  std::string option = {};
  std::vector<std::string> words = {};

  void declare(Command& command) {
    command.bind({"--values", "OPTION", "List the values that this option of the command takes"},
                 option);
    command.bind({"COMMAND", "", "Such as `key show`"}, words);
  }

  [[nodiscard]] std::string values(const Command& command) const {
    const std::string name = (option.starts_with('-') ? "" : "--") + option;
    for (const Command* owner : {&command, root}) {
      const auto found = std::ranges::find_if(owner->arguments, [&](const Argument& each) {
        return each.name() == name || each.names.starts_with(name + ',');
      });
      if (found == owner->arguments.end()) continue;
      std::string text;
      for (const std::string_view value : found->suggestions) text.append(value).push_back('\n');
      return text;
    }
    command.refuse_option(name);
  }

  void run(Context& context) const {
    const Command* command = root;
    for (const std::string& word : words) command = &command->subcommand(word);
    context.print(option.empty() ? help_page(*command) : values(*command));
  }
};

}  // namespace

std::string synopsis(const Command& command) {
  std::string options;
  std::string operands = command.action ? "" : " COMMAND";
  for (const Argument& argument : command.arguments) {
    if (!argument.is_option()) {
      const std::string name = argument.required ? argument.names : '[' + argument.names + ']';
      operands += ' ' + name + (argument.repeats ? "..." : "");
    } else if (argument.required) {
      options +=
          ' ' + argument.names.substr(0, argument.names.find(',')) + ' ' + argument.placeholder;
    }
  }
  return command.path + options + " [OPTIONS]" + operands;
}

Table argument_table(const Command& command) {
  std::vector<Argument> arguments = command.arguments;
  std::ranges::stable_sort(arguments, {}, &Argument::is_option);
  Table table{{"Argument", "Meaning"}};
  for (const Argument& argument : arguments) {
    const bool may_repeat = argument.is_option() && argument.repeats;
    table.emplace_back('`' + label_of(argument) + '`',
                       argument.help + (may_repeat ? "; repeat for more" : ""));
  }
  return table;
}

std::string indented(std::string_view lines, std::size_t depth) {
  std::string text;
  for (const char c : lines) {
    if (text.empty() || text.back() == '\n') text.append(depth, ' ');
    text += c;
  }
  return text;
}

std::string help_page(const Command& command) {
  const bool is_root = command.path == "totient";
  std::string page = command.summary + "\nUsage: " + synopsis(command) + "\n\n";
  for (auto each = command.subcommands.begin(); each != command.subcommands.end();) {
    const std::string& job = each->job;
    Table commands{{"Command", "Summary"}};
    for (; each != command.subcommands.end() && each->job == job; ++each)
      commands.emplace_back(each->name(), each->summary);
    page += help_section(job, commands, 14);
  }
  page +=
      help_section(is_root ? "Options for every command" : "Arguments", argument_table(command));
  for (const Passage& passage : command.passages) {
    if (passage.is_in_help) page += wrapped("", passage.text) + help_rows(passage.table) + '\n';
  }
  page +=
      is_root
          ? help_section("Exit status", exit_statuses(), 5)
          : "`totient --help` has the options for every command, and `man totient` has more.\n\n";
  return page + "Example:\n" + indented(command.transcript, 2);
}

void add_help(Command& root) {
  root.add("help", "Print a command's help", Help{&root})
      .example(
          "$ totient help --values --format encrypt\n"
          "age\n"
          "cms\n"
          "smime\n");
}

}  // namespace totient::app
