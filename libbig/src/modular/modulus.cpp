#include "totient/big/modulus.hpp"

#include <array>
#include <stdexcept>
#include <string>

#include "limbs/limbs.hpp"
#include "modular/choice.hpp"
#include "modular/modulus_state.hpp"
#include "modular/power.hpp"
#include "secret/division.hpp"
#include "totient/error.hpp"

namespace totient::big {
namespace {

// The bit length of a modulus is public by contract.
Secret within_limits(const Secret& n) {
  Secret trimmed = n.trimmed_vartime();
  if (trimmed.width() == 0) throw InputError("a modulus must be positive");
  if (trimmed.width() > Modulus::max_bits) {
    throw InputError(Error::Code::past_limit, "a modulus of " + std::to_string(trimmed.width()) +
                                                  " bits is past the limit of " +
                                                  std::to_string(Modulus::max_bits));
  }
  return trimmed;
}

// So is its parity.
Engine engine_for(const Secret& n, const Engine& wanted) {
  if (!wanted.kernel().needs_odd_modulus || n.is_odd().reveal()) return wanted;
  return engine_of(barrett_kernel).checked_by(wanted.checker());
}

}  // namespace

Modulus::State::State(const Secret& modulus, const Engine& wanted)
    : n(within_limits(modulus)),
      engine(engine_for(n, wanted)),
      reducer(single_reducer(n, engine)),
      unit(load(Secret(1).limbs())),
      radix_squared(load(power_of_two(2 * reducer->radix_bits()).limbs())),
      one(product(unit, radix_squared)) {
  // 2^(bits-1) is not reduced when it is n itself, but a first factor need not be.
  const AlignedLimbs half =
      product(load(Secret::power_of_two(n.width() - 1).limbs()), radix_squared);
  chunk_weight = sum(half, half);
}

Secret Modulus::State::power_of_two(std::size_t exponent) const {
  return divide_by_wide(Secret::power_of_two(exponent), n, 0, engine).remainder;
}

AlignedLimbs Modulus::State::load(ConstLimbs value) const {
  AlignedLimbs element = reducer->new_element();
  reducer->load(element, 0, value);
  return element;
}

SecretLimbs Modulus::State::store(ConstLimbs element) const {
  SecretLimbs value(n.limbs().size() + 1);
  reducer->store(value, element, 0);
  return value;
}

AlignedLimbs Modulus::State::product(ConstLimbs a, ConstLimbs b) const {
  AlignedLimbs result = reducer->new_element();
  ReducerScratch scratch = reducer->new_scratch();
  reducer->multiply(result, a, b, scratch);
  return result;
}

AlignedLimbs Modulus::State::sum(ConstLimbs a, ConstLimbs b) const {
  SecretLimbs value = store(a);
  add(value, store(b));
  reduce_once(value, n.limbs());
  return load(value);
}

Modulus::Modulus(const Secret& n, const Engine& engine)
    : state_(std::make_shared<const State>(n, engine)) {}

Modulus::Modulus(const Integer& n, const Engine& engine)
    : Modulus(n.is_negative() ? Secret() : Secret(n), engine) {}

const Secret& Modulus::value() const { return state_->n; }

const Engine& Modulus::engine() const { return state_->engine; }

Residue Modulus::one() const { return {*this, state_->one}; }

// Horner's rule, over chunks as wide as the modulus.
Residue Modulus::reduce(const Secret& x) const {
  const State& state = *state_;
  const Reducer& reducer = *state.reducer;
  ReducerScratch scratch = reducer.new_scratch();
  SecretLimbs shifted(state.n.limbs().size());
  const auto chunk = [&](std::size_t index) {
    shift_right(shifted, x.limbs(), index * bits());
    AlignedLimbs part = state.load(Secret(shifted, bits()).limbs());
    reducer.multiply(part, part, state.radix_squared, scratch);
    return part;
  };
  std::size_t index = x.width() == 0 ? 0 : (x.width() - 1) / bits();
  AlignedLimbs element = chunk(index);
  while (index-- > 0) {
    reducer.multiply(element, element, state.chunk_weight, scratch);
    element = state.sum(element, chunk(index));
  }
  return {*this, std::move(element)};
}

Residue Modulus::reduce(const Integer& x) const {
  return x.is_negative() ? reduce(Secret()) - reduce(Secret(-x)) : reduce(Secret(x));
}

Residue::Residue(Modulus modulus, AlignedLimbs element)
    : modulus_(std::move(modulus)), element_(std::move(element)) {}

const Reducer& Residue::reducer() const { return *state().reducer; }

void Residue::require_same_modulus(const Residue& other) const {
  if (&state() != &other.state()) throw std::invalid_argument("the residues' moduli differ");
}

Secret Residue::value() const {
  return {state().store(state().product(state().unit, element_)), modulus_.bits()};
}

Residue Residue::operator+(const Residue& other) const {
  require_same_modulus(other);
  return {modulus_, state().sum(element_, other.element_)};
}

Residue Residue::operator-(const Residue& other) const {
  require_same_modulus(other);
  SecretLimbs value = state().store(element_);
  const Mask negative = Mask::from_bit(subtract(value, state().store(other.element_)));
  add_if(negative, value, state().n.limbs());
  return {modulus_, state().load(value)};
}

Residue Residue::operator*(const Residue& other) const {
  require_same_modulus(other);
  return {modulus_, state().product(element_, other.element_)};
}

Residue Residue::squared() const { return pow_public(2); }

Mask Residue::equals(const Residue& other) const {
  require_same_modulus(other);
  return equal(state().store(element_), state().store(other.element_));
}

Residue Residue::pow(const Secret& exponent) const {
  return {modulus_, power(reducer(), state().one, element_, std::array{&exponent})};
}

Residue Residue::pow_public(const Integer& exponent) const {
  if (exponent.is_negative()) throw std::invalid_argument("the exponent is negative");
  // Past a limb, windows save more than their table costs.
  if (exponent.limbs().size() != 1) return pow(Secret(exponent));
  return {modulus_, power_vartime(reducer(), element_, exponent)};
}

}  // namespace totient::big
