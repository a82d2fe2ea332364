// The names of the self-check's modes, for the command and the provider.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <string_view>

#include "totient/big/self_check.hpp"

namespace totient::app {

/// In the order of SelfCheck::Mode.
inline constexpr std::array<std::string_view, 3> self_check_names{"full", "tree", "quick"};
/// The name for no check at all.
inline constexpr std::string_view no_self_check = "off";

inline std::optional<big::SelfCheck::Mode> self_check_mode(std::string_view name) {
  const auto* const found = std::ranges::find(self_check_names, name);
  if (found == self_check_names.end()) return std::nullopt;
  return static_cast<big::SelfCheck::Mode>(found - self_check_names.begin());
}

}  // namespace totient::app
