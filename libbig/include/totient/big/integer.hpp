#pragma once

#include "totient/cxx20.hpp"

#include <array>
#include <bit>
#include <compare>
#include <concepts>
#include <functional>
#include <iosfwd>
#include <limits>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "totient/big/engine.hpp"
#include "totient/error.hpp"

#pragma GCC visibility push(default)

namespace totient::big {

class Integer;

/// A number of bits or factors, from any integer. A negative one is refused, where a std::size_t
/// would turn it into a huge one.
class Count {
 public:
  template <std::integral T>
  constexpr Count(T count)  // NOLINT(google-explicit-constructor)
      : value_(static_cast<std::size_t>(count)) {
    if (count < T{0}) throw std::invalid_argument("a count cannot be negative");
  }
  Count(const Integer& count);  // NOLINT(google-explicit-constructor)

  constexpr operator std::size_t() const { return value_; }  // NOLINT(google-explicit-constructor)

 private:
  std::size_t value_;
};

/// A signed integer of any size, for public values: its time and its memory depend on the value,
/// and it is not wiped. Keys and other secrets belong in a `Secret`. An operator allocates nothing
/// if its operands and result fit in 512 bits.
///
/// Operators act as they do on built-in integers. Bit operations see two's complement, with the
/// sign continued for ever. Malformed text and a zero divisor throw InputError.
///
/// An operator has no way to be given an Engine. To have products checked, use the named calls.
class Integer {
 public:
  Integer() = default;

  template <std::integral T>
  Integer(T value)  // NOLINT(google-explicit-constructor): mixes with built-in integers
      : magnitude_(value == T{0} ? 0 : 1), negative_(value < T{0}) {
    static_assert(sizeof(T) <= sizeof(Limb));
    *magnitude_.data() = magnitude_of(value);
  }

  /// An optional sign, then decimal digits, or 0x and hex digits. Leading zeros change nothing.
  explicit Integer(std::string_view text);

  /// An optional sign, then digits of either case in a base from 2 to 36.
  static Integer from_string(std::string_view text, int base = 10, const Engine& engine = {});
  static Integer from_limbs(ConstLimbs magnitude);
  /// Unsigned.
  static Integer from_bytes(ByteView bytes, std::endian order = std::endian::big);
  /// Two's complement.
  static Integer from_signed_bytes(ByteView bytes, std::endian order = std::endian::big);

  /// In lower case, with no prefix.
  [[nodiscard]] std::string to_string(int base = 10, const Engine& engine = {}) const;
  /// The magnitude, with no zero limb on top. It lasts until this number changes or is moved from.
  [[nodiscard]] ConstLimbs limbs() const { return {magnitude_.data(), magnitude_.size()}; }
  /// Unsigned, in as few bytes as hold it. A negative number is an InputError.
  [[nodiscard]] Bytes to_bytes(std::endian order = std::endian::big) const;
  /// The same in exactly `size` bytes. A number that does not fit is an InputError too.
  [[nodiscard]] Bytes to_bytes(std::size_t size, std::endian order = std::endian::big) const;
  /// Two's complement, in as few bytes as hold it, and at least one.
  [[nodiscard]] Bytes to_signed_bytes(std::endian order = std::endian::big) const;

  /// Empty if the value does not fit.
  template <std::integral T>
  [[nodiscard]] std::optional<T> to() const {
    if (*this < std::numeric_limits<T>::min() || *this > std::numeric_limits<T>::max()) return {};
    const Limb magnitude = is_zero() ? 0 : limbs()[0];
    return static_cast<T>(negative_ ? 0 - magnitude : magnitude);
  }
  explicit operator bool() const { return !is_zero(); }

  [[nodiscard]] bool is_zero() const { return magnitude_.size() == 0; }
  [[nodiscard]] bool is_negative() const { return negative_ && !is_zero(); }
  [[nodiscard]] bool is_odd() const { return !is_zero() && (limbs()[0] & 1U) != 0; }
  /// -1, 0 or 1.
  [[nodiscard]] int sign() const { return is_negative() ? -1 : static_cast<int>(!is_zero()); }
  /// Of the magnitude; 0 for zero.
  [[nodiscard]] std::size_t bit_length() const;
  /// The position of the lowest set bit; 0 for zero.
  [[nodiscard]] std::size_t trailing_zeros() const;

  [[nodiscard]] bool bit(Count index) const;
  Integer& set_bit(Count index);
  Integer& clear_bit(Count index);

  friend bool operator==(const Integer& a, const Integer& b) { return std::is_eq(a <=> b); }
  friend TOTIENT_VISIBLE std::strong_ordering operator<=>(const Integer& a, const Integer& b);

  friend Integer operator+(Integer a) { return a; }
  friend TOTIENT_VISIBLE Integer operator-(Integer a);
  friend TOTIENT_VISIBLE Integer operator+(const Integer& a, const Integer& b);
  friend TOTIENT_VISIBLE Integer operator-(const Integer& a, const Integer& b);
  friend TOTIENT_VISIBLE Integer operator*(const Integer& a, const Integer& b);
  friend Integer multiply(const Integer& a, const Integer& b, const Engine& engine);
  /// Rounds towards zero, so the remainder has the sign of `a`.
  friend TOTIENT_VISIBLE Integer operator/(const Integer& a, const Integer& b);
  friend TOTIENT_VISIBLE Integer operator%(const Integer& a, const Integer& b);

