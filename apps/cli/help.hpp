// What --help prints. CLI11's own layout changes with its version, and the shells' completion reads
// this one.
#pragma once

#include <string>
#include <vector>

namespace totient::app {

/// `names` is "-o,--output" for an option, and "IN" for an operand.
struct Argument {
  std::string names;
  std::string placeholder;
  std::string help;
  bool required = false;
};

class HelpPage {
 public:
  HelpPage() = default;
  /// `path` is such as "totient key show".
  HelpPage(std::string path, std::string summary, std::string footer);

  void add(const Argument& argument, bool repeats = false);
  void add_command(const std::string& name, const std::string& summary);
  /// It goes above the footer.
  void add_details(const std::string& text) { footer_.insert(0, text + "\n\n"); }

  [[nodiscard]] std::string text() const;

 private:
  std::string path_;
  std::string summary_;
  std::string footer_;
  std::string usage_;
  std::string operands_;
  std::string options_;
  std::string commands_;
};

}  // namespace totient::app
