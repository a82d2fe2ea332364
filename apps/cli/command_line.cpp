#include "cli/command_line.hpp"

#include <unistd.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <cctype>
#include <map>
#include <utility>

#include "base/argument_text.hpp"
#include "cli/global_options.hpp"

namespace totient::app {

using Arguments = std::vector<std::string>;

/// A command or a group of them, with what CLI11 does not keep.
struct CommandParser : CLI::App {
  using CLI::App::App;

  /// Declaring the options of every command would take a tenth of a short run, so each command's
  /// are declared on first use.
  CommandParser& declared() {
    if (declare) std::exchange(declare, nullptr)();
    return *this;
  }

  std::string path = "totient";
  HelpPage page;
  std::function<void()> declare;
  std::function<void(Context&)> action;
  std::map<std::string, std::vector<std::string_view>> suggestions;  ///< by an option's name
  Arguments* operand_list = nullptr;
  const std::string* output_path = nullptr;
  bool takes_expressions = false;
  bool is_self_checked = false;
};

namespace {

std::string help_hint(const CommandParser& command) { return "see `" + command.path + " --help`"; }

std::string command_names(const CLI::App& group) {
  Arguments names;
  for (const CLI::App* command : group.get_subcommands({})) names.push_back(command->get_name());
  return join(names);
}

CommandParser& subcommand(CommandParser& group, const std::string& word) {
  for (CLI::App* command : group.get_subcommands({})) {
    if (command->get_name() == word) return dynamic_cast<CommandParser&>(*command).declared();
  }
  throw UsageError("`" + group.path + ' ' + word + "` is not a command",
                   group.action ? help_hint(group) : "the choices are " + command_names(group));
}

// Null unless the command, or a group above it, has that option.
const CLI::Option* find_option(const CLI::App& command, const std::string& name) {
  const CLI::Option* const option = command.get_option_no_throw(name);
  const CLI::App* const group = command.get_parent();
  return option != nullptr || group == nullptr ? option : find_option(*group, name);
}

const CLI::Option& require_option(const CommandParser& command, const std::string& name) {
  if (const CLI::Option* const option = find_option(command, name)) return *option;
  throw UsageError(name + " is not an option of `" + command.path + '`', help_hint(command));
}

// An option may stand before its command's name, so any command of the group may have it.
const CLI::Option* find_in_group(CLI::App& group, const std::string& name) {
  const CLI::Option* option = find_option(dynamic_cast<CommandParser&>(group).declared(), name);
  for (CLI::App* command : group.get_subcommands({})) {
    if (option == nullptr) option = find_in_group(*command, name);
  }
  return option;
}

// In an expression a letter follows a minus only in a function's name, as in -gcd(4, 6).
bool is_option(std::string_view word, bool takes_expressions) {
  if (word.size() < 2 || word[0] != '-') return false;
  if (!takes_expressions) return word[1] < '0' || word[1] > '9';
  const std::string_view name = word.substr(0, word.find('='));
  const std::size_t dashes = name.find_first_not_of('-');
  return dashes <= 2 && std::isalpha(static_cast<unsigned char>(name[dashes])) != 0 &&
         name.find('(') == std::string_view::npos;
}

// The arguments, sorted into the command's words, its options and its operands.
struct Invocation {
  Invocation(CommandParser& root, const Arguments& arguments) : command(&root) {
    bool options_ended = false;
    for (auto word = arguments.begin(); word != arguments.end(); ++word) {
      if (!options_ended && *word == "--") {
        options_ended = true;
      } else if (!options_ended && is_option(*word, command->takes_expressions)) {
        if (take_option(*word) && word + 1 != arguments.end()) options.push_back(*++word);
      } else if (command->action) {
        // In a list, CLI11 would split a file named [a,b] in two.
        (command->operand_list != nullptr ? *command->operand_list : operands).push_back(*word);
      } else {
        command = &subcommand(*command, *word);
        path.push_back(*word);
      }
    }
    for (const std::string& name : option_names) require_option(*command, name);
  }

