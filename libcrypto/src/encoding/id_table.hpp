#pragma once

#include <array>
#include <optional>
#include <stdexcept>
#include <string_view>
#include <utility>

namespace totient::crypto {

/// The names or object identifiers that a format has for some of our values.
template <class Value, std::size_t Size>
struct IdTable {
  [[nodiscard]] constexpr std::optional<Value> find(std::string_view id) const {
    for (const auto& row : rows) {
      if (row.second == id) return row.first;
    }
    return std::nullopt;
  }

  [[nodiscard]] constexpr std::string_view id_of(Value value) const {
    for (const auto& row : rows) {
      if (row.first == value) return row.second;
    }
    throw std::invalid_argument("the format has no name for that");
  }

  std::array<std::pair<Value, std::string_view>, Size> rows;
};

}  // namespace totient::crypto
