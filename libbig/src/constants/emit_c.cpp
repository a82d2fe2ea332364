#include "totient/big/constant_plan.hpp"
