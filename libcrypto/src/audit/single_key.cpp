#include "audit/single_key.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "totient/big/number_theory.hpp"

namespace totient::crypto::audit {
namespace {

using big::Integer;

unsigned remainder_of(const Integer& a, unsigned modulus, const big::Engine& engine) {
  return mod(a, modulus, engine).to<unsigned>().value();
}

// The steps s at which (a + s)^2 - n is a square modulo one small number.
class SquareFilter {
 public:
  SquareFilter(const Integer& a, const Integer& n, unsigned modulus, const big::Engine& engine)
      : modulus_(modulus) {
    std::uint64_t squares = 0;
    for (unsigned x = 0; x < modulus; ++x) squares |= std::uint64_t{1} << x * x % modulus;
    const unsigned start = remainder_of(a, modulus, engine);
    const unsigned minus_n = modulus - remainder_of(n, modulus, engine);
    for (unsigned s = 0; s < modulus; ++s)
      steps_ |= (squares >> ((start + s) * (start + s) + minus_n) % modulus & 1U) << s;
  }

  [[nodiscard]] bool passes(unsigned step) const { return (steps_ >> step % modulus_ & 1U) != 0; }

 private:
  unsigned modulus_;
  std::uint64_t steps_ = 0;
};

// If it is, then p + q = n + 1 - totient, and (p + q)^2 - 4n is (p - q)^2.
bool is_totient_of(const Integer& n, const Integer& totient, const big::Engine& engine) {
  const Integer sum = n + 1 - totient;
  const Integer discriminant = multiply(sum, sum, engine) - (n << 2);
  return totient > 0 && sum > 0 && !discriminant.is_negative() &&
         is_perfect_square(discriminant, engine);
}

// For the right convergent k/d of e/n, e*d = k*totient + g. That g is 1 unless the key's d was
// taken modulo lcm(p - 1, q - 1), and is then small, though a tiny k may be smaller still.
bool is_right_convergent(const Integer& n, const Integer& e, const Integer& k, const Integer& d,
                         const big::Engine& engine) {
  constexpr int largest_g = 4096;
  auto [totient, g] = divide(multiply(e, d, engine), k, engine);
  while (!is_totient_of(n, totient, engine)) {
    g += k;
    --totient;
    if (g > largest_g) return false;
  }
  return true;
}

struct Logarithm {
  unsigned value;
  unsigned order;  // of the base
};

std::optional<Logarithm> logarithm_of(unsigned x, unsigned base, unsigned prime) {
  std::optional<unsigned> value;
  unsigned order = 0;
  for (unsigned power = 1; order == 0 || power != 1; power = power * base % prime, ++order) {
    if (power == x) value = order;
  }
  return value ? std::optional(Logarithm{*value, order}) : std::nullopt;
}

}  // namespace

// n = (a - b)(a + b), and for close primes a is just above the root of n.
bool has_close_primes(const Integer& n, const big::Engine& engine) {
  constexpr unsigned steps = 4096;
  const Integer first = isqrt(n - 1, engine) + 1;
  std::vector<SquareFilter> filters;
  for (const unsigned modulus : {64U, 63U, 55U, 61U, 59U, 53U, 47U, 43U, 41U, 37U})
    filters.emplace_back(first, n, modulus, engine);
  for (unsigned step = 0; step < steps; ++step) {
    if (!std::ranges::all_of(filters, [&](const SquareFilter& each) { return each.passes(step); }))
      continue;
    const Integer a = first + step;
    if (is_perfect_square(multiply(a, a, engine) - n, engine)) return true;
  }
  return false;
}

// Since e*d exceeds the order of the group, a short e rules out a short d.
bool has_small_private_exponent(const Integer& n, const Integer& e, const big::Engine& engine) {
  if (e.bit_length() < n.bit_length() / 2) return false;
  const std::size_t most_bits = n.bit_length() / 4 + 32;
  std::array<Integer, 2> remainders{e, n};
  std::array<Integer, 2> k{0, 1};
  std::array<Integer, 2> d{1, 0};
  while (!remainders[1].is_zero() && d[1].bit_length() <= most_bits) {
    const auto [quotient, remainder] = divide(remainders[0], remainders[1], engine);
    remainders = {remainders[1], remainder};
    k = {k[1], multiply(quotient, k[1], engine) + k[0]};
    d = {d[1], multiply(quotient, d[1], engine) + d[0]};
    if (!k[1].is_zero() && is_right_convergent(n, e, k[1], d[1], engine)) return true;
  }
  return false;
}

// One exponent fits all the primes if each two logarithms agree wherever their orders overlap.
// Testing each prime alone would raise a false alarm for one key in 2^28, and this does for one in
// 2^154.
bool has_roca_fingerprint(const Integer& n, const big::Engine& engine) {
  std::vector<Logarithm> logarithms;
  std::vector<unsigned> primes;
  for (unsigned p = 3; p <= 167; p += 2) {
    if (std::ranges::any_of(primes, [&](unsigned smaller) { return p % smaller == 0; })) continue;
    primes.push_back(p);
    const std::optional<Logarithm> found = logarithm_of(remainder_of(n, p, engine), 65537 % p, p);
    if (!found) return false;
    for (const Logarithm& other : logarithms) {
      const unsigned overlap = std::gcd(found->order, other.order);
      if (found->value % overlap != other.value % overlap) return false;
    }
    logarithms.push_back(*found);
  }
  return true;
}

}  // namespace totient::crypto::audit
