#pragma once

#include "totient/cxx20.hpp"

#include <array>
#include <memory>
#include <utility>

#include "totient/big/secret.hpp"

namespace totient::big {
class Reducer;
}  // namespace totient::big

#pragma GCC visibility push(default)

namespace totient::big {

class Residue;

/// A modulus with all that is precomputed for it. It is immutable, copies share that state, and
/// any number of threads may use it. Its bit length and parity are public; the rest may be secret.
class Modulus {
 public:
  static constexpr std::size_t max_bits = std::size_t{1} << 15;

  /// `n` is positive and within `max_bits`, or this throws InputError. The Montgomery kernels need
  /// an odd modulus, so an even one gets `barrett` in their place.
  explicit Modulus(const Secret& n, const Engine& engine = {});
  explicit Modulus(const Integer& n, const Engine& engine = {});

  /// Exactly `bits()` wide.
  [[nodiscard]] const Secret& value() const;
  [[nodiscard]] std::size_t bits() const { return value().width(); }
  /// The engine that it was given, or `barrett` in that one's place.
  [[nodiscard]] const Engine& engine() const;

  /// `x` may have any width.
  [[nodiscard]] Residue reduce(const Secret& x) const;
  [[nodiscard]] Residue reduce(const Integer& x) const;
  [[nodiscard]] Residue one() const;

 private:
  friend class Residue;
  struct TOTIENT_INTERNAL State;

  std::shared_ptr<const State> state_;
};

/// A secret number modulo a `Modulus`, held in its kernel's own form. Every operation takes
/// constant time. Both operands must come from one Modulus, or from copies of it.
class Residue {
 public:
  [[nodiscard]] const Modulus& modulus() const { return modulus_; }
  /// The least non-negative value, as wide as the modulus.
  [[nodiscard]] Secret value() const;

  [[nodiscard]] Residue operator+(const Residue& other) const;
  [[nodiscard]] Residue operator-(const Residue& other) const;
  [[nodiscard]] Residue operator*(const Residue& other) const;
  [[nodiscard]] Residue squared() const;
  [[nodiscard]] Mask equals(const Residue& other) const;
  void swap_if(Mask condition, Residue& other);

  /// Time depends on the exponent's width alone.
  [[nodiscard]] Residue pow(const Secret& exponent) const;
  /// Faster for short exponents. Time depends on the exponent, which is not negative.
  [[nodiscard]] Residue pow_public(const Integer& exponent) const;

 private:
  friend class Modulus;
  friend class SubsetProducts;

  // Wiped limbs: a short element's in the object itself, and any other's on the heap.
  class Element {
   public:
    static constexpr std::size_t short_limbs = 4;

    explicit Element(std::size_t short_size) : short_size_(short_size) {}
    explicit Element(AlignedLimbs limbs) : long_(std::move(limbs)) {}
    Element(const Element&) = default;
    Element(Element&&) noexcept = default;
    Element& operator=(const Element&) = default;
    Element& operator=(Element&&) noexcept = default;
    ~Element() { wipe(short_.data(), sizeof short_); }

    [[nodiscard]] std::size_t size() const { return short_size_ + long_.size(); }
    [[nodiscard]] Limb* begin() { return short_size_ != 0 ? short_.data() : long_.data(); }
    [[nodiscard]] const Limb* begin() const {
      return short_size_ != 0 ? short_.data() : long_.data();
    }
    [[nodiscard]] Limb* end() { return begin() + size(); }
    [[nodiscard]] const Limb* end() const { return begin() + size(); }

   private:
    std::array<Limb, short_limbs> short_{};
    std::size_t short_size_ = 0;
    AlignedLimbs long_;
  };

  /// With room for a value, but none yet.
  explicit Residue(const Modulus& modulus);
  Residue(Modulus modulus, AlignedLimbs element);
  [[nodiscard]] const Modulus::State& state() const { return *modulus_.state_; }
  [[nodiscard]] const Reducer& reducer() const;
  void require_same_modulus(const Residue& other) const;

  Modulus modulus_;
  Element element_;
};

struct Power {
  Residue base;
  Secret exponent;
};

/// Each power under its own modulus. A vector kernel takes neighbours together where that is
/// faster, up to `Engine::lanes()` of them. A group costs what its widest modulus and exponent do.
std::vector<Residue> pow_batch(std::span<const Power> powers);

}  // namespace totient::big

#pragma GCC visibility pop
