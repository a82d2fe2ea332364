#pragma once

#include "constants/program.hpp"
#include "totient/big/constant_plan.hpp"

namespace totient::big::backtrack {

/// The cheapest program that a backtracking search finds within the budget.
Program encode(ConstLimbs constant, const ConstantPlan::Budget& budget);

}  // namespace totient::big::backtrack
