#pragma once

#include <functional>
#include <utility>

#include "totient/big/integer.hpp"

namespace totient::big {

/// U(k) and V(k) in any ring, where `times` multiplies and `reduce` keeps results small. The ladder
/// carries U(j) and U(j+1), which needs no division, so any modulus will do:
///
///     V(j) = 2U(j+1) - p*U(j)        U(2j) = U(j)*V(j)        U(2j+1) = U(j+1)^2 - q*U(j)^2
template <class Element, class Times, class Reduce = std::identity>
std::pair<Element, Element> lucas_terms(const Element& p, const Element& q, const Integer& k,
                                        Element zero, Element one, Times times,
                                        Reduce reduce = {}) {
  Element u = std::move(zero);
  Element next = std::move(one);
  const auto v = [&] { return next + next - times(p, u); };
  for (std::size_t bit = k.bit_length(); bit-- > 0;) {
    const Element doubled = reduce(times(u, v()));
    next = reduce(times(next, next) - times(q, times(u, u)));
    u = doubled;
    if (k.bit(bit)) u = std::exchange(next, reduce(times(p, next) - times(q, u)));
  }
  return {u, reduce(v())};
}

}  // namespace totient::big
