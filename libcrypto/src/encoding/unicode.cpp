#include "encoding/unicode.hpp"

#include "encoding/charset.hpp"

namespace totient::crypto {

std::optional<CodePoints> decode_utf8(ByteView text) {
  Charset utf8(Charset::utf8);
  CodePoints codes;
  while (const std::optional<Character> character = utf8.read(text)) {
    codes.push_back(character->code);
    text = text.subspan(character->size);
  }
  return text.empty() ? std::optional(std::move(codes)) : std::nullopt;
}

SecretBytes encode_utf16(const CodePoints& text) {
  Charset utf16(Charset::utf16_be);
  SecretBytes bytes;
  for (const char32_t code : text) utf16.append(bytes, code);
  return bytes;
}

std::string to_utf8(ByteView text, std::size_t unit_size) {
  const Charset::Form wide = unit_size == 2 ? Charset::utf16_be : Charset::utf32_be;
  Charset stored(unit_size == 1 ? Charset::latin1 : wide);
  Charset utf8(Charset::utf8);
  SecretBytes out;
  while (text.size() >= unit_size) {
    const Character character = stored.read(text).value_or(Character{U'\ufffd', unit_size});
    utf8.append(out, character.code);
    text = text.subspan(character.size);
  }
  return std::string(text_of(out));
}

}  // namespace totient::crypto
