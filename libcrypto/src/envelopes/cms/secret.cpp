// Of a secret, this reveals its length and whether it is text; of hex, also where the digits are.
#include "encoding/key_text.hpp"
#include "encoding/pem.hpp"
#include "totient/crypto/cms.hpp"
#include "totient/crypto/hex.hpp"
#include "totient/crypto/text.hpp"

namespace totient::crypto::cms {
namespace {

bool is_aes_key(ByteView bytes) {
  return bytes.size() == 16 || bytes.size() == 24 || bytes.size() == 32;
}

// Text in any encoding has only ASCII characters, zeros, and the bytes of a mark.
bool is_text(ByteView file) {
  using big::Limb;
  using big::Mask;
  if (starts_with(file, "\xef\xbb\xbf")) file = file.subspan(3);
  Mask is_binary;
  Limb characters = 0;
  for (const Limb byte : file) {
    const Mask is_ascii =
        Mask::less(byte - ' ', 95) | Mask::less(byte - '\t', 5) | Mask::equal(byte, 0x1a);
    characters += is_ascii.keep(1);
    is_binary |= ~is_ascii & ~Mask::is_zero(byte) & Mask::less(byte, 0xfe);
  }
  return (~is_binary & Mask::less(file.size(), 5 * characters)).reveal();
}

[[noreturn]] void refuse(const std::string& flaw) {
  throw InputError(Error::Code::wrong_kind, "this is not a shared secret: " + flaw,
                   "a secret is 32 random bytes (or 16 or 24), raw or in hex, as `totient dh "
                   "derive` writes without --raw");
}

SecretBytes from_saved_hex(ByteView file) {
  refuse_other_encoding(file);
  SecretBytes digits;
  for (const std::uint8_t byte : decode_text(file)) {
    if (digits.size() == 1 && pem::is_one_of(byte, "xX") && pem::is_one_of(digits[0], "0")) {
      digits.clear();
    } else if (pem::is_one_of(byte, "0123456789abcdefABCDEF")) {
      digits.push_back(byte);
    } else if (!pem::is_one_of(byte, " \t\r\n\x1a:\"'")) {
      refuse("it is text, and after " + std::to_string(digits.size()) + " digits it is not hex");
    }
  }
  const std::optional<SecretBytes> bytes = from_hex(text_of(digits));
  if (!bytes || !is_aes_key(*bytes))
    refuse("it has " + std::to_string(digits.size()) + " hex digits");
  return *bytes;
}

}  // namespace

// Random bytes are text too seldom to matter, and a password or damaged hex must not pass for them.
SecretBytes parse_secret(ByteView file) {
  if (is_text(file)) return from_saved_hex(file);
  ByteView raw = file;
  for (const std::string_view line_end : {"\n", "\r"}) {
    if (!raw.empty() && !is_aes_key(raw) && pem::is_one_of(raw.back(), line_end))
      raw = raw.first(raw.size() - 1);
  }
  if (!is_aes_key(raw)) refuse("it has " + std::to_string(file.size()) + " bytes");
  return {raw.begin(), raw.end()};
}

}  // namespace totient::crypto::cms
