#include "cli/command_line.hpp"

#include <unistd.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <cctype>
#include <map>
#include <set>
#include <utility>

#include "base/argument_text.hpp"
#include "base/self_check_modes.hpp"

namespace totient::app {

struct CommandLine {
  std::map<const CLI::App*, std::function<void()>> declarations;
  std::map<const CLI::App*, std::function<void(Context&)>> actions;
  std::map<const CLI::App*, HelpPage> help_pages;
  /// Each name of each option, with the values that are known for it.
  std::map<const CLI::App*, std::map<std::string, std::vector<std::string_view>>> options;
  std::set<std::string> options_with_values;
  std::map<const CLI::App*, std::vector<std::string>*> operand_lists;
  std::map<const CLI::App*, const std::string*> output_paths;
  std::set<const CLI::App*> self_checked;
};

namespace {

using Arguments = std::vector<std::string>;

// Also true of a cluster such as -ao, whose last letter takes the value.
bool next_is_value(const CommandLine& line, const std::string& option) {
  if (option.starts_with("--")) return line.options_with_values.contains(option);
  const auto letter = std::find_if(option.begin() + 1, option.end(), [&](char c) {
    return line.options_with_values.contains({'-', c});
  });
  return letter == option.end() - 1;
}

std::vector<std::string> command_names(const CLI::App& group) {
  std::vector<std::string> names;
  for (const CLI::App* command : group.get_subcommands({})) names.push_back(command->get_name());
  return names;
}

std::string path_of(const CLI::App& command) {
  std::string path = command.get_name();
  for (const CLI::App* up = command.get_parent(); up != nullptr; up = up->get_parent()) {
    path.insert(0, up->get_name() + ' ');
  }
  return path;
}

std::string help_hint(const CLI::App& command) { return "see `" + path_of(command) + " --help`"; }

const CLI::App& subcommand(const CLI::App& group, const std::string& word) {
  const std::vector<std::string> names = command_names(group);
  if (std::ranges::find(names, word) != names.end()) return *group.get_subcommand(word);
  throw UsageError("`" + path_of(group) + ' ' + word + "` is not a command",
                   names.empty() ? help_hint(group) : "the choices are " + join(names));
}

UsageError unknown_option(const CLI::App& command, const std::string& option) {
  return UsageError(option + " is not an option of `" + path_of(command) + '`', help_hint(command));
}

// Null unless it is an option of that command, or of one above it.
const std::vector<std::string_view>* values_of(const CommandLine& line, const CLI::App* command,
                                               const std::string& option) {
  for (; command != nullptr; command = command->get_parent()) {
    const auto own = line.options.find(command);
    if (own != line.options.end() && own->second.contains(option)) return &own->second.at(option);
  }
  return nullptr;
}

// After its dashes an option has a letter. An expression has one there only as a function's name.
bool is_option(std::string_view word) {
  const std::string_view name = word.substr(0, word.find('='));
  const std::size_t dashes = name.find_first_not_of('-');
  return (dashes == 1 || dashes == 2) &&
         std::isalpha(static_cast<unsigned char>(name[dashes])) != 0 &&
         name.find('(') == std::string_view::npos;
}

// Reads the words once, to spare CLI11 what it gets wrong.
class Invocation {
 public:
  Invocation(const CommandLine& line, const CLI::App& root, const Arguments& arguments)
      : line_(&line), command_(&root) {
    bool options_ended = false;
    for (auto word = arguments.begin(); word != arguments.end(); ++word) {
      if (*word == "--" && !options_ended) {
        options_ended = true;
        if (operand_list() == nullptr) rest_.push_back(*word);
      } else if (options_ended || !looks_like_option(*word)) {
        take_word(*word);
      } else if (take_option(*word) && word + 1 != arguments.end()) {
        rest_.push_back(*++word);
      }
    }
    refuse_options_unless(
        [&](const std::string& name) { return values_of(line, command_, name) != nullptr; });
  }

  [[nodiscard]] const CLI::App& command() const { return *command_; }

  /// The command's words come first, so that any option may have stood before them. CLI11 wants
  /// them all in reverse.
  [[nodiscard]] Arguments for_parser() const {
    Arguments words(rest_.rbegin(), rest_.rend());
    words.insert(words.end(), path_.rbegin(), path_.rend());
    return words;
  }

 private:
  [[nodiscard]] Arguments* operand_list() const {
    const auto found = line_->operand_lists.find(command_);
    return found == line_->operand_lists.end() ? nullptr : found->second;
  }

  // CLI11 would take an operand such as -gcd(4, 6) for an option, so it never sees such a list.
  [[nodiscard]] bool looks_like_option(const std::string& word) const {
    return operand_list() != nullptr ? is_option(word) : word.size() > 1 && word.starts_with('-');
  }

