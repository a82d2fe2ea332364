#include "encoding/key_text.hpp"

#include <algorithm>
#include <bit>

#include "encoding/base64.hpp"
#include "encoding/pem.hpp"

namespace totient::crypto {
namespace {

using big::Limb;
using big::Mask;

constexpr std::string_view utf8_mark = "\xef\xbb\xbf";
constexpr std::string_view zero_width_space = "\xe2\x80\x8b";

bool is_zero(std::uint8_t byte) { return Mask::is_zero(byte).reveal(); }

// A shell's >> adds text in its own encoding to a file that has another. UTF-16 does not go on for
// long as UTF-8 with no zero in it.
bool is_narrow_again(ByteView rest) {
  constexpr std::size_t enough = 40;
  if (rest.size() < enough) return false;
  int followers = 0;
  for (const std::uint8_t byte : rest.first(enough)) {
    const bool is_ascii =
        (Mask::less(byte - Limb{' '}, 95) | Mask::less(byte - Limb{'\t'}, 5)).reveal();
    const int ones = is_ascii ? 0 : std::countl_one(byte);
    if ((!is_ascii && (ones == 0 || ones > 4)) || (ones == 1) != (followers > 0)) return false;
    followers = ones == 1 ? followers - 1 : std::max(ones - 1, 0);
  }
  return true;
}

// To drop the zeros would not do: one byte of many a letter is a line feed, which would end a
// comment early. UTF-32 comes out right too, as far as it is ASCII. Returns what is left.
ByteView take_utf16(ByteView rest, bool is_big_endian, SecretBytes& text) {
  for (; rest.size() >= 2; rest = rest.subspan(2)) {
    const std::uint32_t unit = is_big_endian ? rest[0] * 256U + rest[1] : rest[1] * 256U + rest[0];
    if (Mask::less(unit - Limb{1}, 0x7f).reveal()) {
      text.push_back(static_cast<std::uint8_t>(unit));
    } else if (is_narrow_again(rest)) {
      break;
    } else if (unit != 0 && unit != 0xfeff && unit != 0x200b) {
      append_utf8(text, unit);
    }
  }
  return rest;
}

SecretBytes as_utf8(ByteView rest) {
  SecretBytes text;
  text.reserve(rest.size());
  while (!rest.empty()) {
    if (Mask::less(rest[0] - Limb{1}, 0xe1).reveal() && (rest.size() < 2 || !is_zero(rest[1]))) {
      text.push_back(rest[0]);
      rest = rest.subspan(1);
    } else if (starts_with(rest, utf8_mark) || starts_with(rest, zero_width_space)) {
      rest = rest.subspan(3);
    } else if (starts_with(rest, "\xff\xfe") || starts_with(rest, "\xfe\xff")) {
      rest = take_utf16(rest.subspan(2), rest[0] == 0xfe, text);
    } else if (text.empty() && rest.size() >= 2 && is_zero(rest[0]) != is_zero(rest[1])) {
      rest = take_utf16(rest, is_zero(rest[0]), text);
    } else if (rest.size() >= 4 && !is_zero(rest[0]) && is_zero(rest[1]) && is_zero(rest[3])) {
      rest = take_utf16(rest, false, text);
    } else {
      if (!is_zero(rest[0])) text.push_back(rest[0]);
      rest = rest.subspan(1);
    }
  }
  return text;
}

SecretBytes shape_of(ByteView text) {
  SecretBytes shape(text.size());
  for (std::size_t i = 0; i < text.size(); ++i) {
    const Mask is_digit =
        base64::is_digit(text[i]) | Mask::equal(text[i], '-') | Mask::equal(text[i], '_');
    shape[i] = static_cast<std::uint8_t>(is_digit.select(Text::digit, text[i]));
  }
  big::declassify(shape.data(), shape.size());  // the layout
  return shape;
}

void show_escapes(ByteView text, ByteSpan shape) {
  for (std::size_t at = 0; (at = text_of(shape).find("\\A", at)) != npos; at += 2) {
    if (pem::is_one_of(text[at + 1], "nrt")) shape[at] = shape[at + 1] = ' ';
    if (pem::is_one_of(text[at + 1], "/")) shape[at] = Text::digit;
  }
}

// The second form of each marker is RFC 4716's. A dash alone is the bullet of a list.
void show_dashes(ByteView text, ByteSpan shape) {
  for (std::size_t at = 0;; at += 4) {
    const std::size_t found =
        pem::find(text_of(text.subspan(at)), {"-----BEGIN", "---- BEGIN", "-----END", "---- END"});
    if (found == npos) break;
    at += found;
    std::ranges::fill(shape.subspan(at, 4), '-');
  }
  for (std::size_t at = 0; (at = text_of(shape).find("A ", at)) != npos; at += 2) {
    const bool is_alone = at == 0 || shape[at - 1] == ' ' || shape[at - 1] == '\n';
    if (is_alone && pem::is_one_of(text[at], "-")) shape[at] = '*';
  }
}

}  // namespace

Text Text::from(std::size_t at) const {
  at = std::min(at, size());
  return {chars.substr(at), shape.substr(at)};
}

Text Text::first(std::size_t count) const {
  return {chars.substr(0, count), shape.substr(0, count)};
}

Text Text::before(Text later) const {
  return first(static_cast<std::size_t>(later.shape.data() - shape.data()));
}

std::size_t Text::line_breaks() const {
  return static_cast<std::size_t>(std::ranges::count(shape, '\n'));
}

bool Text::starts_with(std::string_view marker) const {
  return crypto::starts_with(bytes_of(chars), marker);
}

bool Text::starts_in_any_case_with(std::string_view marker) const {
  if (size() < marker.size()) return false;
  Limb difference = 0;
  for (std::size_t i = 0; i < marker.size(); ++i)
    difference |= (bytes_of(chars)[i] | 0x20U) ^ (bytes_of(marker)[i] | 0x20U);
  return Mask::is_zero(difference).reveal();
}

// A lone carriage return ends a line only in a file that has no line feed. In any other, sshd takes
// what follows it for more of the same comment.
KeyText::KeyText(ByteView file) : chars_(as_utf8(file)), shape_(shape_of(chars_)) {
  if (text_of(shape_).find('\n') == npos) {
    for (std::size_t at = 0; (at = text_of(shape_).find('\r', at)) != npos;)
      chars_[at] = shape_[at] = '\n';
  }
  show_escapes(chars_, shape_);
  show_dashes(chars_, shape_);
}

void KeyText::blank(Text part) {
  const std::size_t start = view().before(part).size();
  for (std::size_t at = start; at < start + part.size(); ++at) {
    if (shape_[at] != '\n') chars_[at] = shape_[at] = ' ';
  }
}

bool starts_with(ByteView bytes, std::string_view marker) {
  return bytes.size() >= marker.size() &&
         big::equal(bytes.first(marker.size()), bytes_of(marker)).reveal();
}

void append_utf8(SecretBytes& text, std::uint32_t code) {
  const unsigned followers = 1U + (code >= 0x800 ? 1U : 0U) + (code >= 0x10000 ? 1U : 0U);
  text.push_back(static_cast<std::uint8_t>(0xff80U >> followers | code >> (6 * followers)));
  for (unsigned i = followers; i-- > 0;)
    text.push_back(static_cast<std::uint8_t>(0x80U | (code >> (6 * i) & 0x3fU)));
}

}  // namespace totient::crypto
