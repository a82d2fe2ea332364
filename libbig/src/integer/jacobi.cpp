#include "integer/euclid.hpp"
#include "integer/jacobi_sign.hpp"
#include "totient/big/number_theory.hpp"

namespace totient::big {

// Four subtractions act as any positive multiple of four does.
constinit const JacobiSign::Steps JacobiSign::steps = [] {
  Steps table{};
  for (std::size_t side = 0; side < table.size(); ++side) {
    for (std::size_t start = 0; start < table[side][0].size(); ++start) {
      State state = State::unpacked(start);
      for (std::size_t quotient = 1; quotient <= 4; ++quotient) {
        state.subtract_once(side);
        table[side][quotient % 4][start] = state.packed();
      }
    }
  }
  return table;
}();

int jacobi(const Integer& a, const Integer& n, const Engine& engine) {
  if (n.is_negative() || !n.is_odd()) {
    throw InputError(Error::Code::invalid_value, "the Jacobi symbol needs an odd positive modulus");
  }
  Euclid::Pair numbers{mod(a, n, engine), n};
  if (numbers[0].is_zero()) return n == 1 ? 1 : 0;
  JacobiSign sign(numbers[0].limbs()[0], n.limbs()[0]);
  Euclid(numbers, engine, {}, &sign).run();
  return numbers[0] == 1 ? sign.value() : 0;
}

}  // namespace totient::big
