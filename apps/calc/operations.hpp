// What the calculator's operators and functions do. Each refuses work that is past a limit before
// it starts, with an InputError.
#pragma once

#include <span>
#include <string_view>

#include "totient/big/engine.hpp"
#include "totient/big/integer.hpp"

namespace totient::app::calc {

/// From the loosest to the tightest. Signs, and then powers, bind tighter still.
enum class Precedence { comparison, bit_or, bit_and, shift, sum, product, operand };

struct Operator {
  std::string_view symbol;
  Precedence precedence;
  big::Integer (*apply)(const big::Integer&, const big::Integer&, const big::Engine&);
};

/// A symbol comes before any other that it starts with.
std::span<const Operator> binary_operators();

big::Integer power(const big::Integer& base, const big::Integer& exponent,
                   const big::Engine& engine);

struct Function {
  std::string_view name;
  std::size_t arity;
  big::Integer (*apply)(std::span<const big::Integer>, const big::Engine&);
  std::size_t max_groups = 1;  ///< of `arity` arguments each
};

std::span<const Function> functions();

}  // namespace totient::app::calc
