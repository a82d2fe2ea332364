#pragma once

#include <string_view>

namespace totient::crypto::fs {

/// How a signature of any version begins.
inline constexpr std::string_view signature_magic = "totient-fs";

}  // namespace totient::crypto::fs
