#pragma once

#include "kernels/kernel.hpp"
#include "kernels/vector/ifma_routines.hpp"

namespace totient::big::ifma {

/// The ifma kernel over any implementation of its vector routines.
std::unique_ptr<Reducer> build_reducer(FindRoutines find, const Secret& n, const Engine& engine);
std::unique_ptr<Reducer> build_lanes(FindRoutines find, std::span<const Secret* const> moduli,
                                     const Engine& engine);

}  // namespace totient::big::ifma
