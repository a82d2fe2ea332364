#pragma once

#include <cstddef>

#include "totient/team.hpp"

namespace totient::app {

/// The processors that this process may run on.
std::size_t usable_cores();

/// The calling thread and up to `count - 1` others, which get no signals from outside.
Team team_of(std::size_t count);

}  // namespace totient::app
