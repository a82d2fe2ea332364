#include "cli/console.hpp"

#include <cstdio>

#include "io/printable.hpp"

namespace totient::app {

void report(std::string_view prefix, std::string_view message) {
  const std::string line = std::string(prefix) + ": " + escaped(message) + '\n';
  static_cast<void>(std::fputs(line.c_str(), stderr));  // there is nowhere to report a failure
}

void report(const Error& error) {
  report("totient", error.what());
  if (*error.hint() != '\0') report("hint", error.hint());
}

}  // namespace totient::app
