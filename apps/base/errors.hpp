#pragma once

#include <string>

#include "totient/error.hpp"

namespace totient::app {

/// A failure that the command itself found, and whose cause needs no file's name put before it.
class CommandError : public Error {
 public:
  explicit CommandError(const std::string& cause, const std::string& hint = {})
      : Error(Code::system, cause, hint) {}
};

/// The command line is wrong.
class UsageError : public Error {
 public:
  explicit UsageError(const std::string& cause, const std::string& hint = {})
      : Error(Code::invalid_value, cause, hint) {}
};

/// The command has printed its answer, which is no.
class NegativeVerdict : public std::exception {};

/// What the libraries threw about a file, with its name.
inline CommandError about_file(const std::string& file, const InputError& error) {
  const bool is_weak = error.code() == Error::Code::weak_key;
  return CommandError(
      file + ": " + error.what(),
      is_weak ? "use a larger key, or accept the risk with --allow-weak" : error.hint());
}

/// Runs `action`, and names the file in any InputError that the libraries throw about it.
template <class Action>
auto concerning(const std::string& file, Action action) {
  try {
    return action();
  } catch (const InputError& error) {
    throw about_file(file, error);
  }
}

}  // namespace totient::app