  void take_word(const std::string& word) {
    if (Arguments* const operands = operand_list()) return operands->push_back(word);
    if (line_->actions.contains(command_)) return rest_.push_back(word);
    // The word may be the value of an option that no command has.
    refuse_options_unless([&](const std::string& name) {
      return std::ranges::any_of(line_->options,
                                 [&](const auto& own) { return own.second.contains(name); });
    });
    command_ = &subcommand(*command_, word);
    path_.push_back(word);
  }

  // Returns whether the next word is its value. CLI11 would read `--output=` as `--output`, and so
  // take the next word. With an unset shell variable, that would make the input the output.
  bool take_option(const std::string& word) {
    note_names(word);
    if (!word.starts_with("--") || word.find('=') != word.size() - 1) {
      rest_.push_back(word);
      return next_is_value(*line_, word);
    }
    const std::string name = word.substr(0, word.size() - 1);
    if (!next_is_value(*line_, name))
      throw UsageError(name + " is not an option that takes an empty value");
    rest_.insert(rest_.end(), {name, ""});
    return false;
  }

  void note_names(const std::string& word) {
    if (!is_option(word)) return;  // a negative number
    if (word.starts_with("--")) return options_.push_back(word.substr(0, word.find('=')));
    for (const char letter : word.substr(1)) {
      options_.push_back({'-', letter});
      if (line_->options_with_values.contains(options_.back())) break;
    }
  }

  // CLI11 would blame the good words after it too.
  template <class IsKnown>
  void refuse_options_unless(IsKnown is_known) const {
    if (std::ranges::count(options_, "--help") + std::ranges::count(options_, "-h") != 0) return;
    const auto unknown = std::ranges::find_if_not(options_, is_known);
    if (unknown != options_.end()) throw unknown_option(*command_, *unknown);
  }

  const CommandLine* line_;
  const CLI::App* command_;
  Arguments options_;
  Arguments path_;
  Arguments rest_;
};

std::vector<std::string_view> self_check_choices() {
  std::vector<std::string_view> choices(self_check_names.begin(), self_check_names.end());
  choices.push_back(no_self_check);
  return choices;
}

void declare_global_options(Command& root, GlobalOptions& options) {
  root.bind({"--kernel", "NAME", "auto, " + join(big::kernel_names()) + "; or set TOTIENT_KERNEL"},
            options.arithmetic.kernel);
  root.flag("--self-check", "full",
            "Check every product: =full (the default) by the digit oracle, =quick modulo a secret "
            "prime, =tree with no multiply instruction (slow, and not constant-time), =sample for "
            "a few, or =off; or set TOTIENT_SELF_CHECK",
            options.arithmetic.self_check);
  std::vector<std::string_view> kernels = big::kernel_names();
  kernels.insert(kernels.begin(), "auto");
  root.suggest("--kernel", kernels);
  root.suggest("--self-check", self_check_choices());
  root.bind({"--threads", "N", "The most threads to use (default: the usable cores)"},
            options.arithmetic.threads);
  root.bind({"--passphrase-file", "F", "Read the passphrase from F's first line"},
            options.passphrase.file);
  root.bind({"--passphrase-env", "NAME", "Or from this variable; otherwise it is typed"},
            options.passphrase.variable);
  root.bind({"--kid", "ID", "Choose this key from a JWK set, or name a JWK that is written"},
            options.kid);
  root.flag("-q,--quiet", "Print no notes or progress, but every warning", options.quiet);
  root.flag("-f,--force", "Replace an existing file", options.force);
  root.flag("--allow-weak", "Accept keys that are breakable, or below 2048 bits",
            options.allow_weak);
}

// Declaring the options of every command would take a tenth of a short run. They are needed only to
// tell the command's words from the values of options that stand before them.
void declare_options(const CommandLine& line, const CLI::App& root, const Arguments& arguments) {
  const CLI::App* command = &root;
  for (const std::string& word : arguments) {
    if (std::ranges::count(command_names(*command), word) == 0) break;
    command = command->get_subcommand(word);
  }
  if (line.declarations.contains(command)) return line.declarations.at(command)();
  for (const auto& [each, declare] : line.declarations) declare();
}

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
  app_->require_subcommand(0, 1);
  CLI::App& command = *app_->add_subcommand(name, summary);
  line_->help_pages[app_].add_command(name, summary);
  line_->help_pages[&command] = {path_of(command), summary,
                                 "The options in `totient --help` apply to every command."};
  return {*line_, command};
}

void Command::define(std::function<void(Command&)> declare, std::function<void(Context&)> action) {
  line_->declarations[app_] = [declare = std::move(declare), self = *this]() mutable {
    if (declare) std::exchange(declare, nullptr)(self);
  };
  line_->actions[app_] = std::move(action);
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
  const auto answer = [request, line = line_, root = app_](Context& /*context*/) {
    const CLI::App* command = root;
    for (const std::string& word : request->words) command = &subcommand(*command, word);
    if (line->declarations.contains(command)) line->declarations.at(command)();
    if (request->option.empty()) return print(line->help_pages[command].text());
    const std::string option = (request->option.starts_with('-') ? "" : "--") + request->option;
    const std::vector<std::string_view>* values = values_of(*line, command, option);
    if (values == nullptr) throw unknown_option(*command, option);
    std::string text;
    for (const std::string_view value : *values) text.append(value).push_back('\n');
    print(text);
  };
  group("help", "Print a command's help").define(declare, answer);
}

void Command::remember(const CLI::Option& option) {
  for (const std::string& name : option.get_snames()) line_->options[app_]["-" + name];
  for (const std::string& name : option.get_lnames()) line_->options[app_]["--" + name];
}

void Command::suggest(const std::string& name, const std::vector<std::string_view>& values) {
  line_->options[app_][name] = values;
}

void Command::flag(const std::string& names, const std::string& help, bool& target) {
  line_->help_pages[app_].add({names, "", help});
  remember(*app_->add_flag(names, target));
}

void Command::toggle(const Argument& on, const Argument& off, bool& target) {
  line_->help_pages[app_].add(on);
  line_->help_pages[app_].add(off);
  remember(*app_->add_flag(on.names + ",!" + off.names, target)->take_last());
}

void Command::flag(const std::string& name, const std::string& implied, const std::string& help,
                   std::optional<std::string>& target) {
  line_->help_pages[app_].add({name, "", help});
  suggest(name, {});
  app_->add_flag(name)->each([&target, implied](const std::string& value) {
    target = value == "true" ? implied : value;  // what CLI11 gives a flag with no value
  });
}

void Command::bind_each(const Argument& argument, bool repeats,
                        const std::function<void(const std::string&)>& take) {
  const auto take_all = [take](const CLI::results_t& values) {
    std::ranges::for_each(values, take);
    return true;
  };
  line_->help_pages[app_].add(argument, repeats);
  CLI::Option& option = *app_->add_option(argument.names, CLI::callback_t(take_all));
  remember(option);
  option.type_name(argument.placeholder)->required(argument.required);
  if (repeats) option.multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  if (repeats && option.get_positional()) option.expected(0, -1)->allow_extra_args();
  for (const std::string& name : option.get_snames()) line_->options_with_values.insert("-" + name);
  for (const std::string& name : option.get_lnames())
    line_->options_with_values.insert("--" + name);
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
  bind(argument, target);
  line_->operand_lists[app_] = &target;
}

void Command::details(const std::string& text) { line_->help_pages[app_].add_details(text); }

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
  line_->output_paths[app_] = &path;
}

