#include "totient/crypto/hex.hpp"

#include "totient/big/mask.hpp"

namespace totient::crypto {
namespace {

using big::Limb;
using big::Mask;

std::uint8_t digit_for(Limb value) {
  return static_cast<std::uint8_t>(Mask::less(value, 10).select('0' + value, 'a' + value - 10));
}

Limb value_of(Limb digit, Mask& valid) {
  const Limb decimal = digit - '0';
  const Limb letter = (digit | 0x20U) - 'a';
  const Mask is_decimal = Mask::less(decimal, 10);
  valid &= is_decimal | Mask::less(letter, 6);
  return is_decimal.select(decimal, letter + 10);
}

}  // namespace

SecretBytes to_hex(ByteView bytes) {
  SecretBytes text;
  text.reserve(2 * bytes.size());
  for (const Limb byte : bytes) {
    text.push_back(digit_for(byte >> 4U));
    text.push_back(digit_for(byte & 15U));
  }
  return text;
}

std::optional<SecretBytes> from_hex(std::string_view text) {
  if (text.size() % 2 != 0) return std::nullopt;
  const ByteView digits = bytes_of(text);
  SecretBytes bytes(digits.size() / 2);
  Mask valid = ~Mask();
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    const Limb high = value_of(digits[2 * i], valid);
    bytes[i] = static_cast<std::uint8_t>(high << 4U | value_of(digits[2 * i + 1], valid));
  }
  if (!valid.reveal()) return std::nullopt;  // the same for all valid text
  return bytes;
}

}  // namespace totient::crypto
