// What it takes to turn a file that was saved as UTF-16 into UTF-8.
#pragma once

#include <algorithm>
#include <array>

#include "totient/bytes.hpp"

namespace totient::app {

enum class Encoding { utf8, utf16_little_endian, utf16_big_endian };

/// Without a byte-order mark, UTF-16 shows by the zero half of its first character.
inline Encoding encoding_of(ByteView start) {
  if (start.size() < 2) return Encoding::utf8;
  if (text_of(start).starts_with("\xff\xfe") || (start[0] != 0 && start[1] == 0))
    return Encoding::utf16_little_endian;
  if (text_of(start).starts_with("\xfe\xff") || (start[0] == 0 && start[1] != 0))
    return Encoding::utf16_big_endian;
  return Encoding::utf8;
}

inline char32_t utf16_unit(ByteView pair, Encoding encoding) {
  const std::size_t high = encoding == Encoding::utf16_big_endian ? 0 : 1;
  return char32_t{pair[high]} << 8U | pair[1 - high];
}

template <class Text>
void append_utf8(Text& out, char32_t code) {
  using Byte = typename Text::value_type;
  constexpr std::array<char32_t, 3> limits{0x80, 0x800, 0x10000};
  constexpr std::array<char32_t, 4> leads{0, 0xc0, 0xe0, 0xf0};
  auto more = static_cast<std::size_t>(std::ranges::upper_bound(limits, code) - limits.begin());
  out.push_back(static_cast<Byte>(leads.at(more) | code >> (6 * more)));
  while (more-- > 0) out.push_back(static_cast<Byte>(0x80U | (code >> (6 * more) & 0x3fU)));
}

}  // namespace totient::app
