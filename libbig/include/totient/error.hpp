// The three kinds of error. Bad input is an InputError and a wrong result that was caught is an
// ArithmeticFault. A caller's own mistake is a std::invalid_argument. No message holds a secret.
#pragma once

#include <stdexcept>
#include <string>

namespace totient {

/// `what()` gives the cause. `hint()` gives the next step, and may be empty.
class Error : public std::runtime_error {
 public:
  explicit Error(const std::string& cause) : Error(cause, {}) {}
  Error(const std::string& cause, const std::string& hint)
      : std::runtime_error(cause), hint_(hint) {}

  [[nodiscard]] const char* hint() const noexcept { return hint_.what(); }

 private:
  std::runtime_error hint_;  // a string that is copied without throwing
};

/// A key, file or number is malformed, past a limit, or does not verify.
class InputError : public Error {
 public:
  using Error::Error;
};

/// A result failed its check and was withheld.
class ArithmeticFault : public Error {
 public:
  using Error::Error;
};

}  // namespace totient
