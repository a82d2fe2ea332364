#include "threads.hpp"

#include <sched.h>

#include <algorithm>
#include <future>
#include <system_error>
#include <thread>
#include <vector>

#include "io/signals.hpp"

namespace totient::app {

std::size_t usable_cores() {
  cpu_set_t allowed{};
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
    return static_cast<std::size_t>(CPU_COUNT(&allowed));
  return std::max(1U, std::thread::hardware_concurrency());
}

void run_on_threads(std::size_t count, const std::function<void()>& work) {
  std::vector<std::future<void>> others;  // each waits for its thread as it dies
  try {
    const SignalBlock block;
    while (others.size() + 1 < count) others.push_back(std::async(std::launch::async, work));
  } catch (const std::system_error&) {
    // The system allows no more threads, so those that there are do the work.
  }
  work();
  for (std::future<void>& other : others) other.get();
}

}  // namespace totient::app
