#pragma once

#include "kernels/scalar/limb_reducer.hpp"

namespace totient::big {

/// Montgomery multiplication modulo a few limbs, unrolled for each size. It needs no scratch space,
/// and its elements need no alignment. Beside such products a change of form would be slow, so it
/// also adds and subtracts.
class ShortReducer : public LimbReducer {
 public:
  static constexpr std::size_t most_limbs = 4;

  static constexpr bool serves(std::size_t bits) { return limbs_for(bits) <= most_limbs; }
  /// `n` is odd.
  static std::unique_ptr<Reducer> build(const Secret& n, const Engine& engine);

  /// Modulo n, of elements that are below it. `out` may be an operand.
  virtual void add(Limbs out, ConstLimbs a, ConstLimbs b) const = 0;
  virtual void subtract(Limbs out, ConstLimbs a, ConstLimbs b) const = 0;

 protected:
  using LimbReducer::LimbReducer;
};

/// As `one_at_a_time`, for a Montgomery kernel that leaves short moduli to ShortReducer.
template <class LongReducer, std::size_t (*CostOfBits)(std::size_t) = nullptr>
inline constexpr std::array short_or{
    Layout{1,
           [](Moduli moduli, const Engine& engine) -> std::unique_ptr<Reducer> {
             const Secret& n = *moduli[0];
             if (ShortReducer::serves(n.width())) return ShortReducer::build(n, engine);
             return std::make_unique<LongReducer>(n, engine);
           },
           CostOfBits}};

}  // namespace totient::big
