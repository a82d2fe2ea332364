// Integers as bits and as bytes.
#include <algorithm>
#include <string>
#include <utility>

#include "integer/in_place.hpp"
#include "limbs/limbs.hpp"
#include "products/scratch.hpp"
#include "totient/big/integer.hpp"

namespace totient::big {
namespace {

Limbs twos_complement(Limbs out, const Integer& a) {
  assign(out, a.limbs());
  if (a.is_negative()) negate(out);
  return out;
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
  return limbs().size() * limb_bits - static_cast<unsigned>(std::countl_zero(limbs().back()));
}

std::size_t Integer::trailing_zeros() const {
  if (is_zero()) return 0;
  std::size_t i = 0;
  while (limbs()[i] == 0) ++i;
  return i * limb_bits + static_cast<unsigned>(std::countr_zero(limbs()[i]));
}

// Negating keeps the lowest set bit and the zeros below it, and flips the rest.
bool Integer::bit(Count index) const {
  const bool in_magnitude = (bits_at(limbs(), index) & 1U) != 0;
  return in_magnitude != (is_negative() && index > trailing_zeros());
}

Integer& Integer::set_bit(Count index) {
  if (bit(index)) return *this;
  if (is_negative()) return *this += Integer(1) << index;
  InPlace::widen(*this, index / limb_bits + 1)[index / limb_bits] |= Limb{1} << index % limb_bits;
  negative_ = false;
  return *this;
}

Integer& Integer::clear_bit(Count index) {
  if (!bit(index)) return *this;
  if (is_negative()) return *this -= Integer(1) << index;
  InPlace::open(*this, limbs().size())[index / limb_bits] ^= Limb{1} << index % limb_bits;
  InPlace::close(*this);
  return *this;
}

template <class Operation>
Integer Integer::bitwise(const Integer& a, const Integer& b, Operation operation) {
  const std::size_t size = std::max(a.limbs().size(), b.limbs().size()) + 1;  // with a sign limb
  Integer result = InPlace::blank();
  const Limbs out = twos_complement(InPlace::open(result, size), a);
  Scratch scratch(size);
  std::ranges::transform(out, twos_complement(scratch.take(size), b), out.begin(), operation);
  const bool negative = out.back() != 0;
  if (negative) negate(out);
  InPlace::close(result, negative);
  return result;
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
  const std::size_t size = a.is_zero() ? 0 : a.limbs().size() + bits / limb_bits + 1;
  Integer shifted = InPlace::blank();
  shift_left(InPlace::open(shifted, size), a.limbs(), bits);
  InPlace::close(shifted, a.negative_);
  return shifted;
}

Integer operator>>(const Integer& a, Count bits) {
  const std::size_t size = limbs_for(saturating_minus(a.bit_length(), bits));
  Integer shifted = InPlace::blank();
  shift_right(InPlace::open(shifted, size), a.limbs(), bits);
  InPlace::close(shifted, a.negative_);
  if (a.is_negative() && a.trailing_zeros() < bits) --shifted;
  return shifted;
}

Integer Integer::from_bytes(ByteView bytes, std::endian order) {
  Integer value = InPlace::blank();
  read_big_endian(InPlace::open(value, limbs_for(8 * bytes.size())),
                  ordered({bytes.begin(), bytes.end()}, order));
  InPlace::close(value);
  return value;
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
  if (is_negative())
    throw InputError(Error::Code::invalid_value, "a negative number has no unsigned bytes");
  if (bytes_for(bit_length()) > size) {
    throw InputError(Error::Code::invalid_value, "a number of " + std::to_string(bit_length()) +
                                                     " bits does not fit in " +
                                                     std::to_string(size) + " bytes");
  }
  return bytes_from(limbs(), size, order);
}

Bytes Integer::to_signed_bytes(std::endian order) const {
  const std::size_t bits = (is_negative() ? ~*this : *this).bit_length() + 1;
  std::vector<Limb> space(limbs_for(bits));
  return bytes_from(twos_complement(space, *this), bytes_for(bits), order);
}

}  // namespace totient::big
