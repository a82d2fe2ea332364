// The virtual machine that multiplies by one constant. Its three registers hold multiples of x, and
// each step makes the multiple for one more of the constant's bytes.
#pragma once

#include <array>
#include <string_view>
#include <vector>

#include "totient/big/limb.hpp"

namespace totient::big::backtrack {

inline constexpr std::string_view register_names = "abc";
inline constexpr std::size_t register_count = register_names.size();
inline constexpr std::size_t byte_values = 256;

/// The byte that each register holds x times. 0 means that it holds nothing yet.
using Registers = std::array<std::uint8_t, register_count>;

struct Step {
  /// A double is the sum of a register with itself.
  enum class Move : std::uint8_t { root, sum, difference };

  /// The result of a move other than `root`.
  static constexpr Step derived(Move move, std::uint8_t target, std::uint8_t left,
                                std::uint8_t right, const Registers& registers) {
    const int value =
        move == Move::sum ? registers[left] + registers[right] : registers[left] - registers[right];
    return {move, static_cast<std::uint8_t>(value), target, left, right, value < 0 || value > 255};
  }

  Move move = Move::root;
  std::uint8_t byte = 0;
  std::uint8_t target = 0;
  std::uint8_t left = 0;
  std::uint8_t right = 0;
  /// The byte is the result modulo 256, so 256x must be taken off a sum or added to a difference.
  bool wraps = false;
};

/// These are wiped, because the constant of the backtrack kernel may be a prime of a key.
using Steps = std::vector<Step, WipingAllocator<Step>>;

/// Where each byte stands in a number, counted from the least significant. Zeros stand nowhere.
using Positions = std::array<std::vector<std::size_t, WipingAllocator<std::size_t>>, byte_values>;

Positions positions_in(ConstLimbs constant);

struct Program {
  /// `out` is as long as the constant and x together.
  void run(Limbs out, ConstLimbs x) const;

  Positions positions;
  /// One for each byte that has a position.
  Steps steps;
};

}  // namespace totient::big::backtrack
