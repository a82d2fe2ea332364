#pragma once

#include <string>

#include "totient/crypto/settings.hpp"

namespace totient::app {

/// The command line is wrong.
class UsageError : public Error {
 public:
  using Error::Error;
};

/// The command has printed its answer, which is no.
class NegativeVerdict : public std::exception {};

/// What the libraries threw about a file, with its name.
inline Error about_file(const std::string& file, const InputError& error) {
  const bool is_weak = dynamic_cast<const crypto::WeakKeyError*>(&error) != nullptr;
  return {file + ": " + error.what(),
          is_weak ? "use a larger key, or accept the risk with --allow-weak" : error.hint()};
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
