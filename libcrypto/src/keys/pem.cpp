#include "keys/pem.hpp"

#include <algorithm>
#include <utility>

#include "append.hpp"
#include "base64.hpp"
#include "totient/error.hpp"

namespace totient::crypto::pem {
namespace {

using big::Mask;

constexpr std::size_t npos = std::string_view::npos;
constexpr std::string_view dashes = "-----";
constexpr std::string_view begin_marker = "-----BEGIN ";
constexpr std::string_view end_marker = "-----END ";

// Quotes, the '>' of a quoted mail, DOS's end of file, and the bytes of a no-break space.
constexpr std::string_view ignorable = " \t\r\n\v\f\"'>\x1a\xc2\xa0";

// The second form is RFC 4716's.
std::size_t find_begin(std::string_view text) { return find(text, {"-----BEGIN", "---- BEGIN"}); }
std::size_t find_end(std::string_view text) { return find(text, {"-----END", "---- END"}); }

// The last eight characters that have gone by.
struct Window {
  void push(char c) { word = word << 8U | static_cast<std::uint8_t>(c); }

  big::Limb word = 0;
};

// Takes the marker, its label and the closing dashes, and returns the label.
std::string_view take_line(std::string_view& text, std::string_view word) {
  text.remove_prefix(dashes.size() + word.size());
  const std::string_view label = text.substr(0, text.find('-'));
  text.remove_prefix(std::min(
      {text.find_first_not_of('-', label.size()), label.size() + dashes.size(), text.size()}));
  return label;
}

}  // namespace

bool is_one_of(std::uint8_t byte, std::string_view characters) {
  Mask found;
  for (const std::uint8_t character : bytes_of(characters)) found |= Mask::equal(byte, character);
  return found.reveal();
}

std::size_t find(std::string_view text, std::initializer_list<std::string_view> markers) {
  std::vector<std::pair<Window, Window>> ends_and_masks(markers.size());
  for (std::size_t i = 0; i < markers.size(); ++i) {
    for (const char c : markers.begin()[i]) {
      ends_and_masks[i].first.push(c);
      ends_and_masks[i].second.push('\xff');
    }
  }
  Window window;
  for (std::size_t size = 1; size <= text.size(); ++size) {
    window.push(text[size - 1]);
    Mask is_near;
    for (const auto& [end, mask] : ends_and_masks)
      is_near |= Mask::equal(window.word & mask.word, end.word);
    if (!is_near.reveal()) continue;
    for (const std::string_view marker : markers) {
      if (text.substr(0, size).ends_with(marker)) return size - marker.size();
    }
  }
  return npos;
}

SecretBytes plain_text(ByteView file) {
  using namespace std::string_view_literals;
  SecretBytes text;
  text.reserve(file.size());
  for (const std::uint8_t byte : file) {
    if (!is_one_of(byte, "\0\xfe\xff"sv)) text.push_back(byte);
    if (is_one_of(byte, "\xbf") && text_of(text).ends_with("\xef\xbb\xbf"))
      text.resize(text.size() - 3);
  }
  return text;
}

std::vector<Block> find_blocks(std::string_view text) {
  std::vector<Block> blocks;
  for (std::size_t begin = find_begin(text); begin != npos; begin = find_begin(text)) {
    text.remove_prefix(begin);
    const std::size_t next = find_begin(text.substr(1));
    std::string_view rest = next == npos ? text : text.substr(0, next + 1);
    Block block{take_line(rest, "BEGIN"), {}, {}};
    const std::size_t end = find_end(rest);
    if (end != npos) block.body = rest.substr(0, end);
    rest.remove_prefix(std::min(end, rest.size()));
    if (end != npos) take_line(rest, "END");
    block.whole = {text.data(), rest.data()};
    blocks.push_back(block);
    text.remove_prefix(block.whole.size());
  }
  return blocks;
}

void blank(SecretBytes& text, std::string_view part) {
  const auto start = static_cast<std::size_t>(part.data() - text_of(text).data());
  for (std::uint8_t& byte : ByteSpan(text).subspan(start, part.size())) {
    if (!is_one_of(byte, "\r\n")) byte = ' ';
  }
}

std::optional<std::string_view> stray_end_label(std::string_view text) {
  const std::size_t end = find_end(text);
  if (end == npos) return std::nullopt;
  text.remove_prefix(end);
  return take_line(text, "END");
}

std::optional<SecretBytes> decode_body(std::string_view body) {
  SecretBytes digits;
  digits.reserve(body.size());
  bool escaped = false;
  bool padded = false;
  for (const std::uint8_t byte : bytes_of(body)) {
    const bool is_escaped_space = escaped && is_one_of(byte, "nrt");
    escaped = is_one_of(byte, "\\");
    if (is_escaped_space || escaped) continue;
    if (base64::is_digit(byte).reveal() && !padded) {
      digits.push_back(byte);
    } else if (is_one_of(byte, "=")) {
      padded = true;
    } else if (!is_one_of(byte, ignorable)) {
      return std::nullopt;
    }
  }
  return base64::decode(text_of(digits), base64::Padding::omitted);
}

SecretBytes decode_or_refuse(std::string_view body) {
  std::optional<SecretBytes> bytes = decode_body(body);
  if (!bytes) throw InputError("the key's base64 text is damaged", copy_hint);
  return *std::move(bytes);
}

SecretBytes encode(std::string_view label, ByteView der) {
  constexpr std::size_t bytes_per_line = 48;
  const ByteView line_feed = bytes_of("\n");
  SecretBytes text;
  append(text, {bytes_of(begin_marker), bytes_of(label), bytes_of(dashes), line_feed});
  for (std::size_t at = 0; at < der.size(); at += bytes_per_line) {
    const ByteView line = der.subspan(at, std::min(bytes_per_line, der.size() - at));
    append(text, {base64::encode(line, base64::Padding::present), line_feed});
  }
  append(text, {bytes_of(end_marker), bytes_of(label), bytes_of(dashes), line_feed});
  return text;
}

}  // namespace totient::crypto::pem
