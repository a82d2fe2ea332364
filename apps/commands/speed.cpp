#include <chrono>
#include <iomanip>
#include <nlohmann/json.hpp>
#include <sstream>

#include "base/argument_text.hpp"
#include "commands/commands.hpp"
#include "commands/speed_workloads.hpp"

namespace totient::app {
namespace {

double calls_per_second(const Operation& operation, double seconds) {
  const auto start = std::chrono::steady_clock::now();
  std::chrono::duration<double> elapsed{};
  std::size_t count = 0;
  while (elapsed.count() < seconds) {
    operation(count++);
    elapsed = std::chrono::steady_clock::now() - start;
  }
  return static_cast<double>(count) / elapsed.count();
}

std::string table_row(const std::string& name, double rate) {
  std::ostringstream row;
  row << std::left << std::setw(22) << name << std::right << std::fixed << std::setprecision(1)
      << std::setw(12) << rate << " per second" << std::setw(14) << 1e6 / rate << " us each\n";
  return row.str();
}

struct Speed {
  std::string seconds = "1";
  bool json = false;
  std::vector<std::string> names;

  void declare(Command& command) {
    command.bind({"--seconds", "S", "How long to run each one (default 1)"}, seconds);
    command.flag("--json", "Print one JSON object, with the operations per second of each NAME",
                 json);
    static const std::vector<std::string> usual = Workload::usual_names();
    command.bind({.names = "NAME",
                  .placeholder = "",
                  .help = Workload::patterns() + " (default: each at 2048, 3072 and 4096)",
                  .suggestions = {usual.begin(), usual.end()}},
                 names);
  }

  void run(Context& context) const {
    const double duration = parse_seconds("--seconds", seconds);
    std::vector<Workload> workloads;
    for (const std::string& name : names.empty() ? Workload::usual_names() : names) {
      workloads.emplace_back(name);
    }
    Output output = context.open_output(standard_stream);
    context.console.note("kernel " + std::string(context.engine().kernel_name()) + ", one thread");

    nlohmann::ordered_json rates;
    for (const Workload& workload : workloads) {
      const double rate = concerning(workload.name(), [&] {
        return static_cast<double>(workload.operations_per_call()) *
               calls_per_second(workload.prepare(context.settings()), duration);
      });
      rates[workload.name()] = rate;
      if (!json) output.write(bytes_of(table_row(workload.name(), rate)));
    }
    if (json) output.write(bytes_of(rates.dump() + '\n'));
    output.commit();
  }
};

}  // namespace

void add_speed(Command& root) {
  root.add<Speed>("speed", "Time the library's operations, with all their protections")
      .details("It uses one thread.")
      .example("$ totient speed --seconds 0.2 rsa2048-private ffdhe2048-derive\n");
}

}  // namespace totient::app
