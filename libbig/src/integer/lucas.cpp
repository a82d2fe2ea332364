#include "integer/lucas.hpp"

#include "integer/divisor.hpp"
#include "integer/modulus_check.hpp"
#include "totient/big/number_theory.hpp"

namespace totient::big {
namespace {

auto multiplying_with(const Engine& engine) {
  return [&engine](const Integer& a, const Integer& b) { return multiply(a, b, engine); };
}

}  // namespace

LucasTerms lucas(const Integer& p, const Integer& q, Count k, const Engine& engine) {
  auto [u, v] = lucas_terms<Integer>(p, q, std::size_t{k}, 0, 1, multiplying_with(engine));
  return {std::move(u), std::move(v)};
}

LucasTerms lucas_mod(const Integer& p, const Integer& q, const Integer& k, const Integer& n,
                     const Engine& engine) {
  require_modulus(n);
  if (k.is_negative())
    throw InputError(Error::Code::invalid_value, "a Lucas sequence has no negative index");
  const Divisor divisor(n, n.limbs().size() + 1, engine);
  // Signs are kept until the end, so that a small negative parameter stays small.
  const auto reduce = [&](const Integer& x) { return divisor.divide(x).remainder; };
  const auto [u, v] =
      lucas_terms<Integer>(reduce(p), reduce(q), k, 0, 1, multiplying_with(engine), reduce);
  return {mod(u, n, engine), mod(v, n, engine)};
}

}  // namespace totient::big
