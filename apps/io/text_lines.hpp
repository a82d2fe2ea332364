#pragma once

#include <optional>
#include <string>

#include "io/input.hpp"
#include "totient/crypto/text.hpp"

namespace totient::app {

/// The lines of a text file as people save it: in any encoding that `decode_text` takes,
/// and with LF, CRLF or CR at their ends. It never waits for input past the end of a line.
class TextLines {
 public:
  static constexpr std::size_t max_line_size = std::size_t{16} << 20;

  explicit TextLines(Input& input) : input_(&input) {}

  /// In UTF-8, without its end. A backslash there joins it to the next, as bc wraps its numbers. A
  /// line past the limit is an InputError.
  std::optional<std::string> next();
  /// The number of the last line that was begun, from 1.
  [[nodiscard]] std::size_t number() const { return number_; }
  /// Counted in UTF-8.
  [[nodiscard]] std::size_t bytes_read() const { return bytes_read_; }

 private:
  bool append_line(std::string& text, std::size_t first_byte);
  std::optional<char> next_byte();

  Input* input_;
  crypto::TextDecoder decoder_;
  SecretBytes text_;
  std::size_t taken_ = 0;
  bool ended_ = false;
  bool after_carriage_return_ = false;
  std::size_t number_ = 0;
  std::size_t bytes_read_ = 0;
};

/// Without the white space at its start. No-break spaces, byte-order marks and DOS's end of file
/// count as white space.
std::string_view skip_space(std::string_view text);

}  // namespace totient::app
