// Several powers at once, side by side in a vector kernel.
#include <algorithm>
#include <optional>

#include "limbs/limbs.hpp"
#include "modular/choice.hpp"
#include "modular/modulus_state.hpp"
#include "modular/power.hpp"

namespace totient::big {
using Powers = std::span<const Power>;

/// The moduli of a group of powers, in one layout. Spare ways repeat the last power.
///
/// A modulus alone has the radix R, and the layout has S. So a product there with S^2/R brings a
/// residue in, and one with R takes it back.
class SideBySide {
 public:
  SideBySide(const Layout& layout, Powers group) : states_(states_of(layout, group)) {
    std::vector<const Secret*> moduli(layout.ways);
    std::ranges::transform(states_, moduli.begin(), [](const State* state) { return &state->n; });
    reducer_ = layout.build(moduli, states_[0]->engine);

    to_inside_ = element_of([&](const State& state) { return entry_factor(state); });
    to_outside_ = element_of([](const State& state) { return state.store(state.one); });
    ones_ = reducer_->new_element();
    ReducerScratch scratch = reducer_->new_scratch();
    reducer_->multiply(ones_, to_outside_, to_inside_, scratch);
  }

  /// A batch of RSA blocks repeats its primes, and one of Miller-Rabin rounds its candidate.
  [[nodiscard]] bool serves(const Layout& layout, Powers group) const {
    return states_ == states_of(layout, group);
  }

  void append_powers(std::vector<Residue>& results, Powers group) const {
    std::vector<const Secret*> exponents(states_.size());
    AlignedLimbs bases = reducer_->new_element();
    for (std::size_t way = 0; way < states_.size(); ++way) {
      const Power& one = in_way(group, way);
      exponents[way] = &one.exponent;
      reducer_->load(bases, way, states_[way]->store(one.base.element_));
    }

    ReducerScratch scratch = reducer_->new_scratch();
    reducer_->multiply(bases, bases, to_inside_, scratch);
    AlignedLimbs powers = power(*reducer_, ones_, bases, exponents);
    reducer_->multiply(powers, powers, to_outside_, scratch);

    for (std::size_t way = 0; way < group.size(); ++way) {
      SecretLimbs value(states_[way]->n.limbs().size() + 1);
      reducer_->store(value, powers, way);
      results.push_back({group[way].base.modulus(), states_[way]->load(value)});
    }
  }

 private:
  using State = Modulus::State;

  static const Power& in_way(Powers group, std::size_t way) {
    return group[std::min(way, group.size() - 1)];
  }

  static std::vector<const State*> states_of(const Layout& layout, Powers group) {
    std::vector<const State*> states(layout.ways);
    for (std::size_t way = 0; way < layout.ways; ++way)
      states[way] = &in_way(group, way).base.state();
    return states;
  }

  // Finds the value of each modulus once, however many ways it has.
  template <class Value>
  [[nodiscard]] AlignedLimbs element_of(Value value_of) const {
    AlignedLimbs element = reducer_->new_element();
    for (auto first = states_.begin(); first != states_.end(); ++first) {
      if (std::find(states_.begin(), first, *first) != first) continue;
      const SecretLimbs value = value_of(**first);
      for (std::size_t way = 0; way < states_.size(); ++way) {
        if (states_[way] == *first) reducer_->load(element, way, value);
      }
    }
    return element;
  }

  // S^2/R is a power of two not far from n, unless a tiny modulus was padded to a larger R.
  [[nodiscard]] SecretLimbs entry_factor(const State& state) const {
    const std::size_t twice_inside = 2 * reducer_->radix_bits();
    const std::size_t outside = state.reducer->radix_bits();
    if (twice_inside < outside) {
      const AlignedLimbs square = state.load(state.power_of_two(twice_inside).limbs());
      return state.store(state.product(state.unit, square));
    }
    const Secret factor = state.power_of_two(twice_inside - outside);
    return {factor.limbs().begin(), factor.limbs().end()};
  }

  std::vector<const State*> states_;
  std::unique_ptr<const Reducer> reducer_;
  AlignedLimbs to_inside_;
  AlignedLimbs to_outside_;
  AlignedLimbs ones_;
};

std::vector<Residue> pow_batch(Powers powers) {
  std::vector<PowerSize> sizes(powers.size());
  std::ranges::transform(powers, sizes.begin(), [](const Power& one) {
    const Modulus& n = one.base.modulus();
    return PowerSize{&n.engine(), n.bits(), one.exponent.width()};
  });

  std::vector<Residue> results;
  results.reserve(powers.size());
  std::optional<SideBySide> moduli;
  for (const auto& [size, layout] : cheapest_groups(sizes)) {
    const Powers group = powers.subspan(results.size(), size);
    if (layout->ways == 1) {
      results.push_back(group[0].base.pow(group[0].exponent));
      continue;
    }
    if (!moduli || !moduli->serves(*layout, group)) moduli.emplace(*layout, group);
    moduli->append_powers(results, group);
  }
  return results;
}

}  // namespace totient::big
