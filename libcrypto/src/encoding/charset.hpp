#pragma once

#include <iconv.h>

#include <memory>

#include "totient/crypto/text.hpp"

namespace totient::crypto {

/// Reads and writes the characters of one encoding, through iconv.
///
/// A secret's digits are ASCII, and iconv would branch on them. So an ASCII character is copied
/// without it, and all that is revealed of that character is that it is ASCII.
class Charset {
 public:
  struct Form {
    const char* name;  ///< as iconv knows it
    std::size_t unit_size;
    bool is_big_endian;
  };

  static constexpr Form latin1{"ISO-8859-1", 1, false};
  static constexpr Form utf8{"UTF-8", 1, false};
  static constexpr Form utf16_le{"UTF-16LE", 2, false};
  static constexpr Form utf16_be{"UTF-16BE", 2, true};
  static constexpr Form utf32_le{"UTF-32LE", 4, false};
  static constexpr Form utf32_be{"UTF-32BE", 4, true};
  /// In bytes, under any of those.
  static constexpr std::size_t max_character_size = 4;

  explicit Charset(Form form) : form_(form) {}

  /// Empty unless the bytes start with a whole, valid character.
  std::optional<Character> read(ByteView bytes);
  /// The encoding must have that character.
  void append(SecretBytes& text, char32_t code);

 private:
  struct Close {
    void operator()(iconv_t converter) const { iconv_close(converter); }
  };
  using Converter = std::unique_ptr<std::remove_pointer_t<iconv_t>, Close>;

  static Converter open_converter(const char* to, const char* from);
  [[nodiscard]] std::size_t shift_of(std::size_t byte) const;

  Form form_;
  Converter reader_;  // each is opened for the first character that is not ASCII
  Converter writer_;
};

}  // namespace totient::crypto
