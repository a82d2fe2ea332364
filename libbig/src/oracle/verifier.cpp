// Each identity is two sums of products, and the oracle gives the columns of each.
#include "oracle/verifier.hpp"

#include <algorithm>

#include "oracle/bounds.hpp"

namespace totient::big::oracle {
namespace {

using Identity = Witness::Identity;

SecretLimbs shifted_left(ConstLimbs x, std::size_t bits) {
  SecretLimbs shifted(bits / limb_bits + x.size() + 1);
  Limb* limb = &shifted[bits / limb_bits];
  Limb spilled = 0;
  for (const Limb source : x) {
    *limb++ = source << bits % limb_bits | spilled;
    spilled = source >> 1U >> (limb_bits - 1 - bits % limb_bits);
  }
  *limb = spilled;
  return shifted;
}

// One side of an identity, up to a number of limbs. Its digits are limbs, or their bytes.
class Side {
 public:
  Side(const Numeration& numeration, std::size_t limbs)
      : digits_per_limb_(numeration.base() == word_base ? 1 : sizeof(Limb)),
        columns_(numeration, {0, limbs * digits_per_limb_}) {}

  void add_product(ConstLimbs a, ConstLimbs b) {
    digits_per_limb_ == 1 ? columns_.add_product(a, b)
                          : columns_.add_product(in_bytes(a), in_bytes(b));
  }

  void add_number(ConstLimbs x) {
    digits_per_limb_ == 1 ? columns_.add_number(x) : columns_.add_number(in_bytes(x));
  }

  [[nodiscard]] SecretLimbs total() const {
    Digits digits = columns_.settled().digits;
    return digits_per_limb_ == 1 ? std::move(digits) : in_limbs(digits);
  }

 private:
  static Digits in_bytes(ConstLimbs x) {
    Digits bytes(x.size() * sizeof(Limb));
    for (std::size_t i = 0; i < bytes.size(); ++i)
      bytes[i] = x[i / sizeof(Limb)] >> 8 * (i % sizeof(Limb)) & 0xffU;
    return bytes;
  }

  static SecretLimbs in_limbs(DigitView bytes) {
    SecretLimbs limbs(bytes.size() / sizeof(Limb));
    for (std::size_t i = 0; i < bytes.size(); ++i)
      limbs[i / sizeof(Limb)] |= bytes[i] << 8 * (i % sizeof(Limb));
    return limbs;
  }

  std::size_t digits_per_limb_;
  Columns columns_;
};

struct Sides {
  SecretLimbs computed;
  SecretLimbs witnessed;
  Limb max_shortfall = 0;  // of the witnessed side
};

// A truncated product is found from limb 0, since no fixed number of columns settles its carry.
Sides sides_of_range(const Witness& w, const Numeration& numeration) {
  Side side(numeration, w.first_limb + w.result.size());
  side.add_product(w.a, w.b);
  SecretLimbs exact = side.total();
  exact.erase(exact.begin(), exact.begin() + static_cast<std::ptrdiff_t>(w.first_limb));
  return {std::move(exact), {w.result.begin(), w.result.end()}, w.max_shortfall};
}

Sides sides_of(const Witness& w, const Numeration& numeration) {
  if (w.identity == Identity::range) return sides_of_range(w, numeration);
  const std::size_t limbs = limbs_compared(w);
  Side left(numeration, limbs);
  Side right(numeration, limbs);
  left.add_product(w.a, w.b);
  if (w.identity != Identity::product)
    (w.identity == Identity::montgomery ? left : right).add_product(w.quotient, w.modulus);
  right.add_number(shifted_left(w.result, w.radix_bits));
  return {left.total(), right.total()};
}

Condition agree(const Sides& sides) {
  return falls_short_by_at_most(sides.witnessed, sides.computed, sides.max_shortfall);
}

}  // namespace

std::size_t limbs_compared(const Witness& w) {
  if (w.identity == Identity::range) return w.result.size();
  const std::size_t longest =
      std::max({w.a.size() + w.b.size(), w.quotient.size() + w.modulus.size(),
                w.result.size() + limbs_for(w.radix_bits)});
  return w.identity == Identity::product ? longest : longest + 1;
}

Condition holds(const Witness& witness, const Numeration& numeration) {
  return agree(sides_of(witness, numeration)) & is_reduced(witness);
}

std::optional<std::size_t> first_wrong_limb(const Witness& witness, const Numeration& numeration) {
  const Sides sides = sides_of(witness, numeration);
  if (agree(sides).reveal()) return std::nullopt;
  const std::size_t size = sides.computed.size();
  std::size_t number = 1;
  while (
      Condition::is_zero(sides.computed[size - number] ^ sides.witnessed[size - number]).reveal())
    ++number;
  return number;
}

}  // namespace totient::big::oracle
