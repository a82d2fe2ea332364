// Things that people hold which are not keys that we read, so that an error can name them.
#pragma once

#include <optional>
#include <string_view>

#include "totient/error.hpp"

namespace totient::crypto {

enum class Foreign {
  other_algorithm,
  other_protection,
  other_ssh_protection,
  ssh_certificate,
  ssh2_private_key,
  pkcs12,
  putty_key,
  xml_key,
  pgp_key,
  age_key,
  // The rest are not keys.
  certificate_request,
  dh_parameters,
  cms_file,
  age_file,
};

/// Says what the thing is and, where a command converts it, which.
class ForeignError : public InputError {
 public:
  explicit ForeignError(Foreign kind);

  [[nodiscard]] Foreign kind() const { return kind_; }
  [[nodiscard]] bool is_key() const { return kind_ < Foreign::certificate_request; }
  /// Such as "a PuTTY key".
  [[nodiscard]] const char* thing() const;

 private:
  Foreign kind_;
};

[[noreturn]] inline void refuse_foreign(Foreign kind) { throw ForeignError(kind); }

/// Formats that take up a whole file, by telltale text.
std::optional<ForeignError> find_foreign(std::string_view text);

}  // namespace totient::crypto
