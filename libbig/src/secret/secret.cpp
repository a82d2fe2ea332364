#include "totient/big/secret.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "limbs/limbs.hpp"
#include "secret/witnessed.hpp"

namespace totient::big {
namespace {

SecretLimbs widened(const Secret& a, std::size_t width) {
  SecretLimbs limbs(limbs_for(width));
  assign(limbs, a.limbs());
  return limbs;
}

}  // namespace

Secret::Secret(ConstLimbs limbs, std::size_t width) : limbs_(limbs_for(width)), width_(width) {
  assign(limbs_, limbs);
  if (width % limb_bits != 0) limbs_.back() &= (Limb{1} << width % limb_bits) - 1;
}

Secret::Secret(const Integer& value) : Secret(value.limbs(), value.bit_length()) {
  if (value.is_negative()) throw std::invalid_argument("a Secret cannot be negative");
}

Secret::Secret(Secret&& other) noexcept
    : limbs_(std::move(other.limbs_)), width_(std::exchange(other.width_, 0)) {}

Secret& Secret::operator=(Secret&& other) noexcept {
  limbs_ = std::exchange(other.limbs_, {});
  width_ = std::exchange(other.width_, 0);
  return *this;
}

Secret Secret::from_bytes(ByteView bytes) {
  Secret result({}, 8 * bytes.size());
  read_big_endian(result.limbs_, bytes);
  return result;
}

Secret Secret::random(std::size_t width, Random& source) {
  SecretBytes bytes(bytes_for(width));
  source.fill(bytes);
  return from_bytes(bytes).resized(width);
}

SecretBytes Secret::to_bytes(std::size_t size) const {
  SecretBytes bytes(size);
  write_big_endian(bytes, limbs_);
  return bytes;
}

Secret Secret::with_bit(std::size_t index) const {
  if (index >= width_) throw std::invalid_argument("the bit is outside the Secret's width");
  Secret result = *this;
  result.limbs_[index / limb_bits] |= Limb{1} << index % limb_bits;
  return result;
}

Mask Secret::is_zero() const { return big::is_zero(limbs_); }

Mask Secret::is_odd() const { return Mask::from_bit(limb_at(limbs_, 0) & 1U); }

Mask Secret::fits(std::size_t width) const { return ~Mask::less(width, bit_length(limbs_)); }

Secret Secret::trimmed_vartime() const {
  Limb length = bit_length(limbs_);
  declassify(&length, sizeof length);
  return resized(length);
}

Integer Secret::to_integer_vartime() const {
  const SecretLimbs copy = limbs_;
  declassify(copy.data(), copy.size() * sizeof(Limb));
  return Integer::from_limbs(copy);
}

Mask equal(const Secret& a, const Secret& b) { return equal(a.limbs(), b.limbs()); }

Mask less(const Secret& a, const Secret& b) { return less(a.limbs(), b.limbs()); }

Secret select(Mask condition, const Secret& if_true, const Secret& if_false) {
  const std::size_t width = std::max(if_true.width(), if_false.width());
  SecretLimbs result = widened(if_false, width);
  assign_if(condition, result, widened(if_true, width));
  return {result, width};
}

Secret operator+(const Secret& a, const Secret& b) {
  const std::size_t width = std::max(a.width(), b.width()) + 1;
  SecretLimbs sum = widened(a, width);
  add(sum, b.limbs());
  return {sum, width};
}

Secret operator-(const Secret& a, const Secret& b) {
  const std::size_t width = std::max(a.width(), b.width());
  SecretLimbs difference = widened(a, width);
  subtract(difference, b.limbs());
  return {difference, width};
}

Secret multiply(const Secret& a, const Secret& b, const Engine& engine) {
  SecretLimbs limbs(a.limbs().size() + b.limbs().size());
  witnessed_secret_product(limbs, a.limbs(), b.limbs(), engine);
  return {limbs, a.width() + b.width()};
}

}  // namespace totient::big
