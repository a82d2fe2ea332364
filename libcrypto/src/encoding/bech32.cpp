#include "encoding/bech32.hpp"

#include <array>

#include "totient/big/mask.hpp"

namespace totient::crypto::bech32 {
namespace {

using big::Limb;
using big::Mask;

constexpr std::string_view alphabet = "qpzry9x8gf2tvdw0s3jn54khce6mua7l";
constexpr unsigned digit_bits = 5;
constexpr std::size_t checksum_digits = 6;

// The remainder of a polynomial over GF(32), whose coefficients come one at a time.
class Checksum {
 public:
  explicit Checksum(std::string_view prefix) {
    for (const Limb letter : bytes_of(prefix)) add(letter >> digit_bits);
    add(0);
    for (const Limb letter : bytes_of(prefix)) add(letter % alphabet.size());
  }

  void add(Limb digit) {
    constexpr std::array<Limb, digit_bits> multiples{0x3b6a57b2, 0x26508e6d, 0x1ea119fa, 0x3d4233dd,
                                                     0x2a1462b3};
    const Limb top = remainder_ >> 25U;
    remainder_ = (remainder_ & 0x1ffffffU) << digit_bits | digit;
    for (unsigned i = 0; i < digit_bits; ++i)
      remainder_ ^= Mask::from_bit(top >> i & 1U).keep(multiples.at(i));
  }

  [[nodiscard]] Mask holds() const { return Mask::equal(remainder_, 1); }
  [[nodiscard]] Limb remainder() const { return remainder_; }

 private:
  Limb remainder_ = 1;
};

Limb value_of(Limb character, Mask& is_valid) {
  const Limb lower = character | Mask::less(character - 'A', 26).keep('a' - 'A');
  Limb value = 0;
  Mask is_found;
  for (std::size_t i = 0; i < alphabet.size(); ++i) {
    const Mask is_it = Mask::equal(lower, bytes_of(alphabet)[i]);
    value |= is_it.keep(i);
    is_found |= is_it;
  }
  is_valid &= is_found;
  return value;
}

}  // namespace

std::optional<SecretBytes> decode(std::string_view prefix, std::string_view digits) {
  if (digits.size() < checksum_digits) return std::nullopt;
  Checksum checksum(prefix);
  Mask is_valid = ~Mask();
  SecretBytes bytes;
  Limb pending = 0;
  unsigned pending_bits = 0;
  for (std::size_t i = 0; i < digits.size(); ++i) {
    const Limb value = value_of(bytes_of(digits)[i], is_valid);
    checksum.add(value);
    if (i >= digits.size() - checksum_digits) continue;
    pending = pending << digit_bits | value;
    pending_bits += digit_bits;
    if (pending_bits < 8) continue;
    pending_bits -= 8;
    bytes.push_back(static_cast<std::uint8_t>(pending >> pending_bits));
    pending &= (Limb{1} << pending_bits) - 1;
  }
  if (pending_bits >= digit_bits ||
      !(is_valid & checksum.holds() & Mask::is_zero(pending)).reveal())
    return std::nullopt;
  return bytes;
}

SecretBytes encode(std::string_view prefix, ByteView bytes) {
  SecretBytes text(prefix.begin(), prefix.end());
  text.push_back('1');
  Checksum checksum(prefix);
  for (std::size_t bit = 0; bit < 8 * bytes.size(); bit += digit_bits) {
    const std::size_t at = bit / 8;
    const Limb pair = Limb{bytes[at]} << 8U | (at + 1 < bytes.size() ? bytes[at + 1] : 0U);
    const Limb value = (pair >> (16 - digit_bits - bit % 8)) % alphabet.size();
    checksum.add(value);
    text.push_back(bytes_of(alphabet)[value]);
  }
  for (std::size_t i = 0; i < checksum_digits; ++i) checksum.add(0);
  for (std::size_t i = checksum_digits; i-- > 0;)
    text.push_back(
        bytes_of(alphabet)[((checksum.remainder() ^ 1U) >> (digit_bits * i)) % alphabet.size()]);
  return text;
}

}  // namespace totient::crypto::bech32
