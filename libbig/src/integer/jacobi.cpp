#include <utility>

#include "limbs/limbs.hpp"
#include "totient/big/number_theory.hpp"

namespace totient::big {
namespace {

Limbs trimmed(Limbs x) { return x.first(trim_vartime(x).size()); }

}  // namespace

// The binary algorithm: take out twos, order the pair by reciprocity, subtract.
int jacobi(const Integer& a, const Integer& n, const Engine& engine) {
  if (n.is_negative() || !n.is_odd()) {
    throw InputError("the Jacobi symbol needs an odd positive modulus");
  }
  const Integer reduced = mod(a, n, engine);
  std::vector<Limb> first(reduced.limbs().begin(), reduced.limbs().end());
  std::vector<Limb> second(n.limbs().begin(), n.limbs().end());
  Limbs top = first;
  Limbs bottom = second;

  int symbol = 1;
  while (!top.empty()) {
    const std::size_t twos = trailing_zeros(top.first(1));
    shift_right(top, top, twos);
    top = trimmed(top);
    if (twos % 2 == 1 && (bottom[0] % 8 == 3 || bottom[0] % 8 == 5)) symbol = -symbol;
    if (top[0] % 2 == 0) continue;

    if (std::is_lt(compare_vartime(top, bottom))) {
      std::swap(top, bottom);
      if (top[0] % 4 == 3 && bottom[0] % 4 == 3) symbol = -symbol;
    }
    subtract(top, bottom);
    top = trimmed(top);
  }
  return bottom.size() == 1 && bottom[0] == 1 ? symbol : 0;
}

}  // namespace totient::big
