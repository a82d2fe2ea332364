#include "streams/narrowed_text.hpp"

#include <algorithm>

namespace totient::crypto {

NarrowedText::NarrowedText(Source& source) : in_(source) {
  const std::string_view start = in_.peek(3);
  if (start.size() < 3) return;
  if (start == "\xef\xbb\xbf") {
    in_.skip(3);
  } else if (start.starts_with("\xff\xfe") || start.starts_with("\xfe\xff")) {
    encoding_ = start[0] == '\xff' ? Encoding::utf16_little_endian : Encoding::utf16_big_endian;
    in_.skip(2);
  } else if ((start[0] == '\0') != (start[1] == '\0')) {
    encoding_ = start[1] == '\0' ? Encoding::utf16_little_endian : Encoding::utf16_big_endian;
  }
}

std::size_t NarrowedText::read(ByteSpan out) {
  if (encoding_ == Encoding::bytes) return in_.read(out);
  constexpr std::uint8_t not_ascii = 0xff;
  const ByteView units = bytes_of(in_.peek(std::min(2 * out.size(), BufferedSource::capacity)));
  const std::size_t low = encoding_ == Encoding::utf16_little_endian ? 0 : 1;
  const std::size_t count = (units.size() + 1) / 2;
  for (std::size_t i = 0; i < count; ++i) {
    const bool is_narrow = 2 * i + 1 < units.size() && units[2 * i + 1 - low] == 0;
    out[i] = is_narrow ? units[2 * i + low] : not_ascii;
  }
  in_.skip(units.size());
  return count;
}

}  // namespace totient::crypto
