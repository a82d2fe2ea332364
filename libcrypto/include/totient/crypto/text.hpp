// Turning a file's bytes into text. The time that these calls take shows where the ASCII characters
// are, but not which they are, so a key's digits may pass through them.
#pragma once

#include "totient/cxx20.hpp"

#include <optional>
#include <string>

#include "totient/bytes.hpp"

#pragma GCC visibility push(default)

namespace totient::crypto {

/// A file's text, without its byte-order mark. If the mark is that of UTF-16 or UTF-32, the text is
/// converted to UTF-8, and bytes that are not what the mark says are an InputError. Any other file
/// is returned as it is.
SecretBytes decode_text(ByteView file);

/// Does what `decode_text` does, for a file that comes in parts of any size.
class TextDecoder {
 public:
  /// The text of every character that these bytes complete.
  SecretBytes decode(ByteView bytes);
  /// The rest of the text, once the file has ended.
  SecretBytes finish();

  /// 2 for UTF-16, 4 for UTF-32, and otherwise 1. It is 0 until the file's start has been seen.
  [[nodiscard]] std::size_t unit_size() const;

 private:
  SecretBytes take_text(bool has_ended);

  SecretBytes held_;
  std::optional<std::size_t> mark_;  // a row in the table of marks
};

struct Character {
  char32_t code;
  std::size_t size;  ///< in bytes
};

/// Empty unless the text starts with a whole character of valid UTF-8.
std::optional<Character> first_character(std::string_view text);

/// Changes ASCII letters alone, whatever the locale. It is for public text.
std::string lower_case(std::string_view text);

}  // namespace totient::crypto

#pragma GCC visibility pop
