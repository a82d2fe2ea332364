// Integers as bits and as bytes.
#include <algorithm>
#include <string>
#include <utility>

#include "limbs/limbs.hpp"
#include "totient/big/integer.hpp"

namespace totient::big {
namespace {

std::vector<Limb> twos_complement(const Integer& a, std::size_t size) {
  std::vector<Limb> limbs(size);
  assign(limbs, a.limbs());
  if (a.is_negative()) negate(limbs);
  return limbs;
}

// Reversing in place draws a false warning of overflow from GCC 12 on AArch64.
Bytes ordered(Bytes bytes, std::endian order) {
  if (order == std::endian::little) return {bytes.rbegin(), bytes.rend()};
  return bytes;
}

Bytes bytes_from(ConstLimbs limbs, std::size_t size, std::endian order) {
  Bytes bytes(size);
  write_big_endian(bytes, limbs);
  return ordered(std::move(bytes), order);
}

}  // namespace

Count::Count(const Integer& count) : value_(limb_at(count.limbs(), 0)) {
  if (count != value_) throw std::invalid_argument("a count is negative or too large");
}

std::size_t Integer::bit_length() const {
  if (is_zero()) return 0;
  return magnitude_.size() * limb_bits - static_cast<unsigned>(std::countl_zero(magnitude_.back()));
}

std::size_t Integer::trailing_zeros() const {
  if (is_zero()) return 0;
  std::size_t i = 0;
  while (magnitude_[i] == 0) ++i;
  return i * limb_bits + static_cast<unsigned>(std::countr_zero(magnitude_[i]));
}

// Negating keeps the lowest set bit and the zeros below it, and flips the rest.
bool Integer::bit(Count index) const {
  const bool in_magnitude = (bits_at(magnitude_, index) & 1U) != 0;
  return in_magnitude != (is_negative() && index > trailing_zeros());
}

Integer& Integer::set_bit(Count index) {
  if (bit(index)) return *this;
  if (is_negative()) return *this += Integer(1) << index;
  magnitude_.resize(std::max(magnitude_.size(), index / limb_bits + 1), 0);
  magnitude_[index / limb_bits] |= Limb{1} << index % limb_bits;
  negative_ = false;
  return *this;
}

Integer& Integer::clear_bit(Count index) {
  if (!bit(index)) return *this;
  if (is_negative()) return *this -= Integer(1) << index;
  magnitude_[index / limb_bits] ^= Limb{1} << index % limb_bits;
  magnitude_.resize(trim_vartime(magnitude_).size());
  return *this;
}

template <class Operation>
Integer Integer::bitwise(const Integer& a, const Integer& b, Operation operation) {
  const std::size_t size = std::max(a.limbs().size(), b.limbs().size()) + 1;  // with a sign limb
  Magnitude result(size);
  std::ranges::transform(twos_complement(a, size), twos_complement(b, size), result.begin(),
                         operation);
  const bool negative = result.back() != 0;
  if (negative) negate(result);
  return {std::move(result), negative};
}

Integer operator&(const Integer& a, const Integer& b) {
  return Integer::bitwise(a, b, std::bit_and());
}

Integer operator|(const Integer& a, const Integer& b) {
  return Integer::bitwise(a, b, std::bit_or());
}

Integer operator^(const Integer& a, const Integer& b) {
  return Integer::bitwise(a, b, std::bit_xor());
}

Integer operator<<(const Integer& a, Count bits) {
  if (a.is_zero()) return a;
  Integer::Magnitude result(a.limbs().size() + bits / limb_bits + 1);
  shift_left(result, a.limbs(), bits);
  return {std::move(result), a.negative_};
}

Integer operator>>(const Integer& a, Count bits) {
  Integer::Magnitude result(limbs_for(saturating_minus(a.bit_length(), bits)));
  shift_right(result, a.limbs(), bits);
  Integer shifted(std::move(result), a.negative_);
  if (a.is_negative() && a.trailing_zeros() < bits) --shifted;
  return shifted;
}

Integer Integer::from_bytes(ByteView bytes, std::endian order) {
  Magnitude magnitude(limbs_for(8 * bytes.size()));
  read_big_endian(magnitude, ordered({bytes.begin(), bytes.end()}, order));
  return {std::move(magnitude), false};
}

Integer Integer::from_signed_bytes(ByteView bytes, std::endian order) {
  Integer value = from_bytes(bytes, order);
  const std::size_t bits = 8 * bytes.size();
  if (bits != 0 && value.bit_length() == bits) value -= Integer(1) << bits;
  return value;
}

Bytes Integer::to_bytes(std::endian order) const {
  return to_bytes(bytes_for(bit_length()), order);
}

Bytes Integer::to_bytes(std::size_t size, std::endian order) const {
  if (is_negative()) throw InputError("a negative number has no unsigned bytes");
  if (bytes_for(bit_length()) > size) {
    throw InputError("a number of " + std::to_string(bit_length()) + " bits does not fit in " +
                     std::to_string(size) + " bytes");
  }
  return bytes_from(magnitude_, size, order);
}

Bytes Integer::to_signed_bytes(std::endian order) const {
  const std::size_t bits = (is_negative() ? ~*this : *this).bit_length() + 1;
  return bytes_from(twos_complement(*this, limbs_for(bits)), bytes_for(bits), order);
}

}  // namespace totient::big
