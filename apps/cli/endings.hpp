#pragma once

#include <string>

namespace totient::app {

/// What an output is when no option has chosen its format.
enum class Written {
  age_file,
  cms_file,
  signature,
  block,
  // The rest are PEM, unless --der was given.
  new_key,
  private_key,
  public_key,
  request,
  certificate,
  parameters,
};

/// Throws a UsageError if the ending of `path` stands for another format, as .p7m or .pfx may.
void require_fitting_ending(const std::string& path, Written written, bool is_der = false);

}  // namespace totient::app
