#pragma once

#include <optional>
#include <string>

#include "io/descriptor.hpp"

namespace totient::app {

/// The process's own terminal, wherever the standard streams lead.
class Terminal {
 public:
  /// Empty if there is none.
  static std::optional<Terminal> open();

  void say(const std::string& text) const { file_.write_all(bytes_of(text)); }
  /// Reads a line with echo off. The echo comes back even if a signal ends the process.
  [[nodiscard]] SecretBytes ask_secret(const std::string& prompt) const;

 private:
  explicit Terminal(Descriptor file) : file_(std::move(file)) {}

  Descriptor file_;
};

/// Asks on standard error, and reads a yes or no from standard input. Unless both are a terminal
/// that this process has in the foreground, the answer is no. So no pipeline waits for one.
bool user_agrees(const std::string& question);

}  // namespace totient::app
