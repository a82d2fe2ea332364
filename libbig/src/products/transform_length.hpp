#pragma once

#include <algorithm>
#include <cstddef>

#include "base/word_width.hpp"

namespace totient::big {

/// The length L = leaf * 2^depth of a transform. Leaves of 5 to 8 keep it within a quarter of what
/// is needed, unless that is below 9.
struct TransformLength {
  static constexpr std::size_t max_leaf = 8;

  explicit TransformLength(std::size_t least)
      : depth(std::max<std::size_t>(word_width_vartime((least - 1) / max_leaf), 1)),
        leaf(((least - 1) >> depth) + 1) {}

  /// For columns `first` to `end - 1` of a product that has `all`. Columns past L wrap round, and
  /// may spoil any that are below the range.
  static std::size_t least_for(std::size_t first, std::size_t end, std::size_t all) {
    return std::max(end, all - first);
  }

  [[nodiscard]] std::size_t size() const { return leaf << depth; }

  std::size_t depth;
  std::size_t leaf;
};

}  // namespace totient::big
