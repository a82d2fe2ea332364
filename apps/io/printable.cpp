#include "io/printable.hpp"

#include "totient/crypto/hex.hpp"
#include "totient/crypto/text.hpp"

namespace totient::app {
namespace {

bool is_printable(char32_t code) {
  const bool is_control = code < U' ' || (code >= 0x7f && code < 0xa0);
  return !is_control || code == U'\t' || code == U'\n' || code == U'\r';
}

// These characters end a line, or change the direction of the text after them.
bool disturbs_a_line(char32_t code) {
  return code == U'\n' || code == U'\r' || (code >= 0x2028 && code <= 0x202e) ||
         (code >= 0x2066 && code <= 0x2069);
}

}  // namespace

std::size_t printable_prefix(std::string_view text) {
  std::size_t length = 0;
  while (const std::optional<crypto::Character> next =
             crypto::first_character(text.substr(length))) {
    if (!is_printable(next->code)) break;
    length += next->size;
  }
  return length;
}

std::string escaped(std::string_view text) {
  std::string line;
  while (!text.empty()) {
    const std::optional<crypto::Character> next = crypto::first_character(text);
    if (next && is_printable(next->code) && !disturbs_a_line(next->code)) {
      line += text.substr(0, next->size);
      text.remove_prefix(next->size);
    } else {
      line.append("\\x").append(text_of(crypto::to_hex(bytes_of(text.substr(0, 1)))));
      text.remove_prefix(1);
    }
  }
  return line;
}

}  // namespace totient::app
