// Tests that run real commands, as a user would type them.
#pragma once

#include <gtest/gtest.h>

#include <filesystem>
#include <set>
#include <string>
#include <vector>

namespace totient::test {

struct Outcome {
  int status = -1;  ///< as a shell reports it: 128 plus the number of a fatal signal
  std::string out;
  std::string err;
};

/// Runs bash in an empty folder of its own, with the totient under test first on PATH. A script
/// stops at the first command that fails, in a pipeline or not.
///
/// In a script, `cap MIB SECONDS` limits the address space and the processor time of each later
/// command. Under a sanitizer, which needs far more of both, it does nothing.
class Shell {
 public:
  Shell();
  Shell(const Shell&) = delete;
  Shell& operator=(const Shell&) = delete;
  ~Shell();

  /// Sets an environment variable for every later script.
  void set(const std::string& name, const std::string& value);

  [[nodiscard]] Outcome run(const std::string& script) const;
  [[nodiscard]] testing::AssertionResult succeeds(const std::string& script) const;
  /// With that status, `cause` on standard error, and the folder's names and contents unchanged.
  [[nodiscard]] testing::AssertionResult fails(const std::string& script, std::string_view cause,
                                               int status = 1) const;
  /// The script must succeed.
  [[nodiscard]] std::string output_of(const std::string& script) const;
  /// Runs a command on a terminal, and types each answer when a new prompt has appeared. Returns
  /// all that the terminal showed.
  std::string at_terminal(const std::string& command, const std::vector<std::string>& answers);

  [[nodiscard]] std::filesystem::path path(const std::string& name) const;
  [[nodiscard]] std::string read(const std::string& name) const;
  void write(const std::string& name, std::string_view contents) const;
  /// Writes NAME.pem and NAME.pub.pem from one of the ready-made keys.
  void write_rsa_key(const std::string& name, std::size_t bits) const;
  [[nodiscard]] std::filesystem::perms mode(const std::string& name) const;
  /// Hidden ones too.
  [[nodiscard]] std::set<std::string> names() const;

 private:
  std::filesystem::path root_;
  std::string preamble_;
};

/// `size` bytes that are the same on every run, and are not text.
std::string sample_data(std::size_t size);

/// Without the program, the test ends here: it is skipped, or in CI fails.
void require_program(const std::string& name);

}  // namespace totient::test
