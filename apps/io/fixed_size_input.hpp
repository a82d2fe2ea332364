#pragma once

#include "io/input.hpp"

namespace totient::app {

/// Reads a public binary value that should have `size` bytes, such as a signature. A line end after
/// it is dropped. If it was turned into text, the error says how. Otherwise it may have any size.
SecretBytes read_fixed_size(Input& input, std::size_t size);

}  // namespace totient::app
