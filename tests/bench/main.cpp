// Times totient beside its rivals in one process, and prints the ratios.
//
//     totient-bench [--verify] [KERNEL] [--benchmark_filter=REGEX]
//
// Every library's answers are compared first. With --verify, nothing is timed.
#include <algorithm>
#include <iomanip>
#include <iostream>
#include <map>
#include <stdexcept>

#include "bench/contender.hpp"
#include "bench/limit.hpp"
#include "bench/turns.hpp"

namespace totient::bench {
namespace {

constexpr int rounds = 21;

struct Row {
  std::string name;
  std::vector<Operation> operations;  // one for each contender
  double least_time;                  // in units of the limit's peak
};

using Contenders = std::vector<const Contender*>;

std::vector<Row> make_rows(const Contenders& contenders, const crypto::Settings& settings,
                           const Limit& limit) {
  std::vector<Row> rows;
  const auto add = [&](const std::string& name, auto operation, const auto& work,
                       double least_time) {
    rows.push_back({name, {}, least_time});
    for (const Contender* each : contenders)
      rows.back().operations.push_back((each->*operation)(work));
  };
  for (const std::size_t bits : {2048U, 3072U, 4096U}) {
    const std::string size = std::to_string(bits);
    const RsaWork rsa = RsaWork::fresh(bits, settings);
    const DhWork dh = DhWork::fresh(bits, settings);
    const double halves = 2 * limit.power(bits / 2, bits / 2);
    add("rsa" + size + "-private", &Contender::rsa_private, rsa, halves);
    add("rsa" + size + "-private-batch", &Contender::rsa_batch, rsa, input_count * halves);
    add("rsa" + size + "-public", &Contender::rsa_public, rsa, limit.public_power(bits));
    add("ffdhe" + size + "-derive", &Contender::dh_derive, dh,
        limit.power(bits, dh.key.x().width()));
    add("modexp" + size, &Contender::power,
        PowerWork{random_number(bits, bits / 8), random_number(bits, bits / 8), rsa.blocks},
        limit.power(bits, bits));
  }
  return rows;
}

void verify(const Row& row) {
  for (std::size_t i = 0; i < (row.name.ends_with("batch") ? 1 : input_count); ++i) {
    const Bytes ours = row.operations[0](i);
    for (const Operation& operation : row.operations) {
      if (operation(i) != ours) throw std::runtime_error("the libraries disagree on " + row.name);
    }
  }
}

using Times = std::map<std::string, double>;

void print_table(const std::vector<Row>& rows, const Contenders& contenders, Times times,
                 const std::function<void(const std::string&, std::string_view, double)>& record) {
  std::cout << std::left << std::setw(22) << "work" << std::right << std::setw(12) << "totient, us";
  for (std::size_t i = 1; i < contenders.size(); ++i) {
    std::cout << std::setw(14) << "x " + contenders[i]->name();
  }
  std::cout << std::setw(14) << "of the limit" << '\n' << std::fixed;
  for (const Row& row : rows) {
    const auto time = [&](std::size_t i) { return times[row.name + '/' + contenders[i]->name()]; };
    const auto print = [&](std::string_view against, double theirs) {
      if (theirs == 0) return;
      std::cout << std::setw(14) << theirs / time(0);
      record(row.name, against, theirs / time(0));
    };
    if (time(0) == 0) continue;
    std::cout << std::left << std::setw(22) << row.name << std::right << std::setprecision(1)
              << std::setw(12) << time(0) << std::setprecision(2);
    for (std::size_t i = 1; i < contenders.size(); ++i) print(contenders[i]->name(), time(i));
    print("limit", row.least_time * times["peak"]);
    std::cout << '\n';
  }
}

// No rival has a table for its generator, so their cost for a key is that of a derivation.
Jobs dh_key_generations(const big::Engine& engine) {
  Jobs jobs;
  for (const std::string name : {"ffdhe2048", "ffdhe3072", "ffdhe4096"}) {
    jobs.emplace_back(name,
                      [group = crypto::dh::Group::named(name, {engine})](std::size_t /*call*/) {
                        static_cast<void>(crypto::dh::PrivateKey::generate(group).public_key());
                      });
  }
  return jobs;
}

void run(const Invocation& invocation) {
  const big::Engine engine =
      big::Engine::named(invocation.arguments.empty() ? "auto" : invocation.arguments[0]);
  const std::unique_ptr<Contender> totient = totient_on(engine);
  const Contenders contenders{totient.get(), &openssl(), &cryptopp(), &gmp()};
  const Limit limit = Limit::of(engine.kernel_name());
  const std::vector<Row> rows = make_rows(contenders, {engine}, limit);
  std::ranges::for_each(rows, verify);
  std::cout << "All libraries agree. Kernel: " << engine.kernel_name() << '\n';
  if (invocation.verify_only) return;

  const Jobs key_generations = dh_key_generations(engine);
  Jobs jobs = key_generations;
  if (limit.peak) jobs.emplace_back("peak", limit.peak);
  for (const Row& row : rows) {
    for (std::size_t i = 0; i < contenders.size(); ++i) {
      jobs.emplace_back(row.name + '/' + contenders[i]->name(),
                        [&row, i](std::size_t call) { row.operations[i](call % input_count); });
    }
  }
  Times times = time_in_turns(jobs, rounds);
  const auto record = [&](const std::string& work, std::string_view against, double figure) {
    invocation.record((work + " on ").append(engine.kernel_name()), against, figure);
  };
  print_table(rows, contenders, times, record);
  for (const auto& [group, job] : key_generations) {
    if (times[group] == 0) continue;
    const double ratio = times[group + "-derive/OpenSSL"] / times[group];
    std::cout << group << "-keygen is " << ratio << " times as fast as OpenSSL's derive\n";
    record(group + "-keygen", "OpenSSL", ratio);
  }
}

}  // namespace
}  // namespace totient::bench

int main(int argc, char** argv) {
  return totient::bench::run_benchmark(argc, argv, totient::bench::run);
}
