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
  private_key,
  public_key,
  request,
  certificate,
  parameters,
};

/// Throws a UsageError if the ending of `path` stands for another format, as .p7m or .pfx may.
void require_fitting_ending(const std::string& path, Written written, bool is_der = false);

/// Throws a UsageError if `path` is the kind of name that people share, such as id.pub.
void require_private_name(const std::string& path);

}  // namespace totient::app
