// Of a secret, this reveals its length and whether it is hex; of hex, also where the digits are.
#include "keys/pem.hpp"
#include "totient/crypto/cms.hpp"
#include "totient/crypto/hex.hpp"

namespace totient::crypto::cms {
namespace {

bool is_aes_key(ByteView bytes) {
  return bytes.size() == 16 || bytes.size() == 24 || bytes.size() == 32;
}

std::optional<SecretBytes> from_saved_hex(ByteView file) {
  SecretBytes digits;
  for (const std::uint8_t byte : pem::plain_text(file)) {
    if (digits.size() == 1 && pem::is_one_of(byte, "xX") && pem::is_one_of(digits[0], "0")) {
      digits.clear();
    } else if (!pem::is_one_of(byte, " \t\r\n\x1a:\"'")) {
      digits.push_back(byte);
    }
  }
  return from_hex(text_of(digits));
}

}  // namespace

// Random bytes are hex digits too seldom to matter.
SecretBytes parse_secret(ByteView file) {
  const std::optional<SecretBytes> hex =
      is_aes_key(file) ? from_hex(text_of(file)) : from_saved_hex(file);
  if (hex && is_aes_key(*hex)) return *hex;
  if (!hex) {
    ByteView raw = file;
    for (const std::string_view line_end : {"\n", "\r"}) {
      if (!raw.empty() && !is_aes_key(raw) && pem::is_one_of(raw.back(), line_end))
        raw = raw.first(raw.size() - 1);
    }
    if (is_aes_key(raw)) return {raw.begin(), raw.end()};
  }
  throw InputError("this is not a shared secret: it has " +
                       (hex ? std::to_string(2 * hex->size()) + " hex digits"
                            : std::to_string(file.size()) + " bytes"),
                   "a secret is 32 bytes (or 16 or 24), raw or in hex, as `totient dh derive` "
                   "writes without --raw");
}

}  // namespace totient::crypto::cms
