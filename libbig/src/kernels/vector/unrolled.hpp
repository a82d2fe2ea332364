#pragma once

#include "kernels/vector/method.hpp"

namespace totient::big::simd {

template <Index Value>
struct Constant {
  // NOLINTNEXTLINE(google-explicit-constructor): it stands for the number
  TOTIENT_ALWAYS_INLINE constexpr operator Index() const { return Value; }
};

/// Calls `body` with each number from `From` to `To - 1`, as a constant that may decide an
/// `if constexpr`. So the code has one shape, whatever the optimiser thinks of it.
template <Index From, Index To, class Body>
TOTIENT_ALWAYS_INLINE inline void each_constant(const Body& body) {
  if constexpr (From < To) {
    body(Constant<From>());
    each_constant<From + 1, To>(body);
  }
}

}  // namespace totient::big::simd
