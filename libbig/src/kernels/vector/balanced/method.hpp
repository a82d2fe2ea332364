// All of the routines of a kernel with balanced digits, over any kind of digit and any vector.
#pragma once

#include "kernels/vector/balanced/product.hpp"

namespace totient::big::simd::balanced {

/// Moduli of the size that `TunedBits` has get code of their own.
template <class Digits, int Ways, Index TunedBits = 0>
Method method_for(Index bits) {
  using Any = Product<Digits, Ways>;
  constexpr Size tuned = Any::size_of(TunedBits);
  const Size size = Any::size_of(bits);
  if (size.digits != tuned.digits || size.bits != tuned.bits) return Any::method(size);
  return Product<Digits, Ways, TunedBits>::method(size);
}

/// `ways` is 1, 2 or the number of lanes. The primes of RSA-2048 have the shortest loops that
/// people use, and so gain the most from knowing their size.
template <class Digits>
Method find_method(Index ways, Index bits) {
  if (ways == 1) return method_for<Digits, 1>(bits);
  if (ways == 2) return method_for<Digits, 2, 1024>(bits);
  return method_for<Digits, Digits::Vector::lanes, 1024>(bits);
}

}  // namespace totient::big::simd::balanced
