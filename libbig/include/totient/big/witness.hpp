// What a kernel hands to a checker. This header brings no arithmetic with it, so a checker can be
// independent of the code that it watches.
#pragma once

#include "totient/cxx20.hpp"

#include <string_view>

#include "totient/big/limb.hpp"

namespace totient::big {
struct EngineParts;
namespace oracle {
struct SelfCheckState;
}  // namespace oracle
}  // namespace totient::big

#pragma GCC visibility push(default)

namespace totient::big {

/// One product as it was really computed, with all that is needed to verify it exactly. The limbs
/// may be secret, may have zeros on top, and live only as long as the call that receives them.
struct Witness {
  enum class Identity {
    product,     ///< a*b = result
    range,       ///< a*b / 2^(64*first_limb) = result + shortfall, modulo the result's size
    montgomery,  ///< a*b + quotient*modulus = result * 2^radix_bits, and result < 2*modulus
    barrett,     ///< a*b = quotient*modulus + result, and result < 2*modulus
    division,    ///< the same, and result < modulus
  };

  Identity identity = Identity::product;
  std::string_view kernel = {};
  std::string_view operation;
  ConstLimbs a;
  ConstLimbs b;
  ConstLimbs result;
  ConstLimbs quotient = {};
  ConstLimbs modulus = {};
  std::size_t radix_bits = 0;
  std::size_t first_limb = 0;
  Limb max_shortfall = 0;
  /// With `range`, this may be all of a*b, computed apart for a checker that needs an equation.
  ConstLimbs whole = {};
};

class Checker {
 public:
  virtual ~Checker() = default;

  /// Called before the result is used, on whichever threads compute with this checker's Engine.
  /// Throws ArithmeticFault to stop the work. A vector kernel calls this with rounding to nearest
  /// and no traps, and afterwards restores the floating-point state that the operation began with.
  virtual void check(const Witness& witness) = 0;

 private:
  friend struct EngineParts;

  // With this state a vector kernel makes the quick check on its own digits, and makes a witness
  // only after a mismatch. A checker that has none gets every witness.
  [[nodiscard]] virtual oracle::SelfCheckState* quick_state() const { return nullptr; }
};

}  // namespace totient::big

#pragma GCC visibility pop
