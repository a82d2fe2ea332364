#pragma once

#include <string_view>

namespace totient::crypto::fs {

/// How a signature of any version begins. RSA's verifier knows it too, so as to name the mistake.
inline constexpr std::string_view signature_magic = "totient-fs";

}  // namespace totient::crypto::fs
