#pragma once

#include <span>
#include <string_view>

#include "totient/big/integer.hpp"

namespace totient::crypto::dh {

/// A safe prime for which 2 generates the subgroup of squares.
struct NamedGroup {
  std::string_view name;
  std::size_t bits;
  std::string_view constant;
  int offset;

  [[nodiscard]] big::Integer prime() const;
};

inline constexpr int named_generator = 2;

std::span<const NamedGroup> named_groups();

}  // namespace totient::crypto::dh
