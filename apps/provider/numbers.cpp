#include "provider/numbers.hpp"

#include <algorithm>

namespace totient::provider {
namespace {

std::size_t bytes_in_words(const BIGNUM* number) {
  const auto bits = static_cast<std::size_t>(number != nullptr ? BN_num_bits(number) : 0);
  return big::limbs_for(bits) * sizeof(big::Limb);
}

}  // namespace

SecretBytes padded_bytes(const BIGNUM* number, std::size_t size) {
  SecretBytes bytes(size);
  if (number == nullptr || BN_is_negative(number) != 0 ||
      BN_bn2binpad(number, bytes.data(), static_cast<int>(size)) < 0) {
    throw InputError(Error::Code::invalid_value, "a number is missing or out of range");
  }
  return bytes;
}

big::Secret secret_from(const BIGNUM* number) {
  return big::Secret::from_bytes(padded_bytes(number, bytes_in_words(number)));
}

big::Integer integer_from(const BIGNUM* number) { return secret_from(number).to_integer_vartime(); }

// BN_bin2bn skips leading zero bytes, and its time would tell how many there were: that is the
// Raccoon attack on DH. So the number goes in behind a 1, which is then cleared.
void assign(BIGNUM* number, ByteView big_endian) {
  SecretBytes marked(1 + big_endian.size(), 1);
  std::ranges::copy(big_endian, marked.begin() + 1);
  allocated(BN_bin2bn(marked.data(), static_cast<int>(marked.size()), number));
  BN_clear_bit(number, static_cast<int>(8 * big_endian.size()));
}

Number number_from(const big::Secret& secret) {
  Number number(allocated(BN_secure_new()));
  assign(number.get(), secret.to_bytes(big::bytes_for(secret.width())));
  return number;
}

}  // namespace totient::provider
