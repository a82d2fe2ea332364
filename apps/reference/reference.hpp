// The files that are made from the commands' declarations.
#pragma once

#include "cli/command.hpp"

namespace totient::app {

inline constexpr const char* origin =
    "scripts/reference writes this file from the declarations in apps/commands. Edit those.";

/// The root and all below it, each group before its own commands.
inline std::vector<const Command*> all_commands(const Command& root) {
  std::vector<const Command*> all{&root};
  for (const Command& command : root.subcommands) {
    const std::vector<const Command*> below = all_commands(command);
    all.insert(all.end(), below.begin(), below.end());
  }
  return all;
}

inline std::string with_backslashes(std::string_view text, std::string_view before_these) {
  std::string result;
  for (const char c : text) {
    if (before_these.find(c) != std::string_view::npos) result += '\\';
    result += c;
  }
  return result;
}

inline std::string with_each(std::string text, char old, std::string_view replacement) {
  for (auto at = text.find(old); at != std::string::npos;
       at = text.find(old, at + replacement.size()))
    text.replace(at, 1, replacement);
  return text;
}

std::string markdown_reference(const Command& root);
std::string man_page(const Command& root);
std::string bash_completion(const Command& root);
std::string zsh_completion(const Command& root);

}  // namespace totient::app
