#include "cli/help.hpp"

#include <algorithm>
#include <string_view>
#include <utility>

namespace totient::app {
namespace {

std::string row(const std::string& name, std::string_view description) {
  constexpr std::size_t column = 30;
  constexpr std::size_t room = 100 - column;
  std::string text = "  " + name;
  text += text.size() < column ? std::string(column - text.size(), ' ')
                               : '\n' + std::string(column, ' ');
  while (description.size() > room) {
    const std::size_t space = std::min(description.rfind(' ', room), room);
    text.append(description.substr(0, space)).append("\n").append(column, ' ');
    description.remove_prefix(space + 1);
  }
  return text.append(description) + '\n';
}

std::string section(const char* heading, const std::string& rows) {
  return rows.empty() ? "" : heading + (":\n" + rows) + '\n';
}

}  // namespace

HelpPage::HelpPage(std::string path, std::string summary, std::string footer)
    : path_(std::move(path)), summary_(std::move(summary)), footer_(std::move(footer)) {
  add({"-h,--help", "", "Print this help and exit"});
}

void HelpPage::add(const Argument& argument, bool repeats) {
  const std::string required = argument.required ? " REQUIRED" : "";
  if (argument.names.starts_with('-')) {
    const std::string value = argument.placeholder.empty() ? "" : ' ' + argument.placeholder;
    options_ += row(argument.names + value + required, argument.help);
    return;
  }
  const std::string name = argument.names + (repeats ? "..." : "");
  usage_ += argument.required ? ' ' + name : " [" + name + ']';
  operands_ += row(name + required, argument.help);
}

void HelpPage::add_command(const std::string& name, const std::string& summary) {
  commands_ += row(name, summary);
}

std::string HelpPage::text() const {
  return summary_ + "\nUsage: " + path_ + " [OPTIONS]" + (commands_.empty() ? usage_ : " COMMAND") +
         "\n\n" + section("Positionals", operands_) + section("Options", options_) +
         section("Subcommands", commands_) + footer_ + '\n';
}

}  // namespace totient::app
