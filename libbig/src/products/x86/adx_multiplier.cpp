// Products of any size on MULX and ADX: whole strips, and single rows for the limbs that are over.
#include <algorithm>

#include "products/multiplier.hpp"

#ifdef TOTIENT_HAVE_ADX
#include "limbs/adx_strips.hpp"
#include "products/methods.hpp"
#include "products/x86/float_transform.hpp"

namespace totient::big {
namespace adx {
namespace {

constexpr Rows rows{
    .add = [](Limbs x, ConstLimbs a, Limb b,
              Limb carry) { return totient_adx_add_row(x.data(), a.data(), a.size(), b, carry); },
    .subtract =
        [](Limbs x, ConstLimbs a, Limb b) {
          return totient_adx_subtract_row(x.data(), a.data(), a.size(), b, 0);
        }};

ConstLimbs whole_strips(ConstLimbs a) { return a.first(a.size() - a.size() % strip_limbs); }

// Adds a*b at limb `at` of a sum that so far ends where `a` does.
void append_row(Limbs out, std::size_t at, ConstLimbs a, Limb b) {
  out[at + a.size()] = rows.add(out.subspan(at, a.size()), a, b, 0);
}

void square(Limbs out, ConstLimbs a) {
  const std::size_t size = whole_strips(a).size();
  std::ranges::fill(out.first(size), 0);
  for (std::size_t i = 0; i < size; i += strip_limbs)
    totient_adx_add_square_strip(&out[2 * i], &a[i], size - i);
  if (size != 0) totient_adx_finish_square(out.data(), a.data(), size);
  for (std::size_t i = size; i < a.size(); ++i) {
    append_row(out, i, a.first(i), a[i]);
    append_row(out, i, a.first(i + 1), a[i]);
  }
}

void multiply(Limbs out, ConstLimbs a, ConstLimbs b) {
  if (is_square(a, b)) return square(out, a);
  if (b.size() == 1) {
    out.back() = totient_adx_set_row(out.data(), a.data(), a.size(), b[0]);
    return;
  }
  const ConstLimbs b_strips = whole_strips(b);
  const ConstLimbs a_strips = b_strips.empty() ? a : whole_strips(a);
  std::ranges::fill(out.first(a_strips.size()), 0);
  for (std::size_t i = 0; i < b_strips.size(); i += strip_limbs)
    totient_adx_add_strip(&out[i], a.data(), a_strips.size(), &b[i]);
  for (std::size_t i = a_strips.size(); i < a.size(); ++i) append_row(out, i, b_strips, a[i]);
  for (std::size_t i = b_strips.size(); i < b.size(); ++i) append_row(out, i, a, b[i]);
}

}  // namespace
}  // namespace adx

// The sizes are from `totient-bench-products --thresholds adx`.
constexpr Multiplier adx_multiplier{.product = {48, 174, 234, 2634},
                                    .square = {100, 246, 404, 3368},
                                    .split = 168,
                                    .karatsuba_middle = 112,
                                    .short_product = adx::multiply,
                                    .own_rows = &adx::rows};

constexpr Multiplier public_adx_multiplier = [] {
  Multiplier multiplier = adx_multiplier;
  multiplier.own_transform = float_transform::transform_range;
  multiplier.product.transform = 120;
  multiplier.square.transform = 192;
  return multiplier;
}();

}  // namespace totient::big
#else
constinit const totient::big::Multiplier totient::big::adx_multiplier = tuned;
constinit const totient::big::Multiplier totient::big::public_adx_multiplier = tuned;
#endif
