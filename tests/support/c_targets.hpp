// Compiles C that multiplies by a constant, and runs it: on this processor, or on a simulated one.
#pragma once

#include <gmpxx.h>

#include <array>
#include <string>
#include <vector>

#include "totient/bytes.hpp"

namespace totient::test {

struct SimulatedProcessor {
  std::string_view name;
  std::string_view compiler;  ///< with its options
  std::string_view simulator;
  std::string_view memory;  ///< the simulator's name for where data is
};

inline constexpr std::array<SimulatedProcessor, 2> simulated_processors{
    {{"HC08", "sdcc -mhc08 --out-fmt-ihx --xram-loc 0x100 --stack-loc 0x7f00", "shc08", "rom"},
     {"8051", "sdcc -mmcs51 --iram-size 128", "s51 -t 51", "xram"}}};

inline constexpr std::array simulation_programs{"sdcc", "shc08", "s51"};

/// `source` defines `multiply`, with the contract of an emitted function.
struct Multiplication {
  std::string source;
  mpz_class constant;
  std::vector<Bytes> operands;  ///< each with its least significant byte first
};

struct Cost {
  double clocks;  ///< for the first operand
  std::size_t code_bytes;
  std::size_t ram_bytes;  ///< without the operand, the product and the stack
};

// Each throws std::runtime_error at a warning, at a product that differs from GMP's, and at a write
// just outside it.

void run_on_host(const Multiplication& multiplication);
Cost simulate(const SimulatedProcessor& processor, const Multiplication& multiplication);

}  // namespace totient::test
