#include "totient/big/modulus.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>
#include <string>

#include "base/engine_parts.hpp"
#include "limbs/limbs.hpp"
#include "modular/choice.hpp"
#include "modular/modulus_state.hpp"
#include "modular/power.hpp"
#include "products/scratch.hpp"
#include "secret/division.hpp"
#include "totient/error.hpp"

namespace totient::big {
namespace {

// The bit length of a modulus is public by contract.
Secret within_limits(const Secret& n) {
  Secret trimmed = n.trimmed_vartime();
  if (trimmed.width() == 0)
    throw InputError(Error::Code::invalid_value, "a modulus must be positive");
  if (trimmed.width() > Modulus::max_bits) {
    throw InputError(Error::Code::past_limit, "a modulus of " + std::to_string(trimmed.width()) +
                                                  " bits is past the limit of " +
                                                  std::to_string(Modulus::max_bits));
  }
  return trimmed;
}

// So is its parity.
Engine engine_for(const Secret& n, const Engine& wanted) {
  if (!kernel_of(wanted).needs_odd_modulus || n.is_odd().reveal()) return wanted;
  return engine_of(barrett_kernel).checked_by(wanted.checker());
}

// Takes two elements out of their kernel's form, and puts back what `combine` leaves in the first.
// Each value is `size` limbs long.
template <class Combine>
void combine_values(const Reducer& reducer, std::size_t size, Limbs out, ConstLimbs a, ConstLimbs b,
                    Combine combine) {
  Scratch scratch(2 * size);
  const Limbs x = scratch.take(size);
  const Limbs y = scratch.take(size);
  reducer.store(x, a, 0);
  reducer.store(y, b, 0);
  combine(x, y);
  reducer.load(out, 0, x);
}

}  // namespace

Modulus::State::State(const Secret& modulus, const Engine& wanted)
    : n(within_limits(modulus)),
      engine(engine_for(n, wanted)),
      reducer(single_reducer(n, engine)),
      short_reducer(dynamic_cast<const ShortReducer*>(reducer.get())),
      unit(load(Secret(1).limbs())),
      radix_squared(load(power_of_two(2 * reducer->radix_bits()).limbs())),
      one(product(unit, radix_squared)) {
  // 2^(bits-1) is not reduced when it is n itself, but a first factor need not be.
  chunk_weight = product(load(Secret::power_of_two(n.width() - 1).limbs()), radix_squared);
  add(chunk_weight, chunk_weight, chunk_weight);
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

void Modulus::State::add(Limbs out, ConstLimbs a, ConstLimbs b) const {
  if (short_reducer != nullptr) return short_reducer->add(out, a, b);
  combine_values(*reducer, n.limbs().size() + 1, out, a, b, [this](Limbs x, ConstLimbs y) {
    big::add(x, y);
    reduce_once(x, n.limbs());
  });
}

void Modulus::State::subtract(Limbs out, ConstLimbs a, ConstLimbs b) const {
  if (short_reducer != nullptr) return short_reducer->subtract(out, a, b);
  combine_values(*reducer, n.limbs().size() + 1, out, a, b, [this](Limbs x, ConstLimbs y) {
    add_if(Mask::from_bit(big::subtract(x, y)), x, n.limbs());
  });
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
    state.add(element, element, chunk(index));
  }
  return {*this, std::move(element)};
}

Residue Modulus::reduce(const Integer& x) const {
  return x.is_negative() ? reduce(Secret()) - reduce(Secret(-x)) : reduce(Secret(x));
}

Residue::Residue(const Modulus& modulus)  // NOLINT(modernize-pass-by-value): every caller copies
    : modulus_(modulus),
      element_(state().short_reducer != nullptr ? Element(reducer().shape().element_limbs)
                                                : Element(reducer().new_element())) {
  static_assert(ShortReducer::most_limbs <= Element::short_limbs);
}

Residue::Residue(Modulus modulus, AlignedLimbs element)
    : modulus_(std::move(modulus)),
      element_(state().short_reducer != nullptr ? Element(element.size())
                                                : Element(std::exchange(element, {}))) {
  std::ranges::copy(element, element_.begin());
}

const Reducer& Residue::reducer() const { return *state().reducer; }

void Residue::require_same_modulus(const Residue& other) const {
  if (&state() != &other.state()) throw std::invalid_argument("the residues' moduli differ");
}

Secret Residue::value() const {
  return {state().store(state().product(state().unit, element_)), modulus_.bits()};
}

Residue Residue::operator+(const Residue& other) const {
  require_same_modulus(other);
  Residue sum(modulus_);
  state().add(sum.element_, element_, other.element_);
  return sum;
}

Residue Residue::operator-(const Residue& other) const {
  require_same_modulus(other);
  Residue difference(modulus_);
  state().subtract(difference.element_, element_, other.element_);
  return difference;
}

Residue Residue::operator*(const Residue& other) const {
  require_same_modulus(other);
  Residue product(modulus_);
  ReducerScratch scratch = reducer().new_scratch();
  reducer().multiply(product.element_, element_, other.element_, scratch);
  return product;
}

Residue Residue::squared() const {
  Residue square(modulus_);
  ReducerScratch scratch = reducer().new_scratch();
  reducer().square(square.element_, element_, scratch);
  return square;
}

Mask Residue::equals(const Residue& other) const {
  require_same_modulus(other);
  return equal(state().store(element_), state().store(other.element_));
}

void Residue::swap_if(Mask condition, Residue& other) {
  require_same_modulus(other);
  big::swap_if(condition, element_, other.element_);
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
