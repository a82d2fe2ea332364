#pragma once

#include "kernels/kernel.hpp"
#include "kernels/vector/method.hpp"

namespace totient::big::simd {

/// The reducer of every vector kernel, in the layout that has a way for each modulus.
std::unique_ptr<Reducer> build_reducer(FindMethod find, Moduli moduli, const Engine& engine);

template <FindMethod Find, Index Ways, Cost Fitted>
inline constexpr Layout layout_of{
    Ways, [](Moduli moduli, const Engine& engine) { return build_reducer(Find, moduli, engine); },
    [](std::size_t bits) {
      return Fitted.at(
          static_cast<std::size_t>(Find(Ways, static_cast<Index>(bits)).geometry.digits));
    }};

/// The layouts of ifma, over any vector. The costs are estimates, by which a pair beats two powers
/// alone, and lanes beat pairs once they are more than half full.
template <FindMethod Find>
inline constexpr std::array ifma_layouts{layout_of<Find, 1, Cost{24, 300, 12000}>,
                                         layout_of<Find, 2, Cost{38, 475, 19000}>,
                                         layout_of<Find, 8, Cost{84, 1050, 42000}>};

}  // namespace totient::big::simd