  // The result is true if the next word is the option's value.
  bool take_option(const std::string& word) {
    options.push_back(word);
    if (!word.starts_with("--")) {
      for (std::size_t at = 1; at < word.size(); ++at) {
        if (takes_value({'-', word[at]})) return at + 1 == word.size();
      }
      return false;
    }
    const std::string name = word.substr(0, word.find('='));
    const bool has_value = takes_value(name);
    if (word != name + '=') return has_value && word == name;
    // CLI11 would read `--output=` as `--output`, and so take the next word. With an unset shell
    // variable, that would make the input the output.
    if (!has_value) throw UsageError(name + " is not an option that takes an empty value");
    options.back() = name;
    options.emplace_back();
    return false;
  }

  bool takes_value(const std::string& name) {
    option_names.push_back(name);
    const CLI::Option* const option = find_in_group(*command, name);
    return (option != nullptr ? *option : require_option(*command, name)).get_items_expected_max() >
           0;
  }

  // CLI11 takes the words in reverse.
  [[nodiscard]] Arguments for_parser() const {
    Arguments words(operands.rbegin(), operands.rend());
    if (!words.empty()) words.emplace_back("--");
    words.insert(words.end(), options.rbegin(), options.rend());
    words.insert(words.end(), path.rbegin(), path.rend());
    return words;
  }

