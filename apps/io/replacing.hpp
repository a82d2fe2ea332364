#pragma once

#include <sys/stat.h>

#include <map>
#include <string>

namespace totient::app {

/// Decides which files may be replaced. A regular file that is not empty needs --force, or a yes
/// at the terminal.
class Replacing {
 public:
  explicit Replacing(bool is_forced) : is_forced_(is_forced) {}

  [[nodiscard]] bool is_forced() const { return is_forced_; }

  /// Throws unless the regular file may be replaced. If somebody is at the terminal, this asks,
  /// and a yes holds for as long as the file does not change.
  void ask(const std::string& name, const struct stat& file);
  /// The same with no question, for the moment of replacement.
  void require_allowed(const std::string& name, const struct stat& file) const;

 private:
  [[nodiscard]] bool allows(const std::string& name, const struct stat& file) const;

  bool is_forced_;
  std::map<std::string, struct stat> agreed_;
};

}  // namespace totient::app
