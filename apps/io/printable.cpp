#include "io/printable.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "totient/crypto/hex.hpp"

namespace totient::app {
namespace {

// 0 unless `bytes` begins with a printable character.
std::size_t character_size(ByteView bytes) {
  const std::uint8_t first = bytes[0];
  if (first < 0x80) {
    return (first >= ' ' && first != 0x7f) || first == '\t' || first == '\n' || first == '\r' ? 1
                                                                                              : 0;
  }
  const auto size = static_cast<std::size_t>(std::countl_one(first));
  if (size < 2 || size > 4 || size > bytes.size()) return 0;
  std::uint32_t code = first & (0x7fU >> size);
  for (const std::uint8_t byte : bytes.subspan(1, size - 1)) {
    if (std::countl_one(byte) != 1) return 0;
    code = code << 6U | (byte & 0x3fU);
  }
  // Below these lie overlong forms, and the C1 controls.
  constexpr std::array<std::uint32_t, 3> least{0xa0, 0x800, 0x10000};
  const bool is_surrogate = code >= 0xd800 && code < 0xe000;
  return code >= least[size - 2] && code <= 0x10ffff && !is_surrogate ? size : 0;
}

// Line ends, and the controls that reverse the text after them: U+2028 to U+202E, and U+2066 to
// U+2069.
bool disturbs_a_line(std::string_view text) {
  const ByteView bytes = bytes_of(text);
  if (bytes.size() < 3 || bytes[0] != 0xe2) return text[0] == '\n' || text[0] == '\r';
  const unsigned rest = 256U * bytes[1] + bytes[2];
  return (rest >= 0x80a8 && rest <= 0x80ae) || (rest >= 0x81a6 && rest <= 0x81a9);
}

}  // namespace

std::size_t printable_prefix(std::string_view text) {
  std::size_t length = 0;
  while (length < text.size()) {
    const std::size_t size = character_size(bytes_of(text.substr(length)));
    if (size == 0) break;
    length += size;
  }
  return length;
}

std::string escaped(std::string_view text) {
  std::string line;
  while (!text.empty()) {
    const std::size_t size = disturbs_a_line(text) ? 0 : character_size(bytes_of(text));
    if (size == 0) {
      line.append("\\x").append(text_of(crypto::to_hex(bytes_of(text.substr(0, 1)))));
    } else {
      line += text.substr(0, size);
    }
    text.remove_prefix(std::max<std::size_t>(size, 1));
  }
  return line;
}

}  // namespace totient::app
