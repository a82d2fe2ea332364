// Reading and writing the words of a command line.
#pragma once

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <optional>
#include <string>
#include <string_view>

#include "base/errors.hpp"

namespace totient::app {

/// "a, b, c"
template <class Words>
std::string join(const Words& words, std::string_view separator = ", ") {
  std::string text;
  for (const std::string_view word : words) text.append(text.empty() ? "" : separator).append(word);
  return text;
}

/// The word as a shell would need it typed, for a command that a message shows.
inline std::string shell_word(std::string_view word) {
  const auto is_plain = [](unsigned char c) {
    return std::isalnum(c) != 0 || c >= 0x80 ||
           std::string_view("-_./:=+,@%").find(static_cast<char>(c)) != std::string_view::npos;
  };
  if (!word.empty() && std::ranges::all_of(word, is_plain)) return std::string(word);
  std::string text = "'";
  for (const char c : word) text += c == '\'' ? std::string(R"('\'')") : std::string(1, c);
  return text + '\'';
}

/// Decimal, or hex after 0x. Leading zeros never change the base.
inline std::optional<std::size_t> parse_count(std::string_view text) {
  const bool is_hex = text.starts_with("0x") || text.starts_with("0X");
  if (is_hex) text.remove_prefix(2);
  std::size_t count = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, count, is_hex ? 16 : 10);
  return error == std::errc() && stop == end ? std::optional(count) : std::nullopt;
}

inline double parse_seconds(const char* option, const std::string& text) {
  char* end = nullptr;
  const double seconds = std::strtod(text.c_str(), &end);
  if (*end != '\0' || !std::isfinite(seconds) || seconds <= 0) {
    throw UsageError(option + (": " + text) + " is not a positive number");
  }
  return seconds;
}

}  // namespace totient::app
