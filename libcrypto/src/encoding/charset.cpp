#include "encoding/charset.hpp"

#include <algorithm>
#include <cerrno>
#include <stdexcept>

#include "totient/big/mask.hpp"
#include "totient/error.hpp"

namespace totient::crypto {
namespace {

// To and from this form iconv converts in one step, and so keeps no copy of the text.
constexpr const char* code_point_form = "WCHAR_T";
constexpr char32_t last_code_point = 0x10ffff;
static_assert(sizeof(wchar_t) == sizeof(char32_t));

// Returns the size of what was written. If that is 0, errno is EINVAL for an incomplete character.
std::size_t convert(iconv_t converter, ByteView in, ByteSpan out) {
  // NOLINTNEXTLINE(cppcoreguidelines-pro-type-const-cast): iconv only reads it
  char* from = const_cast<char*>(text_of(in).data());
  char* to = reinterpret_cast<char*>(out.data());
  std::size_t in_left = in.size();
  std::size_t out_left = out.size();
  iconv(converter, &from, &in_left, &to, &out_left);
  return out.size() - out_left;
}

ByteSpan storage_of(char32_t& code) {
  return {reinterpret_cast<std::uint8_t*>(&code), sizeof code};
}

bool is_ascii_code(char32_t code) { return big::Mask::less(code, 0x80).reveal(); }

}  // namespace

Charset::Converter Charset::open_converter(const char* to, const char* from) {
  iconv_t converter = iconv_open(to, from);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw Error(Error::Code::system,
                std::string("this system's iconv cannot convert ") + from + " to " + to,
                "install the C library's character sets");
  }
  return Converter(converter);
}

std::size_t Charset::shift_of(std::size_t byte) const {
  return 8 * (form_.is_big_endian ? form_.unit_size - 1 - byte : byte);
}

std::optional<Character> Charset::read(ByteView bytes) {
  if (bytes.size() < form_.unit_size) return std::nullopt;
  char32_t code = 0;
  for (std::size_t i = 0; i < form_.unit_size; ++i) code |= char32_t{bytes[i]} << shift_of(i);
  if (is_ascii_code(code)) return Character{code, form_.unit_size};

  if (!reader_) reader_ = open_converter(code_point_form, form_.name);
  // One more unit is shown each time, so that iconv never sees a digit after the character.
  const std::size_t most = std::min(bytes.size(), max_character_size);
  for (std::size_t size = form_.unit_size; size <= most; size += form_.unit_size) {
    if (convert(reader_.get(), bytes.first(size), storage_of(code)) != 0)
      return code <= last_code_point ? std::optional(Character{code, size}) : std::nullopt;
    if (errno != EINVAL) break;
  }
  return std::nullopt;
}

void Charset::append(SecretBytes& text, char32_t code) {
  if (is_ascii_code(code)) {
    for (std::size_t i = 0; i < form_.unit_size; ++i)
      text.push_back(static_cast<std::uint8_t>(code >> shift_of(i)));
    return;
  }
  if (!writer_) writer_ = open_converter(form_.name, code_point_form);
  const std::size_t start = text.size();
  text.resize(start + max_character_size);
  const std::size_t size = convert(writer_.get(), storage_of(code), ByteSpan(text).subspan(start));
  if (size == 0) throw std::invalid_argument("the encoding lacks a character");
  text.resize(start + size);
}

}  // namespace totient::crypto
