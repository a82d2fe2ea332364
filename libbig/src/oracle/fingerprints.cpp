#include "oracle/fingerprints.hpp"

#include <algorithm>

#include "oracle/bounds.hpp"

namespace totient::big::oracle {

Fingerprints::Fingerprints(const WordField& field) : field_(field) {
  const Limb radix_squared = field_.shifted(1, 2 * limb_bits);
  limb_weights_[0] = 1;
  for (std::size_t i = 1; i < limb_weights_.size(); ++i)
    limb_weights_[i] = field_.product(limb_weights_[i - 1], radix_squared);
}

// Horner's rule, by blocks. Two words hold eight products of a limb and a weight: those of a block,
// and those of the two words so far.
Limb Fingerprints::of(ConstLimbs x) const {
  constexpr std::size_t block = 6;
  const auto moved_up = [this](Sum total, std::size_t places) {
    return Sum{static_cast<Limb>(total)} * limb_weights_[places] +
           Sum{static_cast<Limb>(total >> limb_bits)} * limb_weights_[places + 1];
  };
  std::size_t place = x.size() - x.size() % block;
  Sum total = 0;
  for (std::size_t i = 0; place + i < x.size(); ++i) total += Sum{x[place + i]} * limb_weights_[i];
  while (place > 0) {
    place -= block;
    Sum lower = x[place];
    for (std::size_t i = 1; i < block; ++i) lower += Sum{x[place + i]} * limb_weights_[i];
    total = lower + moved_up(total, block);
  }
  return field_.reduce(moved_up(total, 0));
}

Limb Fingerprints::of_power_of_two(std::size_t exponent) const {
  const std::size_t last = limb_weights_.size() - 1;
  const std::size_t stride =
      last - 1;  // a product with the last weight moves up by this many limbs
  const std::size_t limbs = exponent / limb_bits;
  Limb print =
      field_.reduce(Sum{limb_weights_[limbs % stride]} * (Limb{1} << exponent % limb_bits));
  for (std::size_t i = 0; i < limbs / stride; ++i)
    print = field_.product(print, limb_weights_[last]);
  return print;
}

Condition Fingerprints::holds(const Witness& w) const {
  using Identity = Witness::Identity;
  if (w.identity == Identity::range) return holds_for_range(w);
  const Limb a = of(w.a);
  const bool is_square = w.a.data() == w.b.data() && w.a.size() == w.b.size();
  Sum left = Sum{a} * (is_square ? a : of(w.b));
  Sum right = Sum{of(w.result)} * of_power_of_two(w.radix_bits);
  if (w.identity != Identity::product)
    (w.identity == Identity::montgomery ? left : right) += Sum{of(w.quotient)} * of(w.modulus);
  return Condition::is_zero(field_.reduce(left) ^ field_.reduce(right)) & is_reduced(w);
}

// A part of a product has no identity modulo p. The whole has, and then vouches for the part.
Condition Fingerprints::holds_for_range(const Witness& w) const {
  SecretLimbs part(w.result.size());
  const ConstLimbs rest = w.whole.subspan(std::min(w.first_limb, w.whole.size()));
  std::ranges::copy(rest.first(std::min(part.size(), rest.size())), part.begin());
  return holds({.operation = w.operation, .a = w.a, .b = w.b, .result = w.whole}) &
         falls_short_by_at_most(w.result, part, w.max_shortfall);
}

}  // namespace totient::big::oracle
