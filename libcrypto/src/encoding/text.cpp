#include "totient/crypto/text.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "encoding/append.hpp"
#include "encoding/charset.hpp"
#include "totient/big/mask.hpp"
#include "totient/error.hpp"

namespace totient::crypto {
namespace {

using namespace std::string_view_literals;

struct ByteOrderMark {
  std::string_view bytes;
  Charset::Form form;
};

// The first row that fits counts, and the last fits every file.
constexpr std::array<ByteOrderMark, 6> marks{{{"\xff\xfe\0\0"sv, Charset::utf32_le},
                                              {"\0\0\xfe\xff"sv, Charset::utf32_be},
                                              {"\xff\xfe", Charset::utf16_le},
                                              {"\xfe\xff", Charset::utf16_be},
                                              {"\xef\xbb\xbf", Charset::utf8},
                                              {"", Charset::utf8}}};

// Empty while more bytes could change the answer.
std::optional<std::size_t> find_mark(ByteView start, bool has_ended) {
  for (std::size_t row = 0;; ++row) {
    const ByteView mark = bytes_of(marks.at(row).bytes);
    const std::size_t size = std::min(start.size(), mark.size());
    if (!big::equal(start.first(size), mark.first(size)).reveal()) continue;
    if (size == mark.size()) return row;
    if (!has_ended) return std::nullopt;
  }
}

}  // namespace

SecretBytes decode_text(ByteView file) {
  TextDecoder decoder;
  SecretBytes text = decoder.decode(file);
  append(text, {decoder.finish()});
  return text;
}

SecretBytes TextDecoder::decode(ByteView bytes) {
  append(held_, {bytes});
  return take_text(false);
}

SecretBytes TextDecoder::finish() { return take_text(true); }

std::size_t TextDecoder::unit_size() const { return mark_ ? marks.at(*mark_).form.unit_size : 0; }

SecretBytes TextDecoder::take_text(bool has_ended) {
  if (!mark_) {
    mark_ = find_mark(held_, has_ended);
    if (!mark_) return {};
    held_.erase(held_.begin(), held_.begin() + std::ssize(marks.at(*mark_).bytes));
  }
  const Charset::Form form = marks.at(*mark_).form;
  if (form.unit_size == 1) return std::exchange(held_, {});

  Charset saved(form);
  Charset utf8(Charset::utf8);
  SecretBytes text;
  ByteView rest = held_;
  while (const std::optional<Character> character = saved.read(rest)) {
    utf8.append(text, character->code);
    rest = rest.subspan(character->size);
  }
  if (rest.size() >= (has_ended ? 1 : Charset::max_character_size)) {
    throw InputError(
        Error::Code::damaged,
        std::string("it has the byte-order mark of ") + form.name +
            ", but is not text in that encoding",
        "it was cut short, or something was added in another encoding; save all of it as UTF-8");
  }
  held_ = SecretBytes(rest.begin(), rest.end());
  return text;
}

std::optional<Character> first_character(std::string_view text) {
  return Charset(Charset::utf8).read(bytes_of(text));
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

}  // namespace totient::crypto
