// The fuzz targets. Each takes any bytes. An InputError is a fine answer; any other exception, a
// crash or a sanitizer's report is a fault.
#pragma once

#include <map>
#include <string>

#include "totient/bytes.hpp"

namespace totient::test {

/// Tells whether the input was accepted.
using FuzzTarget = bool (*)(ByteView input);

/// Each has a folder of its name in inputs/.
const std::map<std::string, FuzzTarget>& fuzz_targets();

/// Compares with GMP, and throws std::logic_error where they differ.
bool fuzz_arithmetic(ByteView input);

}  // namespace totient::test
