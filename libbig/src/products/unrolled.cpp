// The school method for a few limbs, where loops and calls would cost more than the products.
#include <array>

#include "limbs/column_sum.hpp"
#include "products/methods.hpp"

namespace totient::big {
namespace {

using FixedProduct = void (*)(Limb* out, const Limb* a, const Limb* b);

template <std::size_t ASize, std::size_t BSize>
void fixed_product(Limb* out, const Limb* a, const Limb* b) {
  ColumnSum sum;
#pragma GCC unroll 8
  for (std::size_t column = 0; column < ASize + BSize; ++column) {
    sum.add_products<ASize, BSize>(a, b, column);
    out[column] = sum.finish();
  }
}

template <std::size_t Size>
void fixed_square(Limb* out, const Limb* a, const Limb* /*b*/) {
  ColumnSum sum;
#pragma GCC unroll 8
  for (std::size_t column = 0; column < 2 * Size; ++column) {
    sum.add_square_products<Size>(a, column);
    out[column] = sum.finish();
  }
}

// A row for each size of `a`: its square, then its product for each size of `b`.
constexpr std::array<std::array<FixedProduct, most_unrolled_limbs + 1>, most_unrolled_limbs>
    fixed_products{{
        {fixed_square<1>, fixed_product<1, 1>},
        {fixed_square<2>, fixed_product<2, 1>, fixed_product<2, 2>},
        {fixed_square<3>, fixed_product<3, 1>, fixed_product<3, 2>, fixed_product<3, 3>},
        {fixed_square<4>, fixed_product<4, 1>, fixed_product<4, 2>, fixed_product<4, 3>,
         fixed_product<4, 4>},
    }};

}  // namespace

void school_unrolled(const Multiplier& multiplier, Limbs out, ConstLimbs a, ConstLimbs b) {
  const bool squares = is_square(a, b);
  multiplier.count(squares ? a.size() * (a.size() + 1) / 2 : a.size() * b.size());
  fixed_products[a.size() - 1][squares ? 0 : b.size()](out.data(), a.data(), b.data());
}

}  // namespace totient::big
