// The options that apply to every command.
#pragma once

#include "cli/command_line.hpp"

namespace totient::app {

void declare_global_options(Command& root, GlobalOptions& options);

/// A further hint for a command that failed. In `--self-check tree` the second word is an operand,
/// as it must be for a file of that name, but it was more likely meant as the mode.
std::optional<std::string> hint_for_spaced_mode(const std::vector<std::string>& arguments);

}  // namespace totient::app
