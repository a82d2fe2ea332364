// Finds the linear relations among a constant's bytes.
//
// An attempt covers the bytes chain by chain. A chain starts at a root, and a depth-first search
// extends it. Such a search spends its steps near the end of the chain, where few bytes are left
// and choices matter. So many short attempts, each in a different order, do better than one long
// one.
#include "constants/encoder.hpp"

#include <algorithm>
#include <bitset>
#include <limits>
#include <random>
#include <utility>

namespace totient::big::backtrack {
namespace {

using Move = Step::Move;
using Clock = std::chrono::steady_clock;
using ByteSet = std::bitset<byte_values>;

constexpr std::uint64_t steps_per_chain = 4096;
constexpr int attempts_without_gain = 512;

// In long additions. `totient-bench-plans` measures it on two 8-bit processors.
constexpr int root_cost = 4;
constexpr int cost_of(const Step& step) {
  if (step.move == Move::root) return root_cost;
  return step.wraps ? 2 : 1;
}

int cost_of(const Steps& steps) {
  int cost = 0;
  for (const Step& step : steps) cost += cost_of(step);
  return cost;
}

class Allowance {
 public:
  explicit Allowance(const ConstantPlan::Budget& budget)
      : time_(budget.time),
        steps_(budget.steps.value_or(std::numeric_limits<std::uint64_t>::max())) {}

  /// The steps for the next chain.
  [[nodiscard]] std::uint64_t share() const {
    return time_ && Clock::now() - start_ >= *time_ ? 0 : std::min(steps_, steps_per_chain);
  }
  void spend(std::uint64_t steps) { steps_ -= std::min(steps, steps_); }

 private:
  Clock::time_point start_ = Clock::now();
  std::optional<std::chrono::duration<double>> time_;
  std::uint64_t steps_;
};

struct State {
  void apply(const Step& step) {
    registers[step.target] = step.byte;
    uncovered.reset(step.byte);
  }

  Registers registers{};
  ByteSet uncovered;
};

class ChainSearch {
 public:
  /// With no steps to spend, it follows its first choices to a dead end.
  ChainSearch(std::mt19937_64& random, std::uint64_t steps) : random_(&random), allowed_(steps) {}

  Steps best_chain(const State& state) {
    const auto first = static_cast<std::size_t>((*random_)());
    for (std::size_t i = 0; i < byte_values && !must_stop(); ++i) {
      const auto byte = static_cast<std::uint8_t>(first + i);
      if (state.uncovered[byte]) try_each_target({.byte = byte}, state, 0);
    }
    return std::move(best_);
  }

  [[nodiscard]] std::uint64_t steps_taken() const { return taken_; }

 private:
  [[nodiscard]] bool must_stop() const { return taken_ >= allowed_ && !best_.empty(); }

  // `saving` is against making a root of every byte in the chain.
  void try_each_target(Step step, const State& state, int saving) {
    saving += root_cost - cost_of(step);
    const auto* empty = std::ranges::find(state.registers, 0);
    const bool has_room = empty != state.registers.end();
    const std::size_t first = has_room ? static_cast<std::size_t>(empty - state.registers.begin())
                                       : (*random_)() % register_count;
    for (std::size_t i = 0; i < (has_room ? 1 : register_count) && !must_stop(); ++i) {
      step.target = static_cast<std::uint8_t>((first + i) % register_count);
      State next = state;
      next.apply(step);
      ++taken_;
      chain_.push_back(step);
      if (is_promising(next, saving)) extend(next, saving);
      if (saving > best_saving_) {
        best_saving_ = saving;
        best_ = chain_;
      }
      chain_.pop_back();
    }
  }

  // Moves that need no correction come first.
  void extend(const State& state, int saving) {
    for (const bool wraps : {false, true}) {
      for (std::size_t pair = 0; pair < register_count * register_count; ++pair) {
        const auto left = static_cast<std::uint8_t>(pair / register_count);
        const auto right = static_cast<std::uint8_t>(pair % register_count);
        if (state.registers[left] == 0 || state.registers[right] == 0) continue;
        for (const Move move : {Move::sum, Move::difference}) {
          if (move == Move::sum && left > right) continue;
          const Step step = Step::derived(move, 0, left, right, state.registers);
          if (step.wraps == wraps && state.uncovered[step.byte])
            try_each_target(step, state, saving);
        }
      }
    }
  }

  // Prunes a branch that cannot beat the best chain, and one that reaches a state already seen by
  // another order of moves. A collision of hashes can only lose a better plan.
  bool is_promising(State state, int saving) {
    if (saving + (root_cost - 1) * static_cast<int>(state.uncovered.count()) <= best_saving_)
      return false;
    std::ranges::sort(state.registers);
    std::size_t hash = 0;
    for (std::size_t byte = 0; byte < byte_values; byte += limb_bits) {
      hash = mixed(hash, (state.uncovered >> byte & ByteSet(~Limb{0})).to_ullong());
    }
    for (const std::uint8_t byte : state.registers) hash = mixed(hash, byte);
    return std::exchange(seen_[hash % seen_.size()], hash) != hash;
  }

  static std::size_t mixed(std::size_t hash, Limb word) {
    hash = (hash ^ word) * 0x9e3779b97f4a7c15;
    return hash ^ hash >> 32U;
  }

  std::mt19937_64* random_;
  std::uint64_t allowed_;
  std::uint64_t taken_ = 0;
  Steps chain_;
  Steps best_;
  int best_saving_ = -1;
  SecretLimbs seen_ = SecretLimbs(std::clamp<std::size_t>(allowed_, 1, steps_per_chain));
};

Steps attempt(State state, Allowance& allowance, std::mt19937_64& random) {
  Steps steps;
  while (state.uncovered.any()) {
    ChainSearch search(random, allowance.share());
    for (const Step& step : search.best_chain(state)) {
      state.apply(step);
      steps.push_back(step);
    }
    allowance.spend(search.steps_taken());
  }
  return steps;
}

}  // namespace

Program encode(ConstLimbs constant, const ConstantPlan::Budget& budget) {
  Allowance allowance(budget);
  Program program{positions_in(constant), {}};
  State start;
  for (std::size_t byte = 0; byte < byte_values; ++byte)
    start.uncovered[byte] = !program.positions[byte].empty();

  // NOLINTNEXTLINE(bugprone-random-generator-seed,cert-msc32-c,cert-msc51-cpp): plans must repeat
  std::mt19937_64 random;
  program.steps = attempt(start, allowance, random);
  for (int fruitless = 0; fruitless < attempts_without_gain && allowance.share() != 0;
       ++fruitless) {
    Steps steps = attempt(start, allowance, random);
    if (cost_of(steps) >= cost_of(program.steps)) continue;
    program.steps = std::move(steps);
    fruitless = 0;
  }
  return program;
}

}  // namespace totient::big::backtrack
