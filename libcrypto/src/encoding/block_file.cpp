#include "totient/crypto/block_file.hpp"

#include <algorithm>

#include "encoding/base64.hpp"
#include "encoding/key_text.hpp"
#include "encoding/pem.hpp"
#include "totient/crypto/hex.hpp"
#include "totient/error.hpp"

namespace totient::crypto {
namespace {

// The text of the shortest block has more characters. Fewer may well be a few raw bytes that happen
// to be letters.
constexpr std::size_t least_text_size = 64;

std::optional<SecretBytes> read_hex(Text text) {
  // OpenSSL writes "RSA-SHA2-256(name)= " first.
  if (const std::size_t name_end = text.chars.rfind(")= "); name_end != npos)
    text = text.from(name_end + 3);
  text = text.past(Text::filler);
  std::string digits;
  for (std::size_t at = text.starts_in_any_case_with("0x") ? 2 : 0; at < text.size(); ++at) {
    if (text.shape[at] != ':' && Text::filler.find(text.shape[at]) == npos)
      digits += text.chars[at];
  }
  return from_hex(digits.size() % 2 == 0 ? digits : '0' + digits);
}

void refuse_if_destroyed(ByteView file) {
  constexpr const char* hint =
      "PowerShell's > and | do that; make it again, with -o or with --encoding base64";
  const std::string_view text = text_of(file);
  const auto zeros = static_cast<std::size_t>(std::ranges::count(file, 0));
  if (text.starts_with("\xff\xfe") || text.starts_with("\xfe\xff") ||
      (zeros > file.size() / 5 && zeros < file.size() * 3 / 4)) {
    throw InputError(Error::Code::damaged, "it was re-encoded as UTF-16 text, which destroys it",
                     hint);
  }
  if (text.find("\xef\xbf\xbd") != npos) {
    throw InputError(Error::Code::damaged, "it was re-encoded as UTF-8 text, which destroys it",
                     hint);
  }
}

bool is_raw(ByteView file, std::size_t size) {
  if (file.size() < size) return false;
  const std::string_view extra = text_of(file).substr(size);
  return extra.empty() || extra == "\n" || extra == "\r\n";
}

bool is_printable(Text text) {
  return text.size() >= least_text_size && std::ranges::all_of(text.shape, [](char c) {
           return (c >= ' ' && c <= '~') || Text::filler.find(c) != npos;
         });
}

// Decimal digits are hex digits too, but a block takes a fifth more of them. bc wraps its numbers
// with backslashes.
void refuse_if_decimal(Text text, std::size_t size) {
  const auto is_decimal = [](char c) { return c >= '0' && c <= '9'; };
  const auto is_spacing = [](char c) { return c == '\\' || Text::filler.find(c) != npos; };
  const auto digits = static_cast<std::size_t>(std::ranges::count_if(text.chars, is_decimal));
  if (digits <= 2 * size + size / 8 || digits > 2 * size + size / 2 ||
      !std::ranges::all_of(text.chars, [&](char c) { return is_decimal(c) || is_spacing(c); }))
    return;
  throw InputError(Error::Code::wrong_kind, "it is a number in decimal, and not in hex",
                   "`totient calc --base 16 NUMBER` gives it in hex, and NUMBER may be @FILE");
}

// Hex digits are base64 digits too, so the size decides between the two.
std::optional<SecretBytes> read_text(Text text, std::size_t size,
                                     std::optional<BlockEncoding> encoding) {
  if (encoding == BlockEncoding::hex) return read_hex(text);
  std::optional<SecretBytes> as_base64 = pem::decode_either_alphabet(text.chars);
  if (encoding || (as_base64 && as_base64->size() == size)) return as_base64;
  const std::optional<SecretBytes> as_hex = read_hex(text);
  return as_hex ? as_hex : as_base64;
}

}  // namespace

Bytes encode_block(ByteView block, BlockEncoding encoding) {
  if (encoding == BlockEncoding::raw) return {block.begin(), block.end()};
  SecretBytes text;
  if (encoding == BlockEncoding::hex) text = to_hex(block);
  if (encoding == BlockEncoding::base64) text = base64::encode(block, base64::Padding::present);
  if (encoding == BlockEncoding::base64url) text = base64::encode_url(block);
  text.push_back('\n');
  return {text.begin(), text.end()};
}

Bytes decode_block(ByteView file, std::size_t size, std::optional<BlockEncoding> encoding) {
  const bool must_be_text = encoding.value_or(BlockEncoding::raw) != BlockEncoding::raw;
  if (!must_be_text && is_raw(file, size))
    return encode_block(file.first(size), BlockEncoding::raw);
  const KeyText saved(file);
  if (must_be_text || (!encoding && is_printable(saved.view()))) {
    refuse_if_decimal(saved.view(), size);
    if (const std::optional<SecretBytes> block = read_text(saved.view(), size, encoding))
      return {block->begin(), block->end()};
    const char* const wanted = encoding == BlockEncoding::hex ? "hex" : "base64";
    throw InputError(
        Error::Code::damaged,
        encoding ? std::string("it is not whole ") + wanted
                 : "it is text, but is neither whole hex nor whole base64",
        "copy it again, with nothing else; or it and the file may have changed places");
  }
  if (file.size() > size) refuse_if_destroyed(file);
  return {file.begin(), file.end()};
}

}  // namespace totient::crypto
