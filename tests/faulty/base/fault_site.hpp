// Stands in for libbig's header of this name, in a build whose arithmetic makes mistakes on
// request.
#pragma once

#include <initializer_list>

#include "totient/big/limb.hpp"

namespace totient::big {

void fault_site(std::initializer_list<Limbs> parts, std::size_t stride = 1);

}  // namespace totient::big

namespace totient::test {

/// Counts from zero again, and flips one bit in the result of that product. 0 plants no fault.
void plant_fault(std::uint64_t product);
std::uint64_t products_computed();

}  // namespace totient::test
