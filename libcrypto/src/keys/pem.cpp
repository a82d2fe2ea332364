#include "keys/pem.hpp"

#include <algorithm>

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

// The start of "-----BEGIN", or of RFC 4716's "---- BEGIN".
std::size_t find_marker(std::string_view text, std::string_view word) {
  for (std::size_t at = text.find(word, dashes.size()); at != npos; at = text.find(word, at + 1)) {
    const std::string_view before = text.substr(at - dashes.size(), dashes.size());
    if (before == dashes || before == "---- ") return at - dashes.size();
  }
  return npos;
}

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

SecretBytes plain_text(ByteView file) {
  using namespace std::string_view_literals;
  SecretBytes text;
  text.reserve(file.size());
  for (const std::uint8_t byte : file) {
    if (!is_one_of(byte, "\0\xef\xbb\xbf\xfe\xff"sv)) text.push_back(byte);
  }
  return text;
}

std::vector<Block> find_blocks(std::string_view text) {
  std::vector<Block> blocks;
  for (std::size_t begin = find_marker(text, "BEGIN"); begin != npos;
       begin = find_marker(text, "BEGIN")) {
    text.remove_prefix(begin);
    const std::size_t next = find_marker(text.substr(1), "BEGIN");
    std::string_view rest = next == npos ? text : text.substr(0, next + 1);
    Block block{take_line(rest, "BEGIN"), {}, {}};
    const std::size_t end = find_marker(rest, "END");
    if (end != npos) block.body = rest.substr(0, end);
    rest.remove_prefix(std::min(end, rest.size()));
    if (end != npos) take_line(rest, "END");
    block.whole = {text.data(), rest.data()};
    blocks.push_back(block);
    text.remove_prefix(block.whole.size());
  }
  return blocks;
}

SecretBytes without(const std::vector<Block>& blocks, std::string_view text) {
  SecretBytes rest(text.begin(), text.end());
  for (const Block& block : blocks) {
    for (std::uint8_t& byte : ByteSpan(rest).subspan(
             static_cast<std::size_t>(block.whole.data() - text.data()), block.whole.size())) {
      if (!is_one_of(byte, "\r\n")) byte = ' ';
    }
  }
  return rest;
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
