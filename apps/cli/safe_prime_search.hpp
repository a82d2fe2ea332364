#pragma once

#include "cli/context.hpp"
#include "totient/big/prime.hpp"

namespace totient::app {

/// Searches on all the context's threads, and shows its progress on a terminal.
big::Integer find_safe_prime(const Context& context, std::size_t bits,
                             big::SafePrimeSearch::Form form);

}  // namespace totient::app
