#pragma once

#include "totient/cxx20.hpp"

#include <functional>

#pragma GCC visibility push(default)

namespace totient {

/// The caller's threads, lent to one call; the libraries start none of their own. A team runs
/// `work` once on each of its threads, however many those are, and waits for all of them. It then
/// throws whatever one of them threw. An empty team stands for the calling thread alone.
using Team = std::function<void(const std::function<void()>& work)>;

inline void run_on(const Team& team, const std::function<void()>& work) {
  return team ? team(work) : work();
}

}  // namespace totient

#pragma GCC visibility pop
