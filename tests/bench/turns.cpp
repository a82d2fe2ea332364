#include "bench/turns.hpp"

#include <benchmark/benchmark.h>

#include <algorithm>
#include <fstream>
#include <iostream>

namespace totient::bench {
namespace {

struct Samples final : benchmark::BenchmarkReporter {
  bool ReportContext(const Context& /*context*/) override { return true; }

  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs)
      times[run.run_name.function_name].push_back(run.GetAdjustedRealTime());
  }

  std::map<std::string, std::vector<double>> times;
};

// NOLINTBEGIN(clang-analyzer-cplusplus.NewDeleteLeaks): the library owns what is registered
void register_round(const Jobs& jobs, double seconds_per_turn) {
  for (const auto& job : jobs) {
    const auto turn = [&job](benchmark::State& state) {
      for (std::size_t call = 0; state.KeepRunning(); ++call) job.second(call);
    };
    benchmark::RegisterBenchmark(job.first.c_str(), turn)
        ->MinTime(seconds_per_turn)
        ->Unit(benchmark::kMicrosecond);
  }
}

}  // namespace

std::map<std::string, double> time_in_turns(const Jobs& jobs, int rounds, double seconds_per_turn) {
  for (int round = 0; round < rounds; ++round) register_round(jobs, seconds_per_turn);
  Samples samples;
  benchmark::RunSpecifiedBenchmarks(&samples);
  benchmark::ClearRegisteredBenchmarks();

  std::map<std::string, double> medians;
  for (auto& [name, times] : samples.times) {
    std::ranges::sort(times);
    medians[name] = times[times.size() / 2];
  }
  return medians;
}
// NOLINTEND(clang-analyzer-cplusplus.NewDeleteLeaks)

void Invocation::record(const std::string& work, std::string_view against, double figure) const {
  if (record_path.empty()) return;
  std::ofstream file(record_path, std::ios::app);
  file << work << '\t' << against << '\t' << figure << '\n' << std::flush;
  if (!file) throw std::runtime_error("cannot write " + record_path);
}

int run_benchmark(int argc, char** argv, void (*program)(const Invocation&)) try {
  std::cout << std::unitbuf;  // results come slowly, and may go to a pipe
  benchmark::Initialize(&argc, argv);
  std::vector<std::string_view> arguments(argv + 1, argv + argc);
  const bool verify_only = std::erase(arguments, "--verify") != 0;
  constexpr std::string_view record = "--record=";
  std::string record_path;
  if (!arguments.empty() && arguments.back().starts_with(record)) {
    record_path = arguments.back().substr(record.size());
    arguments.pop_back();
  }
  program({verify_only, arguments, record_path});
  return 0;
} catch (const std::exception& error) {
  std::cerr << argv[0] << ": " << error.what() << '\n';
  return 1;
}

}  // namespace totient::bench
