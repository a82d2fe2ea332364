// What each layout of each kernel gains, beside what its cost function expects. Those functions
// decide how powers are grouped, and where `auto` turns to adx. Fit them again when the two differ.
//
//     totient-bench-layouts [--verify]
#include <iomanip>
#include <iostream>

#include "bench/compare.hpp"
#include "modular/power.hpp"

namespace totient::bench {
namespace {

using big::Secret;

constexpr std::size_t exponent_bits = 800;

struct Case {
  std::string name;
  const big::Kernel* kernel;
  const big::Layout* layout;
};

// The first is the unit: adx, where it runs.
std::vector<Case> cases() {
  std::vector<Case> all;
  for (const big::Kernel* kernel : big::all_kernels()) {
    for (const big::Layout& layout : kernel->layouts) {
      if (!kernel->available() || layout.cost == nullptr) continue;
      all.insert(kernel == &big::adx_kernel ? all.begin() : all.end(),
                 {std::string(kernel->name) + " x" + std::to_string(layout.ways), kernel, &layout});
    }
  }
  return all;
}

std::function<void(std::size_t)> exponentiation(const Case& each, std::size_t bits) {
  const Secret n = Secret::random(bits).with_bit(bits - 1).with_bit(0);
  const std::shared_ptr<const big::Reducer> reducer =
      each.layout->build(std::vector(each.layout->ways, &n), engine_of(*each.kernel));
  big::AlignedLimbs base = reducer->new_element();
  for (std::size_t way = 0; way < each.layout->ways; ++way)
    reducer->load(base, way, Secret::random(bits - 1).limbs());
  return [=, exponent = Secret::random(exponent_bits)](std::size_t /*call*/) {
    power(*reducer, base, base, std::vector(each.layout->ways, &exponent));
  };
}

void print_row(const std::vector<Case>& all, std::size_t bits,
               std::map<std::string, double> times) {
  std::cout << std::setw(5) << bits << std::fixed << std::setprecision(2);
  for (const auto& [name, kernel, layout] : all) {
    const double expected = static_cast<double>(all[0].layout->cost(bits) * layout->ways) /
                            static_cast<double>(layout->cost(bits));
    std::cout << std::setw(7)
              << times[all[0].name] * static_cast<double>(layout->ways) / times[name] << " ("
              << expected << ')';
  }
  std::cout << '\n';
}

void run(const Invocation& invocation) {
  const std::vector<Case> all = cases();
  if (all.empty()) return;
  std::cout << "Times the speed of " << all[0].name << " for each power, measured (and expected)\n"
            << " bits";
  for (const Case& each : all) std::cout << std::setw(14) << each.name;
  std::cout << '\n';
  for (const std::size_t bits : {128U, 256U, 384U, 512U, 640U, 768U, 1024U, 1280U, 1536U, 2048U,
                                 3072U, 4096U, 6144U, 8192U, 16384U}) {
    Jobs jobs;
    for (const Case& each : all) jobs.emplace_back(each.name, exponentiation(each, bits));
    if (invocation.verify_only) {
      for (const auto& [name, job] : jobs) job(0);
      return;
    }
    print_row(all, bits, time_in_turns(jobs, 11));
  }
}

}  // namespace
}  // namespace totient::bench

int main(int argc, char** argv) {
  return totient::bench::run_benchmark(argc, argv, totient::bench::run);
}
