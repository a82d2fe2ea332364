#include "cms/wrapping.hpp"

#include <algorithm>
#include <cctype>

#include "base64.hpp"
#include "totient/crypto/cms.hpp"
#include "view_source.hpp"

namespace totient::crypto::cms {
namespace {

constexpr std::size_t npos = std::string_view::npos;

// With the '>' of a quoted mail, and DOS's end of file.
bool is_space(char c) {
  return c == ' ' || c == '\n' || c == '\r' || c == '\t' || c == '>' || c == '\x1a';
}

bool has_age_armor(std::string_view text) { return text.find("BEGIN AGE ENCRYPTED FILE") != npos; }

// A sequence, and then an object identifier under 1.2.840.113549.1.
bool starts_as_ber(std::string_view bytes) {
  if (bytes.size() < 2 || bytes[0] != 0x30) return false;
  const std::size_t length = bytes_of(bytes)[1];
  bytes.remove_prefix(std::min(bytes.size(), length > 0x80 ? 2 + length - 0x80 : 2));
  return bytes.size() > 2 && bytes[0] == 6 &&
         bytes.substr(2).starts_with("\x2a\x86\x48\x86\xf7\x0d\x01");
}

bool starts_as_base64(std::string_view text) {
  constexpr std::size_t enough = 28;
  std::string digits;
  for (std::size_t i = 0; i < text.size() && digits.size() < enough; ++i) {
    if (!is_space(text[i])) digits += text[i];
  }
  Bytes bytes;
  return base64::decode_vartime(digits, base64::Padding::omitted, bytes) &&
         starts_as_ber(text_of(bytes));
}

std::size_t after_begin_line(std::string_view text) {
  for (const std::string_view line : {"-----BEGIN CMS-----", "-----BEGIN PKCS7-----"}) {
    if (const std::size_t at = text.find(line); at != npos) return at + line.size();
  }
  return npos;
}

// RFC 8551 3.2.1. The body follows the first empty line after the media type.
std::size_t after_mime_headers(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  for (std::size_t at = text.find('\n', lower.find("pkcs7-mime")); at != npos;) {
    const std::size_t next = text.find_first_not_of(" \t\r", at + 1);
    if (next != npos && text[next] == '\n') return next + 1;
    at = text.find('\n', next);
  }
  return npos;
}

// Where the BER or its base64 begins. An age file's random bytes must not be searched.
std::size_t find_body(std::string_view start) {
  if (starts_as_ber(start) || starts_as_base64(start)) return 0;
  if (start.starts_with("age-encryption.org/")) return npos;
  const std::size_t pem = after_begin_line(start);
  return pem != npos ? pem : after_mime_headers(start);
}

// Only the ASCII bytes are left: here, the tags of the sequence and of the object identifier.
bool is_mangled(const SavedText& saved, std::string_view start) {
  return saved.was_utf16() && start.starts_with('0') && start.substr(0, 12).find('\x06') != npos;
}

}  // namespace

bool is_cms(ByteView start) {
  ViewSource source(start);
  SavedText saved(source);
  BufferedSource in(saved);
  const std::string_view text = in.peek(recognition_size);
  return is_mangled(saved, text) || find_body(text) != npos;
}

void refuse_trailing_data() {
  throw InputError("there is more after the end of the CMS message",
                   "if two files were joined, split them and decrypt each");
}

Unwrapped::Unwrapped(Source& file) : saved_(file), in_(saved_) {
  const std::string_view start = in_.peek(recognition_size);
  if (is_mangled(saved_, start)) {
    throw InputError("the file was re-encoded as UTF-16 text, which destroys it",
                     "PowerShell's > does that; encrypt again to a named file, or with armor");
  }
  const std::size_t body = find_body(start);
  if (body == npos) throw InputError("this is not a CMS file");
  if (has_age_armor(start.substr(0, body))) {
    throw InputError("there is an age file before the CMS message",
                     "split the two, and decrypt each");
  }
  is_base64_ = !starts_as_ber(start.substr(body));
  in_.skip(body);
}

std::size_t Unwrapped::read(ByteSpan out) {
  if (!is_base64_) return in_.read(out);
  while (taken_ == decoded_.size() && !text_ended_) decode_more();
  const std::size_t count = ViewSource(ByteView(decoded_).subspan(taken_)).read(out);
  taken_ += count;
  return count;
}

// The text ends with the input, or at the dashes of an END line or a MIME boundary. BER knows its
// own end, so nothing depends on those being there.
void Unwrapped::decode_more() {
  const std::string_view ahead = in_.peek(BufferedSource::capacity);
  const std::string_view text = ahead.substr(0, ahead.find('-'));
  text_ended_ = text.size() < BufferedSource::capacity;
  std::size_t size = digits_.size();
  digits_.resize(size + text.size());
  for (const char c : text) {
    digits_[size] = c;
    size += is_space(c) ? 0U : 1U;
  }
  if (size == 0 && !text_ended_) throw InputError("the file's base64 gives way to white space");
  digits_.resize(size);
  in_.skip(text.size());

  // The last group may be padded, and it is not known to be the last until the text ends.
  std::string_view ready = digits_;
  ready = text_ended_ ? ready.substr(0, ready.find_last_not_of('=') + 1)
                      : ready.substr(0, (size - 1) / 4 * 4);
  decoded_.clear();
  taken_ = 0;
  if (!base64::decode_vartime(ready, base64::Padding::omitted, decoded_)) {
    throw InputError("the file's base64 is damaged or cut short", "get another copy of the file");
  }
  digits_.erase(0, ready.size());
  if (text_ended_) refuse_second_message();
}

void Unwrapped::refuse_second_message() {
  const std::string_view rest = in_.peek(recognition_size);
  if (find_body(rest) != npos || has_age_armor(rest)) refuse_trailing_data();
}

}  // namespace totient::crypto::cms
