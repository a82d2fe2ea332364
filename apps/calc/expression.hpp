#pragma once

#include "cli/context.hpp"
#include "totient/big/integer.hpp"

namespace totient::app::calc {

/// Any failure is a TextError. One in the syntax is found before anything is computed.
big::Integer evaluate(std::string_view expression, Context& context);

}  // namespace totient::app::calc
