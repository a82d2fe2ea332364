#pragma once

#include <functional>
#include <map>

#include "cli/context.hpp"
#include "totient/big/integer.hpp"

namespace totient::app::calc {

using Variables = std::map<std::string, big::Integer, std::less<>>;

// Any failure is a TextError. One in the syntax is found before anything is computed.

big::Integer evaluate(std::string_view expression, Context& context);

/// Runs a line of statements. `show` gets the value of each one that is not an assignment.
void run_line(std::string_view line, Variables& variables, Context& context,
              const std::function<void(const big::Integer&)>& show);

}  // namespace totient::app::calc
