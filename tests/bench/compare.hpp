// For benchmarks that set a few jobs beside one that is their unit.
#pragma once

#include "bench/turns.hpp"
#include "totient/big/engine.hpp"

namespace totient::bench {

void require(bool condition, const std::string& what);

/// From the first argument. It prints the kernel's name.
big::Engine chosen_engine(const Invocation& invocation);

/// Runs each job once, which checks its answer, and then prints their times in units of the first.
void compare(const Jobs& jobs, int rounds, const Invocation& invocation);

/// Runs a program with no shell, whose start would hide a difference, and with no output.
std::function<void(std::size_t)> command(const std::vector<std::string>& words);

}  // namespace totient::bench