  friend Integer operator~(const Integer& a) { return -1 - a; }
  friend TOTIENT_VISIBLE Integer operator&(const Integer& a, const Integer& b);
  friend TOTIENT_VISIBLE Integer operator|(const Integer& a, const Integer& b);
  friend TOTIENT_VISIBLE Integer operator^(const Integer& a, const Integer& b);
  friend TOTIENT_VISIBLE Integer operator<<(const Integer& a, Count bits);
  /// Rounds down.
  friend TOTIENT_VISIBLE Integer operator>>(const Integer& a, Count bits);

  Integer& operator+=(const Integer& b) { return add_magnitude(b.limbs(), b.negative_); }
  Integer& operator-=(const Integer& b) { return add_magnitude(b.limbs(), !b.negative_); }
  Integer& operator*=(const Integer& b) { return *this = *this * b; }
  Integer& operator/=(const Integer& b) { return *this = *this / b; }
  Integer& operator%=(const Integer& b) { return *this = *this % b; }
  Integer& operator&=(const Integer& b) { return *this = *this & b; }
  Integer& operator|=(const Integer& b) { return *this = *this | b; }
  Integer& operator^=(const Integer& b) { return *this = *this ^ b; }
  Integer& operator<<=(Count bits) { return *this = *this << bits; }
  Integer& operator>>=(Count bits) { return *this = *this >> bits; }
  Integer& operator++();
  Integer& operator--();
  Integer operator++(int);  // NOLINT(cert-dcl21-cpp): a const result could not be moved from
  Integer operator--(int);  // NOLINT(cert-dcl21-cpp)

  /// Follows the stream's base, showbase, showpos, uppercase, width and alignment. A negative
  /// number has a minus in every base.
  friend TOTIENT_VISIBLE std::ostream& operator<<(std::ostream& out, const Integer& a);
  /// Reads in the stream's base. Without a digit it sets failbit and leaves `a` as it was.
  friend TOTIENT_VISIBLE std::istream& operator>>(std::istream& in, Integer& a);

 private:
  friend struct InPlace;

  // A run of limbs, which lies in the object itself until it outgrows that. Limbs that are given no
  // value start with any: clearing them would cost a sum a second pass.
  class Magnitude {
   public:
    Magnitude() = default;
    explicit Magnitude(std::size_t size) { resize(size); }
    Magnitude(const Magnitude& other) { *this = other; }
    Magnitude(Magnitude&& other) noexcept { take(other); }
    Magnitude& operator=(const Magnitude& other);
    Magnitude& operator=(Magnitude&& other) noexcept {
      if (this == &other) return *this;
      release();
      take(other);
      return *this;
    }
    constexpr ~Magnitude() { release(); }

    [[nodiscard]] Limb* data() { return heap_ != nullptr ? heap_ : room_.local.data(); }
    [[nodiscard]] const Limb* data() const { return heap_ != nullptr ? heap_ : room_.local.data(); }
    [[nodiscard]] std::size_t size() const { return size_; }

    void resize(std::size_t size) {
      if (size > (heap_ != nullptr ? room_.heap_limbs : local_limbs)) grow(size);
      size_ = size;
    }

   private:
    // A product of two 256-bit numbers, and a limb for the carry of a sum.
    static constexpr std::size_t local_limbs = 9;

    union Room {
      std::size_t heap_limbs;
      std::array<Limb, local_limbs> local;

      constexpr Room() : heap_limbs(0) {}
    };

    void grow(std::size_t size);
    void take(Magnitude& other) {
      heap_ = std::exchange(other.heap_, nullptr);
      size_ = std::exchange(other.size_, 0);
      room_ = other.room_;
    }
    constexpr void release() {
      if (heap_ != nullptr) std::allocator<Limb>().deallocate(heap_, room_.heap_limbs);
    }

    Limb* heap_ = nullptr;
    std::size_t size_ = 0;
    Room room_;
  };

  static Integer sum(const Integer& a, ConstLimbs addend, bool negative);
  Integer& add_magnitude(ConstLimbs addend, bool negative);
  template <class Operation>
  static Integer bitwise(const Integer& a, const Integer& b, Operation operation);

  template <std::integral T>
  static constexpr Limb magnitude_of(T value) {
    return value < T{0} ? 0 - static_cast<Limb>(value) : static_cast<Limb>(value);
  }

  Magnitude magnitude_;
  bool negative_ = false;  // ignored for zero, so an Integer that was moved from is a valid one
};

Integer abs(Integer a);
/// As `*`.
Integer multiply(const Integer& a, const Integer& b, const Engine& engine);

/// a = quotient*b + remainder, and the remainder is smaller than b in magnitude.
struct Division {
  Integer quotient;
  Integer remainder;
};

/// As `/` and `%`.
Division divide(const Integer& a, const Integer& b, const Engine& engine = {});
/// Rounds down, so the remainder has the sign of `b`.
Division floor_divide(const Integer& a, const Integer& b, const Engine& engine = {});
/// The remainder is never negative.
Division euclidean_divide(const Integer& a, const Integer& b, const Engine& engine = {});
/// That remainder alone.
Integer mod(const Integer& a, const Integer& b, const Engine& engine = {});

}  // namespace totient::big

template <>
struct std::hash<totient::big::Integer> {
  std::size_t operator()(const totient::big::Integer& a) const noexcept;
};

#pragma GCC visibility pop
