// Timing in short turns, taken in rotation, so that a slow spell on a shared machine falls on every
// contender alike.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace totient::bench {

/// Each job gets the number of its call, with which to vary its input.
using Jobs = std::vector<std::pair<std::string, std::function<void(std::size_t)>>>;

/// The median microseconds per call, by name. A job that --benchmark_filter leaves out has none.
std::map<std::string, double> time_in_turns(const Jobs& jobs, int rounds,
                                            double seconds_per_turn = 0.01);

struct Invocation {
  /// With --verify, a benchmark checks its answers and times nothing.
  bool verify_only;
  std::vector<std::string_view> arguments;
  /// From --record=FILE.
  std::string record_path;

  /// Appends a figure to that file, for report.py.
  void record(const std::string& work, std::string_view against, double figure) const;
};

/// Takes Google Benchmark's own options, runs `program`, and returns the exit status.
int run_benchmark(int argc, char** argv, void (*program)(const Invocation&));

}  // namespace totient::bench
