// The ways to round a quotient.
#include "integer/divisor.hpp"

namespace totient::big {

Division divide(const Integer& a, const Integer& b, const Engine& engine) {
  if (b.is_zero()) throw InputError(Error::Code::invalid_value, "division by zero");
  return division_of(a, b, [&](Limbs quotient, Limbs remainder) {
    divide_limbs(quotient, remainder, a.limbs(), b.limbs(), engine);
  });
}

Division floor_divide(const Integer& a, const Integer& b, const Engine& engine) {
  Division result = divide(a, b, engine);
  if (result.remainder.sign() == -b.sign()) {
    --result.quotient;
    result.remainder += b;
  }
  return result;
}

Division euclidean_divide(const Integer& a, const Integer& b, const Engine& engine) {
  Division result = divide(a, b, engine);
  if (result.remainder.is_negative()) {
    result.quotient -= b.sign();
    result.remainder += abs(b);
  }
  return result;
}

Integer mod(const Integer& a, const Integer& b, const Engine& engine) {
  return euclidean_divide(a, b, engine).remainder;
}

Integer operator/(const Integer& a, const Integer& b) { return divide(a, b).quotient; }

Integer operator%(const Integer& a, const Integer& b) { return divide(a, b).remainder; }

}  // namespace totient::big
