// Numbers as the command line takes them: decimal, 0x hex, or @FILE.
#pragma once

#include "cli/context.hpp"
#include "totient/big/integer.hpp"

namespace totient::app {

inline constexpr std::size_t max_value_bits = std::size_t{1} << 24;

/// Bad input at a known place. `what()` starts with the number of the character.
class TextError : public InputError {
 public:
  /// `place` points into `text`.
  TextError(std::string_view text, std::string_view place, const std::string& cause,
            const std::string& hint = {});
};

/// The first character of `text`, in quotes.
std::string quoted_character(std::string_view text);

[[noreturn]] void refuse_past_limit(const std::string& what);

/// A number as it was written, found but not yet converted.
struct Numeral {
  /// Takes one without a sign from the start of `rest`, which is the end of `text`. A letter or a
  /// digit that runs on from it, or a size past the limit, is a TextError.
  static Numeral take(std::string_view text, std::string_view& rest);
  static Numeral take_signed(std::string_view text, std::string_view& rest);

  [[nodiscard]] big::Integer value(const big::Engine& engine) const;

  std::string digits;  ///< with no leading zero, unless it is the only one
  int base = 10;
  bool negative = false;  ///< never so for zero
};

/// The one number in a file, which may have a sign and white space around it.
Numeral read_numeral_file(Context& context, const std::string& path);
Numeral read_numeral(Context& context, const std::string& argument);
big::Integer read_number(Context& context, const std::string& argument);

}  // namespace totient::app
