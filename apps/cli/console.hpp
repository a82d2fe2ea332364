#pragma once

#include <string>

#include "io/activity.hpp"
#include "totient/error.hpp"

namespace totient::app {

/// Writes one line to standard error, with anything unprintable escaped.
void report(std::string_view prefix, std::string_view message);
/// Writes the cause, and the hint if there is one.
void report(const Error& error);
/// No option hides a warning.
inline void warn(const std::string& message) { report("totient", "warning: " + message); }

/// The notes and the progress on standard error, which --quiet hides.
class Console {
 public:
  explicit Console(bool is_quiet) : is_quiet_(is_quiet) {}

  [[nodiscard]] bool is_quiet() const { return is_quiet_; }
  [[nodiscard]] Activity activity(const std::string& work) const { return {!is_quiet_, work}; }
  void note(const std::string& message) const {
    if (!is_quiet_) report("totient", message);
  }

 private:
  bool is_quiet_;
};

}  // namespace totient::app
