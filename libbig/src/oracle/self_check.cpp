// Chooses what each mode does with a witness, and reports a wrong one.
#include "totient/big/self_check.hpp"

#include <string>

#include "oracle/self_check_state.hpp"
#include "oracle/verifier.hpp"
#include "totient/error.hpp"

namespace totient::big {
namespace {

// The oracle takes quadratic time, and nobody should wait more than seconds to hear of a fault.
std::string where_wrong(const Witness& w, const oracle::Numeration& numeration) {
  constexpr std::size_t most_digit_products = std::size_t{1} << 32U;
  if (w.a.size() * w.b.size() + w.quotient.size() * w.modulus.size() > most_digit_products)
    return {};
  const std::optional<std::size_t> number = oracle::first_wrong_limb(w, numeration);
  if (!number) return {};
  return ", first at digit " + std::to_string(*number) + " of " +
         std::to_string(oracle::limbs_compared(w)) + " in base 2^64";
}

}  // namespace

oracle::SelfCheckState::SelfCheckState(SelfCheck::Mode its_mode, Random& random)
    : mode(its_mode),
      numeration(mode == SelfCheck::Mode::tree ? search_tree(max_tree_base) : masked_points()) {
  if (mode == SelfCheck::Mode::quick) fingerprints.emplace(WordField::with_random_prime(random));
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

oracle::SelfCheckState* SelfCheck::quick_state() const {
  return state_->mode == Mode::quick ? state_.get() : nullptr;
}

// Each verdict is made public. For sound arithmetic it is always the same.
void SelfCheck::check(const Witness& witness) {
  oracle::SelfCheckState& state = *state_;
  const bool lacks_whole = witness.identity == Witness::Identity::range && witness.whole.empty();
  if (state.fingerprints && !lacks_whole) {
    if (!state.fingerprints->holds(witness).reveal())
      oracle::stop_work(witness.operation, witness.kernel, where_wrong(witness, *state.numeration));
  } else if (!oracle::holds(witness, *state.numeration).reveal()) {
    oracle::stop_work(witness.operation, witness.kernel);
  }
  state.verified.add(1);
}

}  // namespace totient::big
