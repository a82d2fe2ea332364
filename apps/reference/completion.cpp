// Completion for bash and zsh. Each script holds all that it offers, and runs no program.
#include <algorithm>
#include <set>

#include "base/argument_text.hpp"
#include "reference/reference.hpp"

namespace totient::app {
namespace {

bool takes_file(const Argument& argument) {
  static const std::set<std::string_view> other_values{
      "",          "ADDRESS", "B",  "BITS",   "CODE", "COMMAND", "EXPRESSION", "HEX",
      "HOST:PORT", "I..J",    "ID", "N",      "NAME", "NUMBERS", "OPTION",     "P",
      "PEER",      "R",       "S",  "SENDER", "TEXT", "TYPE",    "X"};
  return !other_values.contains(argument.is_option() ? argument.placeholder : argument.names);
}

std::vector<std::string> spellings_of(const Argument& option) {
  if (option.names == option.name()) return {option.names};
  return {option.names.substr(0, option.names.find(',')), option.name()};
}

template <class Words>
std::string spaced(const Words& words) {
  return join(words, " ");
}

std::string bash_offer(const Argument& argument) {
  if (takes_file(argument)) return "files=yes ";
  return argument.suggestions.empty() ? ""
                                      : "words=" + shell_word(spaced(argument.suggestions)) + ' ';
}

// The root's options apply whatever the command is.
std::string bash_cases(const Command& command) {
  const auto pattern = [&](const std::string& rest) {
    return shell_word(command.path + ':' + rest);
  };
  const auto option_pattern = [&](const std::string& name) {
    return command.path == "totient" ? "*:" + name : pattern(name);
  };
  std::vector<std::string> names;
  for (const Command& each : command.subcommands) names.push_back(each.name());
  std::string operands = names.empty() ? "" : "words=" + shell_word(spaced(names)) + ' ';
  std::vector<std::string> options;
  std::string values;
  for (const Argument& argument : command.arguments) {
    if (!argument.is_option()) {
      operands += bash_offer(argument);
      continue;
    }
    options.push_back(argument.name());
    const bool is_flag = argument.placeholder.empty();
    if (is_flag && argument.suggestions.empty()) continue;
    std::string patterns;
    for (const std::string& name : spellings_of(argument))
      patterns += (patterns.empty() ? "" : " | ") + option_pattern(is_flag ? name + '=' : name);
    values += "    " + patterns + ") " + bash_offer(argument) + ";;\n";
  }
  return "    " + pattern("") + ") " + operands + ";;\n    " + pattern("-") +
         ") words=" + shell_word(spaced(options)) + " ;;\n" + values;
}

constexpr const char* bash_function = R"sh(
_totient() {
  local command=totient current=$2 words files word option='' is_help='' has_ended='' i
  for ((i = 1; i < COMP_CWORD; ++i)); do
    word=${COMP_WORDS[i]}
    if [[ $word == = ]]; then # bash makes three words of --name=value
      option=${COMP_WORDS[i - 1]}=
    elif [[ -n $option || -n $has_ended ]]; then
      option=
    elif [[ $word == -- ]]; then
      has_ended=yes
    elif [[ $word == -?* ]]; then
      if _totient_offer "$command:$word"; then option=$word; fi
    elif [[ "$command $word" == 'totient help' ]]; then
      is_help=yes
    elif _totient_offer "$command $word:"; then
      command+=" $word"
    fi
  done
  if [[ ${COMP_WORDS[COMP_CWORD]} == = ]]; then option=${COMP_WORDS[COMP_CWORD - 1]}=; fi

  if [[ -n $option ]]; then
    _totient_offer "$command:$option" || _totient_offer "$command:${option%=}"
  elif [[ $current == -* && -z $has_ended ]]; then
    if [[ -n $is_help ]]; then command='totient help'; fi
    _totient_offer totient:-
    local global=$words
    _totient_offer "$command:-"
    words+=" $global"
  else
    _totient_offer "$command:"
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
  if [[ -n $files ]]; then compopt -o default; fi
}

complete -F _totient totient
)sh";

// The first clause, since zsh gives a description one line.
std::string zsh_description(const std::string& help) {
  const std::size_t end = std::min({help.find(". "), help.find("; "), help.find(" (default")});
  return with_backslashes(with_each(help.substr(0, end), '`', ""), "[]:");
}

std::string zsh_value(const std::string& name, const Argument& argument) {
  const std::string head = ':' + with_backslashes(name, ":") + ':';
  if (name == "COMMAND") return head + "_totient_help_topic";
  if (takes_file(argument)) return head + "_files";
  return head + (argument.suggestions.empty() ? " " : '(' + spaced(argument.suggestions) + ')');
}

// In the language of _arguments, where "=-" joins a value by an equals sign alone.
std::string zsh_option(const Argument& option, const std::string& name) {
  const std::string head = (option.repeats ? "*" : '(' + spaced(spellings_of(option)) + ')') + name;
  const std::string description = '[' + zsh_description(option.help) + ']';
  if (!option.placeholder.empty())
    return head + (name.size() == 2 ? '+' : '=') + description +
           zsh_value(option.placeholder, option);
  if (option.suggestions.empty()) return head + description;
  return head + "=-" + description + ':' + zsh_value("MODE", option);
}

std::vector<std::string> zsh_arguments(const Command& command) {
  std::vector<std::string> specifications;
  for (const Argument& argument : command.arguments) {
    if (!argument.is_option()) {
      specifications.emplace_back(argument.repeats ? "*" : "")
          .append(zsh_value(argument.names, argument));
      continue;
    }
    for (const std::string& name : spellings_of(argument))
      specifications.push_back(zsh_option(argument, name));
  }
  return specifications;
}

std::vector<std::string> zsh_subcommands(const Command& group) {
  std::vector<std::string> described;
  for (const Command& each : group.subcommands)
    described.push_back(each.name() + ':' + each.summary);
  return described;
}

std::string zsh_array(const std::string& name, const std::vector<std::string>& items) {
  std::string text = name + "=(\n";
  for (const std::string& item : items) text += "      " + shell_word(item) + '\n';
  return text + "    )";
}

constexpr const char* zsh_functions = R"sh(
_totient_help_topic() {
  local -a commands arguments
  _totient_declare "${(j: :)${(s: :):-totient $line[1,-2]}}"
  _describe command commands
}

# _totient_complete COMMAND: $words starts at the last word of its name.
_totient_complete() {
  local -a commands arguments global_options line state state_descr
  local -A opt_args
  local context
  _totient_declare "$1" || return
  if (( $#commands )); then
    _arguments -s -S $global_options '(-): :->name' '(-)*:: :->rest' && return
    case $state in
      name) _describe command commands ;;
      rest) _totient_complete "$1 $line[1]" ;;
    esac
  else
    _arguments -s -S $arguments $global_options
  fi
}

_totient_complete totient
)sh";

}  // namespace

