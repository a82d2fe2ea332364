#pragma once

#include "constants/program.hpp"
#include "totient/big/constant_plan.hpp"

namespace totient::big {

struct ConstantPlan::Parts {
  /// A constant past the limit is an InputError.
  Parts(Integer whole, std::size_t split_at);

  Integer constant;
  /// The bytes in the low half, or 0 if the plan is not split.
  std::size_t split;
  /// The magnitude; or its low half, its high half, and their sum.
  std::vector<Integer> factors;
  /// One for each factor.
  std::vector<backtrack::Program> programs;
};

}  // namespace totient::big
