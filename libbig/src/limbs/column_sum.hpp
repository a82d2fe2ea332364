// Products a column at a time. For a few limbs, with every loop unrolled, all of the work then
// stays in registers. Time depends on nothing.
#pragma once

#include <utility>

#include "limbs/limbs.hpp"

namespace totient::big {

/// A sum of products of limbs, with the carry from the columns below.
class ColumnSum {
 public:
  [[gnu::always_inline]] void add(WideLimb term) {
#ifdef __x86_64__
    asm("add %[term_low], %[low]\n adc %[term_high], %[middle]\n adc $0, %[high]"
        : [low] "+&r"(low_), [middle] "+&r"(middle_), [high] "+r"(high_)
        : [term_low] "r"(low_limb(term)), [term_high] "r"(high_limb(term))
        : "cc");
#else
    const WideLimb low = WideLimb{low_} + low_limb(term);
    const WideLimb middle = WideLimb{middle_} + high_limb(term) + high_limb(low);
    low_ = low_limb(low);
    middle_ = low_limb(middle);
    high_ += high_limb(middle);
#endif
  }

  [[gnu::always_inline]] void add_product(Limb a, Limb b) { add(WideLimb{a} * b); }

  /// Adds the products a[i]*b[j] in which i + j = `column`.
  template <std::size_t ASize, std::size_t BSize>
  [[gnu::always_inline]] void add_products(const Limb* a, const Limb* b, std::size_t column) {
#pragma GCC unroll 8
    for (std::size_t i = 0; i < ASize; ++i) {
      if (i <= column && column - i < BSize) add_product(a[i], b[column - i]);
    }
  }

  /// The same for b = a, with each product formed once.
  template <std::size_t Size>
  [[gnu::always_inline]] void add_square_products(const Limb* a, std::size_t column) {
#pragma GCC unroll 8
    for (std::size_t i = 0; i < Size; ++i) {
      if (2 * i > column || column - i >= Size) continue;
      const WideLimb product = WideLimb{a[i]} * a[column - i];
      add(product);
      if (2 * i != column) add(product);
    }
  }

  [[nodiscard]] Limb low() const { return low_; }

  /// Returns the column's limb, and keeps the carry for the next.
  Limb finish() { return std::exchange(low_, std::exchange(middle_, std::exchange(high_, 0))); }

 private:
  Limb low_ = 0;
  Limb middle_ = 0;
  Limb high_ = 0;
};

}  // namespace totient::big
