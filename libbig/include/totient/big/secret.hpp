#pragma once

#include "totient/cxx20.hpp"

#include "totient/big/engine.hpp"
#include "totient/big/integer.hpp"
#include "totient/big/mask.hpp"
#include "totient/random.hpp"

#pragma GCC visibility push(default)

namespace totient::big {

/// A natural number below 2^width. The width is public. The value decides no branch and no
/// address, outside the functions named `_vartime`, and is wiped with its storage.
class Secret {
 public:
  /// Zero, with no width.
  Secret() = default;
  /// The low `width` bits of `limbs`.
  Secret(ConstLimbs limbs, std::size_t width);
  /// As wide as the value, which is not negative.
  explicit Secret(const Integer& value);

  Secret(const Secret&) = default;
  Secret(Secret&& other) noexcept;
  Secret& operator=(const Secret&) = default;
  Secret& operator=(Secret&& other) noexcept;
  ~Secret() = default;

  /// Big-endian, 8 bits of width for each byte.
  static Secret from_bytes(ByteView bytes);
  static Secret power_of_two(std::size_t exponent) {
    return Secret({}, exponent + 1).with_bit(exponent);
  }
  /// Uniform below 2^width.
  static Secret random(std::size_t width, Random& source = system_random());

  [[nodiscard]] std::size_t width() const { return width_; }
  [[nodiscard]] ConstLimbs limbs() const { return limbs_; }
  /// The low `size` bytes, big-endian.
  [[nodiscard]] SecretBytes to_bytes(std::size_t size) const;
  /// The value modulo 2^width.
  [[nodiscard]] Secret resized(std::size_t width) const { return {limbs_, width}; }
  /// `index` is public and below the width.
  [[nodiscard]] Secret with_bit(std::size_t index) const;

  [[nodiscard]] Mask is_zero() const;
  [[nodiscard]] Mask is_odd() const;
  /// Whether the value is below 2^width.
  [[nodiscard]] Mask fits(std::size_t width) const;

  /// The same value, as narrow as can be. Reveals the bit length and nothing else.
  [[nodiscard]] Secret trimmed_vartime() const;
  /// Makes the whole value public.
  [[nodiscard]] Integer to_integer_vartime() const;

 private:
  SecretLimbs limbs_;
  std::size_t width_ = 0;
};

// Operands may differ in width. The width of a result depends on their widths alone.

Mask equal(const Secret& a, const Secret& b);
Mask less(const Secret& a, const Secret& b);
Secret select(Mask condition, const Secret& if_true, const Secret& if_false);

/// One bit wider than the wider operand.
Secret operator+(const Secret& a, const Secret& b);
/// As wide as the wider operand. Wraps around if b > a.
Secret operator-(const Secret& a, const Secret& b);

/// As wide as both operands together. The engine's checker sees the product.
Secret multiply(const Secret& a, const Secret& b, const Engine& engine = {});

struct SecretDivision {
  Secret quotient;   ///< as wide as the dividend
  Secret remainder;  ///< as wide as the divisor
};

/// `b` is not zero. The engine's checker sees the division.
SecretDivision divide(const Secret& a, const Secret& b, const Engine& engine = {});

/// As wide as `a`, which is not zero.
Secret gcd(const Secret& a, const Secret& b);

struct SecretInverse {
  Secret value;  ///< as wide as the modulus; meaningless unless `exists`
  Mask exists;
};

/// 1/a mod n. `n` is not zero, and whether it is odd is public.
SecretInverse inverse(const Secret& a, const Secret& n, const Engine& engine = {});

}  // namespace totient::big

#pragma GCC visibility pop
