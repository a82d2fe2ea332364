#pragma once

#include <array>
#include <optional>
#include <string>

#include "io/input.hpp"
#include "io/unicode.hpp"

namespace totient::app {

/// The lines of a text file as people save it: UTF-8 or UTF-16, with or without a byte-order mark,
/// and with LF, CRLF or CR at their ends. It never waits for input past the end of a line.
class TextLines {
 public:
  static constexpr std::size_t max_line_size = std::size_t{16} << 20;

  explicit TextLines(Input& input) : input_(&input) {}

  /// In UTF-8, without its end. A backslash there joins it to the next, as bc wraps its numbers. A
  /// line past the limit is an InputError.
  std::optional<std::string> next();
  /// Of the last line that was begun, from 1.
  [[nodiscard]] std::size_t number() const { return number_; }
  [[nodiscard]] std::size_t characters_read() const { return characters_read_; }

 private:
  bool append_line(std::string& text, std::size_t first_character);
  bool has_bytes(std::size_t count);
  std::optional<char32_t> next_unit();

  Input* input_;
  std::array<std::uint8_t, 16384> buffer_{};
  ByteView unread_;
  bool ended_ = false;
  std::optional<Encoding> encoding_;
  bool after_carriage_return_ = false;
  std::size_t number_ = 0;
  std::size_t characters_read_ = 0;
};

/// Without the white space at its start. No-break spaces, byte-order marks and DOS's end of file
/// count as white space.
std::string_view skip_space(std::string_view text);

}  // namespace totient::app
