// Reads a table entry whose index is secret.
#pragma once

#include "kernels/vector/unrolled.hpp"

namespace totient::big::simd {

// Fills the lanes that `hit` marks, which are still zero. Some vectors do that in one instruction.
template <class Vector>
TOTIENT_ALWAYS_INLINE inline Vector with_hits(Vector found, Vector hit, Vector entry) {
  if constexpr (requires { Vector::blend(found, hit, entry); }) {
    return Vector::blend(found, hit, entry);
  } else {
    return found | (hit & entry);
  }
}

// `Count` vectors of the entry, which share each comparison.
template <class Vector, Index Count, class Lane>
TOTIENT_ALWAYS_INLINE inline void select_vectors(Lane* out, const Lane* table, Index entries,
                                                 Index words, Vector wanted) {
  // NOLINTBEGIN(modernize-avoid-c-arrays): std is out of bounds here
  Vector found[static_cast<std::size_t>(Count)]{};
  Vector entry;
  for (Index at = 0; at != entries * words; at += words) {
    const Vector hit = Vector::equal(entry, wanted);
    each_constant<0, Count>([&](auto v) TOTIENT_ALWAYS_INLINE {
      found[v] = with_hits(found[v], hit, Vector::load(table + at + v * Vector::lanes));
    });
    entry = entry + Vector::filled(1);
  }
  each_constant<0, Count>([&](auto v)
                              TOTIENT_ALWAYS_INLINE { found[v].store(out + v * Vector::lanes); });
  // NOLINTEND(modernize-avoid-c-arrays)
}

/// As `Reducer::select`, for entries of `words` words, each as wide as a lane.
template <class Vector, int Ways, class Lane = Word>
void select(Lane* out, const Lane* table, Index entries, const Lane* indices, Index words) {
  const Vector wanted = Vector::template broadcast<Ways>(indices);
  Index first = 0;
  const auto take = [&](auto count) TOTIENT_ALWAYS_INLINE {
    for (; first + count * Vector::lanes <= words; first += count * Vector::lanes)
      select_vectors<Vector, count>(out + first, table + first, entries, words, wanted);
  };
  // With eight ways there are 32 registers, and one pass reads a whole prime of RSA-2048.
  if constexpr (Ways == 8) take(Constant<20>());
  take(Constant<11>());
  take(Constant<8>());
  take(Constant<6>());
  take(Constant<3>());
  take(Constant<1>());
}

}  // namespace totient::big::simd
