#include "kernels/scalar/limb_reducer.hpp"

#include <base/fault_site.hpp>
#include <utility>

#include "limbs/limbs.hpp"
#include "products/products.hpp"

namespace totient::big {
namespace {

// Scratch holds the full product, then the three parts of the workspace.
constexpr std::size_t part_limbs(std::size_t size) { return size + 2; }
constexpr std::size_t scratch_limbs(std::size_t size) { return 2 * size + 3 * part_limbs(size); }

}  // namespace

LimbReducer::LimbReducer(const Secret& n, Engine engine, Witness::Identity identity,
                         std::size_t radix_bits)
    : Reducer({n.limbs().size(), scratch_limbs(n.limbs().size()), radix_bits}),
      n_(n),
      engine_(std::move(engine)),
      identity_(identity) {}

void LimbReducer::load(Limbs element, std::size_t /*way*/, ConstLimbs value) const {
  assign(element, value);
}

void LimbReducer::store(Limbs value, ConstLimbs element, std::size_t /*way*/) const {
  assign(value, element);
}

void LimbReducer::multiply(Limbs out, ConstLimbs a, ConstLimbs b, Limbs scratch) const {
  full_product(scratch.first(2 * a.size()), a, b);
  finish("modular product", out, a, b, scratch);
}

void LimbReducer::square(Limbs out, ConstLimbs a, Limbs scratch) const {
  full_product(scratch.first(2 * a.size()), a, a);
  finish("modular square", out, a, a, scratch);
}

void LimbReducer::full_product(Limbs out, ConstLimbs a, ConstLimbs b) const { mul_full(out, a, b); }

void LimbReducer::finish(std::string_view operation, Limbs out, ConstLimbs a, ConstLimbs b,
                         Limbs scratch) const {
  const std::size_t size = out.size();
  const auto part = [&](std::size_t index) {
    return scratch.subspan(2 * size + index * part_limbs(size), part_limbs(size));
  };
  const Reduction reduction = reduce(scratch.first(2 * size), {part(0), part(1), part(2)});
  fault_site({reduction.result});
  if (engine_.wants_witness()) {
    engine_.testify({.identity = identity_,
                     .operation = operation,
                     .a = a,
                     .b = b,
                     .result = reduction.result,
                     .quotient = reduction.quotient,
                     .modulus = modulus(),
                     .radix_bits = radix_bits()});
  }
  reduce_once(reduction.result, modulus());
  assign(out, reduction.result);
}

void LimbReducer::select(Limbs out, ConstLimbs table, ConstLimbs indices) const {
  for (std::size_t entry = 0; entry * out.size() < table.size(); ++entry) {
    assign_if(Mask::equal(entry, indices[0]), out, table.subspan(entry * out.size(), out.size()));
  }
}

}  // namespace totient::big
