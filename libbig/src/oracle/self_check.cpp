// Chooses what each mode does with a witness, and reports a wrong one.
#include "totient/big/self_check.hpp"

#include <algorithm>
#include <string>

#include "oracle/self_check_state.hpp"
#include "oracle/verifier.hpp"
#include "totient/error.hpp"

namespace totient::big {
namespace {

using oracle::Window;
using Mode = SelfCheck::Mode;

// SplitMix64, whose state is a counter, so threads need no lock. Faults are not adversaries.
std::uint64_t draw(std::uint64_t seed, std::uint64_t index) {
  std::uint64_t x = seed + index * 0x9e3779b97f4a7c15;
  x = (x ^ x >> 30U) * 0xbf58476d1ce4e5b9;
  x = (x ^ x >> 27U) * 0x94d049bb133111eb;
  return x ^ x >> 31U;
}

// A quarter as wide. It may hang over either end, so that every limb has the same chance.
Window random_part(Window extent, std::uint64_t random) {
  const std::size_t size = std::max<std::size_t>(extent.size() / 4, 2);
  const std::size_t end = 1 + random % (extent.size() + size - 1);
  return {extent.low + end - std::min(end, size), extent.low + std::min(end, extent.size())};
}

// The oracle takes quadratic time, and nobody should wait more than seconds to hear of a fault.
std::string where_wrong(const Witness& w, const oracle::Numeration& numeration) {
  constexpr std::size_t most_digit_products = std::size_t{1} << 32U;
  if (w.a.size() * w.b.size() + w.quotient.size() * w.modulus.size() > most_digit_products)
    return {};
  const std::optional<std::size_t> number = oracle::first_wrong_limb(w, numeration);
  if (!number) return {};
  return ", first at digit " + std::to_string(*number) + " of " +
         std::to_string(oracle::extent_of(w).size()) + " in base 2^64";
}

}  // namespace

oracle::SelfCheckState::SelfCheckState(Mode its_mode, Random& random)
    : mode(its_mode),
      numeration(mode == Mode::tree ? search_tree(max_tree_base) : masked_points()) {
  if (mode == Mode::quick) fingerprints.emplace(WordField::with_random_prime(random));
  if (mode != Mode::sample) return;
  random.fill({reinterpret_cast<std::uint8_t*>(&seed), sizeof seed});
  declassify(&seed, sizeof seed);  // it says what is checked, and nothing of any operand
}

void oracle::stop_work(std::string_view operation, std::string_view kernel,
                       std::string_view where) {
  throw ArithmeticFault("self-check: a " + std::string(operation) + " on kernel " +
                            std::string(kernel) + " is wrong" + std::string(where) +
                            ", so the work was stopped",
                        "suspect this machine's hardware; if another machine fails in the same "
                        "way, report a bug");
}

SelfCheck::SelfCheck(Mode mode, Random& random)
    : state_(std::allocate_shared<oracle::SelfCheckState>(WipingAllocator<oracle::SelfCheckState>(),
                                                          mode, random)) {}

SelfCheck::Mode SelfCheck::mode() const { return state_->mode; }

std::uint64_t SelfCheck::verified() const { return state_->verified.total(); }

// The first products are all taken, so that a short job does not go unchecked.
bool SelfCheck::wants_witness() {
  if (state_->mode != Mode::sample) return true;
  const std::uint64_t index = state_->offered.fetch_add(1, std::memory_order_relaxed);
  return index < sample_period || draw(state_->seed, index) % sample_period == 0;
}

// Each verdict is made public. For sound arithmetic it is always the same.
void SelfCheck::check(const Witness& witness) {
  oracle::SelfCheckState& state = *state_;
  const bool lacks_whole = witness.identity == Witness::Identity::range && witness.whole.empty();
  if (state.fingerprints && !lacks_whole) {
    if (!state.fingerprints->holds(witness).reveal())
      oracle::stop_work(witness.operation, witness.kernel, where_wrong(witness, *state.numeration));
  } else {
    Window limbs = oracle::extent_of(witness);
    if (state.mode == Mode::sample && limbs.size() != 0)
      limbs = random_part(limbs, draw(state.seed, ~state.offered));
    if (!oracle::holds_in(limbs, witness, *state.numeration).reveal())
      oracle::stop_work(witness.operation, witness.kernel);
  }
  state.verified.add(1);
}

}  // namespace totient::big