void Command::self_check_by_default() { line_->self_checked.insert(app_); }

std::optional<std::string> hint_for_spaced_mode(const Arguments& arguments) {
  const auto options_end = std::ranges::find(arguments, "--");
  const auto flag =
      std::adjacent_find(arguments.begin(), options_end, [](const auto& word, const auto& next) {
        return word == "--self-check" && std::ranges::count(self_check_choices(), next) != 0;
      });
  if (flag == options_end) return std::nullopt;
  return "if `" + flag[1] + "` is the mode, write --self-check=" + flag[1] + ", with no space";
}

void run_command_line(const Arguments& arguments, void (*declare)(Command&)) {
  CLI::App app("", "totient");
  app.fallthrough();
  app.set_version_flag("--version", "totient " TOTIENT_VERSION);
  CommandLine line;
  line.help_pages[&app] = {
      "totient", "An RSA and Diffie-Hellman toolkit",
      "Exit status: 0 done, 1 the input is wrong or does not verify, 2 wrong usage,\n"
      "3 an arithmetic fault was caught."};
  line.help_pages[&app].add({"--version", "", "Print the version and exit"});
  GlobalOptions options;
  Command root(line, app);
  declare_global_options(root, options);
  root.suggest("--version", {});
  declare(root);
  root.add_help();
  declare_options(line, app, arguments);

  const Invocation invocation(line, app, arguments);
  const CLI::App& command = invocation.command();
  try {
    app.parse(invocation.for_parser());
  } catch (const CLI::CallForHelp&) {
    return print(line.help_pages[&command].text());
  } catch (const CLI::CallForVersion& version) {
    return print(version.what() + std::string("\n"));
  } catch (const CLI::ParseError& error) {
    throw UsageError(error.what(), help_hint(command));
  }
  if (!line.actions.contains(&command)) {
    throw UsageError("a command is needed: one of " + join(command_names(command)),
                     help_hint(command));
  }
  options.arithmetic.is_checked_by_default = line.self_checked.contains(&command);
  Context context(options);
  const std::string* const output = line.output_paths[&command];
  if (output != nullptr && !may_be_input_too(*output, arguments))
    context.files.ask_to_replace(*output);
  const auto report_self_check = [&] {
    if (!options.quiet) context.arithmetic.report_self_check();
  };
  try {
    line.actions[&command](context);
  } catch (const NegativeVerdict&) {
    report_self_check();
    throw;
  }
  report_self_check();
}

}  // namespace totient::app
