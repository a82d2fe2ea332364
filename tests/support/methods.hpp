// Multipliers that use one method all the way down, as the analysis of truncated products assumes.
#pragma once

#include <array>
#include <limits>
#include <string_view>

#include "products/multiplier.hpp"

namespace totient::test {

inline constexpr std::size_t never = std::numeric_limits<std::size_t>::max();

struct PureMethod {
  std::string_view name;
  big::Multiplier multiplier;
};

constexpr big::Multiplier multiplier_from(big::Thresholds thresholds, std::size_t split) {
  return {.product = thresholds, .square = thresholds, .split = split, .karatsuba_middle = split};
}

/// Toom's values are a limb longer than its pieces, which below these sizes costs more limb
/// products than the step saves.
inline constexpr std::array<PureMethod, 5> pure_methods{{
    {"school", multiplier_from({never, never, never}, never)},
    {"Karatsuba", multiplier_from({2, never, never}, 2)},
    {"Toom-3", multiplier_from({2, 24, never}, 2)},
    {"Toom-4", multiplier_from({2, 24, 48}, 2)},
    {"transform", multiplier_from({2, never, never, 2}, 2)},
}};

}  // namespace totient::test
