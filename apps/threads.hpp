#pragma once

#include <cstddef>
#include <functional>

namespace totient::app {

/// The processors that this process may run on.
std::size_t usable_cores();

/// Runs `work` on this thread and on up to `count - 1` others, which get no signals. When all have
/// returned, it throws whatever one of them threw.
void run_on_threads(std::size_t count, const std::function<void()>& work);

}  // namespace totient::app
