// What a kernel must provide. Everything else in modular arithmetic is written once, above this.
#pragma once

#include <memory>
#include <string_view>

#include "products/multiplier.hpp"
#include "totient/big/secret.hpp"

namespace totient::big {

/// Multiplies modulo one fixed n, or modulo several side by side, each in its own *way*.
///
/// An *element* holds one number for each way, in a layout that only the reducer knows. Elements,
/// tables of them and scratch space are aligned as AlignedLimbs is. A reducer is immutable, and
/// hands the witness of every product to its engine's checker before it returns.
class Reducer {
 public:
  Reducer(const Reducer&) = delete;
  Reducer& operator=(const Reducer&) = delete;
  virtual ~Reducer() = default;

  [[nodiscard]] AlignedLimbs new_element() const { return AlignedLimbs(shape_.element_limbs); }
  [[nodiscard]] AlignedLimbs new_scratch() const { return AlignedLimbs(shape_.scratch_limbs); }
  /// Products are divided by R = 2^radix_bits. Barrett reduction has R = 1.
  [[nodiscard]] std::size_t radix_bits() const { return shape_.radix_bits; }

  /// Changes the layout only. `value` has no more bits than n.
  virtual void load(Limbs element, std::size_t way, ConstLimbs value) const = 0;
  /// The inverse of `load`, giving a value below n. `value` is one limb longer than n.
  virtual void store(Limbs value, ConstLimbs element, std::size_t way) const = 0;

  /// out = a*b/R mod n. `b` is a product or was loaded below n. `out` may be an operand.
  virtual void multiply(Limbs out, ConstLimbs a, ConstLimbs b, Limbs scratch) const = 0;
  virtual void square(Limbs out, ConstLimbs a, Limbs scratch) const = 0;

  /// Takes each way from the table entry that its secret index names, reading every entry.
  virtual void select(Limbs out, ConstLimbs table, ConstLimbs indices) const = 0;

  /// A two-way reducer for this modulus and the other's, with the same R; or null, where that is
  /// impossible or gains nothing.
  [[nodiscard]] virtual std::unique_ptr<Reducer> paired_with(const Reducer& /*other*/) const {
    return nullptr;
  }

 protected:
  struct Shape {
    std::size_t element_limbs;
    std::size_t scratch_limbs;
    std::size_t radix_bits;
  };

  explicit Reducer(Shape shape) : shape_(shape) {}

 private:
  Shape shape_;
};

struct Kernel {
  std::string_view name;
  bool needs_odd_modulus;
  bool (*available)();
  /// `n` is exactly as wide as its value.
  std::unique_ptr<Reducer> (*build)(const Secret& n, const Engine& engine);
  bool is_constant_time = true;
  /// For products and divisions outside a Modulus: of public numbers, and of secrets.
  const Multiplier* multiplier = &tuned;
  const Multiplier* secret_multiplier = &tuned;

  /// Above 1, `build_lanes` makes a reducer with a way for each of that many odd moduli. Its R is
  /// its own, and need not be that of any of them alone.
  std::size_t lanes = 1;
  std::unique_ptr<Reducer> (*build_lanes)(std::span<const Secret* const> moduli,
                                          const Engine& engine) = nullptr;
};

template <class KernelsReducer>
std::unique_ptr<Reducer> build_reducer_of(const Secret& n, const Engine& engine) {
  return std::make_unique<KernelsReducer>(n, engine);
}

extern const Kernel ifma_kernel;
extern const Kernel adx_kernel;
extern const Kernel portable_kernel;
extern const Kernel barrett_kernel;
extern const Kernel zot_kernel;
extern const Kernel backtrack_kernel;

/// Those six, in order of preference.
std::span<const Kernel* const> all_kernels();

}  // namespace totient::big
