// A command's help, and the parts of it that the reference and the man page share.
#pragma once

#include "cli/command.hpp"

namespace totient::app {

/// Such as "totient sign -k KEY [OPTIONS] [IN]...", with the options that are required.
std::string synopsis(const Command& command);
/// The operands, and then the options.
Table argument_table(const Command& command);
std::string indented(std::string_view lines, std::size_t depth);

/// For a terminal of 80 columns.
std::string help_page(const Command& command);

}  // namespace totient::app
