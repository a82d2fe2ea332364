#include "totient/big/precomputed.hpp"

#include <stdexcept>

#include "kernels/kernel.hpp"
#include "limbs/limbs.hpp"

namespace totient::big {
namespace {

// Each group of factors has an entry for every subset of them.
constexpr std::size_t group_size = 5;
constexpr std::size_t group_entries = std::size_t{1} << group_size;

// The bits between two teeth of the comb. Each one more costs a squaring, and shrinks the table.
constexpr std::size_t tooth_spacing = 3;

const Residue& first_of(std::span<const Residue> factors) {
  if (factors.empty()) throw std::invalid_argument("a table needs a factor");
  return factors[0];
}

std::size_t teeth_for(std::size_t bits) {
  return std::max<std::size_t>(divided_up(bits, tooth_spacing), 1);
}

std::vector<Residue> powers_at_teeth(const Residue& base, std::size_t bits) {
  std::vector<Residue> powers{base};
  while (powers.size() < teeth_for(bits))
    powers.push_back(powers.back().pow_public(1U << tooth_spacing));
  return powers;
}

}  // namespace

SubsetProducts::SubsetProducts(std::span<const Residue> factors)
    : one_(first_of(factors).modulus().one()),
      factors_(factors.size()),
      entries_(divided_up(factors_, group_size) * group_entries * one_.element_.size()) {
  const Reducer& reducer = one_.reducer();
  ReducerScratch scratch = reducer.new_scratch();
  for (std::size_t i = 0; i < factors_; ++i) {
    one_.require_same_modulus(factors[i]);
    const auto entry = [&, size = one_.element_.size()](std::size_t subset) {
      return Limbs(entries_).subspan((i / group_size * group_entries + subset) * size, size);
    };
    const std::size_t bit = std::size_t{1} << i % group_size;
    if (bit == 1) assign(entry(0), one_.element_);
    assign(entry(bit), factors[i].element_);
    for (std::size_t others = 1; others < bit; ++others) {
      reducer.multiply(entry(bit + others), entry(others), entry(bit), scratch);
    }
  }
}

template <class LookUp>
Residue SubsetProducts::multiply_groups(ConstLimbs selection, std::size_t width,
                                        LookUp look_up) const {
  if (width > factors_) throw std::invalid_argument("the selection is wider than the table");
  const std::size_t group_limbs = group_entries * one_.element_.size();
  const auto entry_of = [&](std::size_t group) {
    return look_up(ConstLimbs(entries_).subspan(group * group_limbs, group_limbs),
                   bits_at(selection, group * group_size) & (group_entries - 1));
  };
  ReducerScratch scratch = one_.reducer().new_scratch();
  Residue result = one_;
  assign(result.element_, entry_of(0));
  for (std::size_t group = 1; group * group_size < factors_; ++group) {
    one_.reducer().multiply(result.element_, result.element_, entry_of(group), scratch);
  }
  return result;
}

Residue SubsetProducts::product(const Secret& selection) const {
  AlignedLimbs entry = one_.reducer().new_element();
  return multiply_groups(selection.limbs(), selection.width(), [&](ConstLimbs group, Limb subset) {
    one_.reducer().select(entry, group, {&subset, 1});
    return ConstLimbs(entry);
  });
}

Residue SubsetProducts::product_public(const Integer& selection) const {
  if (selection.is_negative()) throw std::invalid_argument("the selection is negative");
  return multiply_groups(selection.limbs(), selection.bit_length(),
                         [size = one_.element_.size()](ConstLimbs group, Limb subset) {
                           return group.subspan(subset * size, size);
                         });
}

FixedBase::FixedBase(const Residue& base, std::size_t max_exponent_bits)
    : max_exponent_bits_(max_exponent_bits), teeth_(powers_at_teeth(base, max_exponent_bits)) {}

Residue FixedBase::pow(const Secret& exponent) const {
  if (exponent.width() > max_exponent_bits_) {
    throw std::invalid_argument("the exponent is wider than the table");
  }
  const std::size_t teeth = teeth_for(max_exponent_bits_);
  const auto comb_at = [&](std::size_t offset) {
    SecretLimbs bits(limbs_for(teeth));
    for (std::size_t tooth = 0; tooth < teeth; ++tooth) {
      const Limb bit = bits_at(exponent.limbs(), tooth * tooth_spacing + offset) & 1U;
      bits[tooth / limb_bits] |= bit << tooth % limb_bits;
    }
    return teeth_.product(Secret(bits, teeth));
  };
  Residue result = comb_at(tooth_spacing - 1);
  for (std::size_t offset = tooth_spacing - 1; offset-- > 0;)
    result = result.squared() * comb_at(offset);
  return result;
}

}  // namespace totient::big
