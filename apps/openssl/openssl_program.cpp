#include "openssl/openssl_program.hpp"

#include <utility>

#include "base/errors.hpp"
#include "totient/error.hpp"

namespace totient::app {

OpenSslProgram::OpenSslProgram(std::string path) : path_(std::move(path)) {
  ProgramResult result;
  try {
    result = run({"version"});
  } catch (const Error& error) {
    throw CommandError(error.what(), "install OpenSSL, or name its program with --openssl");
  }
  version_ = result.first_line();
  if (!result.succeeded())
    throw CommandError('`' + path_ + " version` " + result.ending() +
                       (version_.empty() ? "" : ": ") + version_);
  if (version_.empty())
    throw CommandError('`' + path_ + " version` printed nothing, so it is not OpenSSL");
}

ProgramResult OpenSslProgram::run(std::vector<std::string> arguments,
                                  std::vector<std::string> variables) const {
  arguments.insert(arguments.begin(), path_);
  return run_program(std::move(arguments), std::move(variables));
}

}  // namespace totient::app