  CommandParser* command;
  Arguments path;
  Arguments options;
  Arguments option_names;
  Arguments operands;
};

void print(const std::string& text) {
  Descriptor::duplicate(STDOUT_FILENO, "standard output").write_all(bytes_of(text));
}

// No answer would let an input be replaced, so such a file is left for `Files` to refuse.
bool may_be_input_too(const std::string& output, const Arguments& arguments) {
  const auto is_output = [&](const std::string& word) {
    std::error_code ignored;
    return std::filesystem::equivalent(word, output, ignored);
  };
  return is_output("/dev/stdin") || std::ranges::count_if(arguments, is_output) > 1;
}

}  // namespace

Command Command::group(const std::string& name, const std::string& summary) {
  const auto command = std::make_shared<CommandParser>(summary, name);
  command->path = parser_->path + ' ' + name;
  command->page = {command->path, summary,
                   "The options in `totient --help` apply to every command."};
  command->fallthrough();
  parser_->require_subcommand(0, 1)->add_subcommand(command);
  parser_->page.add_command(name, summary);
  return Command(*command);
}

void Command::define(std::function<void(Command&)> declare, std::function<void(Context&)> action) {
  parser_->declare = [declare = std::move(declare), self = *this]() mutable { declare(self); };
  parser_->action = std::move(action);
}

void Command::add_help() {
  struct Request {
    Arguments words;
    std::string option;
  };
  const auto request = std::make_shared<Request>();
  const auto declare = [request](Command& command) {
    command.bind({"--values", "OPTION", "List the values that this option of the command takes"},
                 request->option);
    command.operands({"COMMAND", "", "Such as `key show`"}, request->words);
  };
  const auto answer = [request, root = parser_](Context& /*context*/) {
    CommandParser* command = root;
    for (const std::string& word : request->words) command = &subcommand(*command, word);
    if (request->option.empty()) return print(command->page.text());
    const std::string name = (request->option.starts_with('-') ? "" : "--") + request->option;
    require_option(*command, name);
    std::string text;
    for (const std::string_view value :
         (command->suggestions.contains(name) ? command : root)->suggestions[name])
      text.append(value).push_back('\n');
    print(text);
  };
  group("help", "Print a command's help").define(declare, answer);
}

void Command::suggest(const std::string& name, const std::vector<std::string_view>& values) {
  parser_->suggestions[name] = values;
}

void Command::flag(const std::string& names, const std::string& help, bool& target) {
  parser_->page.add({names, "", help});
  parser_->add_flag(names, target);
}

void Command::toggle(const Argument& on, const Argument& off, bool& target) {
  parser_->page.add(on);
  parser_->page.add(off);
  parser_->add_flag(on.names + ",!" + off.names, target)->take_last();
}

void Command::flag(const std::string& name, const std::string& implied, const std::string& help,
                   std::optional<std::string>& target) {
  parser_->page.add({name, "", help});
  parser_->add_flag(name)->each([&target, implied](const std::string& value) {
    target = value == "true" ? implied : value;  // what CLI11 gives a flag with no value
  });
}

void Command::bind_each(const Argument& argument, bool repeats,
                        const std::function<void(const std::string&)>& take) {
  const auto take_all = [take](const CLI::results_t& values) {
    std::ranges::for_each(values, take);
    return true;
  };
  parser_->page.add(argument, repeats);
  CLI::Option& option = *parser_->add_option(argument.names, CLI::callback_t(take_all));
  option.type_name(argument.placeholder)->required(argument.required);
  if (repeats) option.take_all();
}

void Command::bind(const Argument& argument, std::string& target) {
  bind_each(argument, false, [&target, names = argument.names](const std::string& value) {
    if (value.empty()) throw CLI::ValidationError(names, "the value is empty");
    target = value;
  });
}

void Command::bind(const Argument& argument, std::optional<std::string>& target) {
  bind_each(argument, false, [&target](const std::string& value) { target = value; });
}

void Command::bind(const Argument& argument, std::optional<std::size_t>& target) {
  bind_each(argument, false, [&target, names = argument.names](const std::string& value) {
    target = parse_count(value);
    if (!target) throw CLI::ValidationError(names, value + " is not a whole number in range");
  });
}

void Command::bind(const Argument& argument, std::vector<std::string>& target) {
  bind_each(argument, true, [&target](const std::string& value) { target.push_back(value); });
}

void Command::operands(const Argument& argument, std::vector<std::string>& target) {
  parser_->page.add(argument, true);
  parser_->operand_list = &target;
}

void Command::expressions(const Argument& argument, std::vector<std::string>& target) {
  operands(argument, target);
  parser_->takes_expressions = true;
}

void Command::details(const std::string& text) { parser_->page.add_details(text); }

void Command::choice(const Argument& argument, const std::vector<std::string_view>& choices,
                     std::string& target) {
  suggest(argument.names, choices);
  Argument described = argument;
  described.help += ": " + join(choices) + (target.empty() ? "" : " (default " + target + ")");
  bind_each(described, false, [&target, choices, names = argument.names](const std::string& value) {
    if (std::ranges::find(choices, value) == choices.end()) {
      throw CLI::ValidationError(names, value + " is not one of " + join(choices));
    }
    target = value;
  });
}

void Command::input(std::string& path) {
  path = standard_stream;
  bind({"IN", "", "The file to read (default: standard input)"}, path);
}

void Command::output(std::string& path) {
  path = standard_stream;
  output(path, "OUT", "The file to write (default: standard output)", false);
}

void Command::output(std::string& path, const std::string& placeholder, const std::string& help,
                     bool is_required) {
  bind({"-o,--output", placeholder, help, is_required}, path);
  parser_->output_path = &path;
}

void Command::self_check_by_default() { parser_->is_self_checked = true; }

void run_command_line(const Arguments& arguments, void (*declare)(Command&)) {
  CommandParser app("", "totient");
  app.set_version_flag("--version", "totient " TOTIENT_VERSION);
  app.page = {"totient", "An RSA and Diffie-Hellman toolkit",
              "Exit status: 0 done, 1 the input is wrong or does not verify, 2 wrong usage,\n"
              "3 an arithmetic fault was caught."};
  app.page.add({"--version", "", "Print the version and exit"});
  GlobalOptions options;
  Command root(app);
  declare_global_options(root, options);
  declare(root);
  root.add_help();

  const Invocation invocation(app, arguments);
  const CommandParser& command = *invocation.command;
  try {
    app.parse(invocation.for_parser());
  } catch (const CLI::CallForHelp&) {
    return print(command.page.text());
  } catch (const CLI::CallForVersion& version) {
    return print(version.what() + std::string("\n"));
  } catch (const CLI::ParseError& error) {
    throw UsageError(error.what(), help_hint(command));
  }
  if (!command.action) {
    throw UsageError("a command is needed: one of " + command_names(command), help_hint(command));
  }
  options.arithmetic.is_checked_by_default = command.is_self_checked;
  Context context(options);
  const std::string* const output = command.output_path;
  if (output != nullptr && !may_be_input_too(*output, arguments))
    context.files.ask_to_replace(*output);
  const auto report_self_check = [&] {
    if (!options.quiet) context.arithmetic.report_self_check();
  };
  try {
    command.action(context);
  } catch (const NegativeVerdict&) {
    report_self_check();
    throw;
  }
  report_self_check();
}

}  // namespace totient::app
