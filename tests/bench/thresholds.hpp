#pragma once

#include "totient/big/engine.hpp"

namespace totient::bench {

/// Measures the size at which each method starts to pay, and prints it beside the one in use.
void print_thresholds(const big::Engine& engine);

}  // namespace totient::bench
