// All of the ifma kernel's routines, over any `Vector`.
#pragma once

#include "kernels/vector/ifma_lane_product.hpp"
#include "kernels/vector/ifma_product.hpp"

namespace totient::big::ifma {

// Three vectors at a time share each comparison. The last one is read again to fill a group.
template <class Vector, int Ways>
void select(Word* out, const Word* table, Index entries, const Word* indices, Index digits) {
  const Index words = Layout(Ways, digits).element_words;
  const Vector wanted = Vector::template broadcast<Ways>(indices);
  const auto after = [&](Index word) { return word + lanes < words ? word + lanes : word; };
  for (Index first = 0; first < words; first += Index{3} * lanes) {
    const Index second = after(first);
    const Index third = after(second);
    Vector first_found;
    Vector second_found;
    Vector third_found;
    Vector entry;
    for (const Word* at = table; at != table + entries * words; at += words) {
      const Vector hit = Vector::equal(entry, wanted);
      first_found = first_found | (hit & Vector::load(at + first));
      second_found = second_found | (hit & Vector::load(at + second));
      third_found = third_found | (hit & Vector::load(at + third));
      entry = entry + Vector::filled(1);
    }
    first_found.store(out + first);
    second_found.store(out + second);
    third_found.store(out + third);
  }
}

/// The primes of RSA-2048 and RSA-3072 have loops too short to run well, and are unrolled.
template <class Vector>
Routines find_routines(Index ways, Index digits) {
  if (ways == lanes) return LaneProduct<Vector>::routines(select<Vector, lanes>);
  if (ways == 1) return Product<Vector, 1>::routines(select<Vector, 1>);
  if (digits == 21) return Product<Vector, 2, 21>::routines(select<Vector, 2>);
  if (digits == 31) return Product<Vector, 2, 31>::routines(select<Vector, 2>);
  return Product<Vector, 2>::routines(select<Vector, 2>);
}

}  // namespace totient::big::ifma
