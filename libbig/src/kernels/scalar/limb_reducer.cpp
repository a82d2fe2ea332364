#include "kernels/scalar/limb_reducer.hpp"

#include <base/fault_site.hpp>
#include <utility>

#include "base/engine_parts.hpp"
#include "limbs/limbs.hpp"
#include "products/products.hpp"

namespace totient::big {
namespace {

// Scratch holds the full product, then the three parts of the workspace.
constexpr std::size_t part_limbs(std::size_t size) { return size + 2; }
constexpr std::size_t scratch_limbs(std::size_t size) { return 2 * size + 3 * part_limbs(size); }

}  // namespace

LimbReducer::LimbReducer(Secret n, Engine engine, Witness::Identity identity,
                         std::size_t radix_bits, std::size_t scratch_limbs)
    : Reducer({n.limbs().size(), scratch_limbs, radix_bits}),
      n_(std::move(n)),
      engine_(std::move(engine)),
      identity_(identity) {}

void LimbReducer::load(Limbs element, std::size_t /*way*/, ConstLimbs value) const {
  assign(element, value);
}

void LimbReducer::store(Limbs value, ConstLimbs element, std::size_t /*way*/) const {
  assign(value, element);
}

void LimbReducer::witness(std::string_view operation, ConstLimbs a, ConstLimbs b,
                          const Reduction& reduction) const {
  fault_site({reduction.result});
  if (!engine_.checker()) return;
  testify(engine_, {.identity = identity_,
                    .operation = operation,
                    .a = a,
                    .b = b,
                    .result = reduction.result,
                    .quotient = reduction.quotient,
                    .modulus = modulus(),
                    .radix_bits = radix_bits()});
}

PlainReducer::PlainReducer(const Secret& n, Engine engine, Witness::Identity identity,
                           std::size_t radix_bits)
    : LimbReducer(n, std::move(engine), identity, radix_bits, scratch_limbs(n.limbs().size())) {}

void PlainReducer::multiply(Limbs out, ConstLimbs a, ConstLimbs b, ReducerScratch& scratch) const {
  reduced_product("modular product", out, a, b, scratch.limbs());
}

void PlainReducer::square(Limbs out, ConstLimbs a, ReducerScratch& scratch) const {
  reduced_product("modular square", out, a, a, scratch.limbs());
}

void PlainReducer::full_product(Limbs out, ConstLimbs a, ConstLimbs b) const {
  mul_full(out, a, b);
}

void PlainReducer::reduced_product(std::string_view operation, Limbs out, ConstLimbs a,
                                   ConstLimbs b, Limbs scratch) const {
  const std::size_t size = out.size();
  const auto part = [&](std::size_t index) {
    return scratch.subspan(2 * size + index * part_limbs(size), part_limbs(size));
  };
  full_product(scratch.first(2 * size), a, b);
  const Reduction reduction = reduce(scratch.first(2 * size), {part(0), part(1), part(2)});
  witness(operation, a, b, reduction);
  reduce_once(reduction.result, modulus());
  assign(out, reduction.result);
}

void PlainReducer::select(Limbs out, ConstLimbs table, ConstLimbs indices) const {
  for (std::size_t entry = 0; entry * out.size() < table.size(); ++entry) {
    assign_if(Mask::equal(entry, indices[0]), out, table.subspan(entry * out.size(), out.size()));
  }
}

}  // namespace totient::big
