#pragma once

#include <string>
#include <vector>

#include "io/program.hpp"

namespace totient::app {

/// The user's `openssl` command.
class OpenSslProgram {
 public:
  /// An Error unless it runs, and gives a version.
  explicit OpenSslProgram(std::string path);

  [[nodiscard]] const std::string& path() const { return path_; }
  /// As it printed it.
  [[nodiscard]] const std::string& version() const { return version_; }
  [[nodiscard]] ProgramResult run(std::vector<std::string> arguments,
                                  std::vector<std::string> variables = {}) const;

 private:
  std::string path_;
  std::string version_;
};

}  // namespace totient::app