std::string bash_completion(const Command& root) {
  std::string cases;
  for (const Command* command : all_commands(root)) cases += bash_cases(*command);
  return std::string("# shellcheck shell=bash\n# ") + origin + R"sh(

# Sets `words` and `files` to what may come next. COMMAND: stands for its operands, COMMAND:- for its
# options, and COMMAND:OPTION for that option's value. Fails if there is no such thing.
_totient_offer() {
  words='' files=''
  case $1 in
)sh" + cases +
         "    *) return 1 ;;\n  esac\n}\n" + bash_function;
}

std::string zsh_completion(const Command& root) {
  std::string cases;
  for (const Command* command : all_commands(root)) {
    cases += "    " + shell_word(command->path) + ") " +
             (command->action ? zsh_array("arguments", zsh_arguments(*command))
                              : zsh_array("commands", zsh_subcommands(*command))) +
             " ;;\n";
  }
  return std::string("#compdef totient\n# ") + origin +
         "\n\n# _totient_declare COMMAND: sets `global_options`, and `commands` or `arguments`.\n"
         "_totient_declare() {\n  " +
         zsh_array("global_options", zsh_arguments(root)) + "\n  case $1 in\n" + cases +
         "    *) return 1 ;;\n  esac\n}\n" + zsh_functions;
}

}  // namespace totient::app
