#include "bench/compare.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <iomanip>
#include <iostream>

namespace totient::bench {
namespace {

void print_ratios(std::map<std::string, double> times, const std::string& unit,
                  const std::vector<std::string>& names, const Invocation& invocation) {
  std::cout << '\n'
            << std::left << std::setw(34) << unit << std::right << std::fixed
            << std::setprecision(0) << std::setw(10) << times[unit] << " us\n"
            << std::defaultfloat << std::setprecision(3);
  for (const std::string& name : names) {
    std::cout << "  " << std::left << std::setw(32) << name << std::right << std::setw(10)
              << times[name] / times[unit] << " times as long" << std::setw(10)
              << times[unit] / times[name] << " times as fast\n";
    invocation.record(name, unit, times[unit] / times[name]);
  }
}

void run_silently(std::vector<std::string> words) {
  std::vector<char*> arguments(words.size() + 1);
  std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });
  posix_spawn_file_actions_t actions{};
  posix_spawn_file_actions_init(&actions);
  for (const int fd : {STDOUT_FILENO, STDERR_FILENO}) {
    posix_spawn_file_actions_addopen(&actions, fd, "/dev/null", O_WRONLY, 0);
  }
  pid_t child = 0;
  int status = posix_spawnp(&child, arguments[0], &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  require(status == 0 && waitpid(child, &status, 0) == child && status == 0, words[0]);
}

}  // namespace

void require(bool condition, const std::string& what) {
  if (!condition) throw std::runtime_error(what + " went wrong");
}

big::Engine chosen_engine(const Invocation& invocation) {
  big::Engine engine =
      big::Engine::named(invocation.arguments.empty() ? "auto" : invocation.arguments[0]);
  std::cout << "kernel " << engine.kernel_name() << '\n';
  return engine;
}

void compare(const Jobs& jobs, int rounds, const Invocation& invocation) {
  std::vector<std::string> names;
  for (const auto& [name, job] : jobs) {
    job(0);
    names.push_back(name);
  }
  if (invocation.verify_only) return;
  print_ratios(time_in_turns(jobs, rounds, 0.03), names[0], {names.begin() + 1, names.end()},
               invocation);
}

std::function<void(std::size_t)> command(const std::vector<std::string>& words) {
  return [words](std::size_t /*call*/) { run_silently(words); };
}

}  // namespace totient::bench
