#pragma once

#include "totient/error.hpp"

namespace totient::crypto::age {

/// The stage at which a file was refused, as the age test kit tells them apart.
enum class Stage { armor, header, header_mac, payload };

class FormatError : public InputError {
 public:
  FormatError(Code code, Stage stage, const std::string& cause,
              const std::string& hint = "get another copy of the file")
      : InputError(code, cause, hint), stage_(stage) {}

  [[nodiscard]] Stage stage() const { return stage_; }

 private:
  Stage stage_;
};

}  // namespace totient::crypto::age
