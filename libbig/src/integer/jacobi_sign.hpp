#pragma once

#include <array>
#include <cstdint>

#include "totient/big/limb.hpp"

namespace totient::big {

/// Follows the Jacobi symbol of two positive numbers while multiples of each are taken from the
/// other. That needs only the numbers and the quotients modulo 4. For (x/y):
///
/// - If x loses y, nothing changes.
/// - If y loses an odd x, the sign changes if both are 3 modulo 4, by reciprocity. Then x is the
///   denominator.
/// - If y loses an even x, the sign changes if x is 2 and y is 3 modulo 4.
class JacobiSign {
 public:
  /// For the symbol (first/second), from their low limbs. `second` is odd.
  JacobiSign(Limb first, Limb second) : state_(State{{first % 4, second % 4}, 1, false}.packed()) {}

  /// Number `side` loses `quotient` times the other, and stays positive.
  void subtract(std::size_t side, Limb quotient) { state_ = steps[side][quotient % 4][state_]; }

  /// The symbol, if both numbers have come down to 1.
  [[nodiscard]] int value() const { return State::unpacked(state_).is_negated ? -1 : 1; }

 private:
  struct State {
    std::array<Limb, 2> residues;
    std::size_t denominator;  // the side that is below in the symbol, and so is odd
    bool is_negated;

    static constexpr State unpacked(std::size_t bits) {
      return {{bits % 4, bits / 4 % 4}, bits / 16 % 2, bits / 32 != 0};
    }
    [[nodiscard]] constexpr std::uint8_t packed() const {
      return static_cast<std::uint8_t>(residues[0] + 4 * residues[1] + 16 * denominator +
                                       (is_negated ? 32 : 0));
    }

    constexpr void subtract_once(std::size_t side) {
      const Limb other = residues[1 - side];
      if (side == denominator) {
        if (residues[side] == 3 && other >= 2) is_negated = !is_negated;
        if (other % 2 == 1) denominator = 1 - side;
      }
      residues[side] = (residues[side] - other) % 4;
    }
  };

  // By side, quotient and state.
  using Steps = std::array<std::array<std::array<std::uint8_t, 64>, 4>, 2>;
  static const Steps steps;

  std::uint8_t state_;
};

}  // namespace totient::big
