// Verifies a witness. Each identity is two sums of products, and the oracle gives any columns of
// each: all of them for a full check, or a random window for a sample.
#include "totient/big/self_check.hpp"

#include <algorithm>
#include <string>

#include "oracle/columns.hpp"
#include "totient/error.hpp"

namespace totient::big {
namespace {

using oracle::Columns;
using oracle::Digits;
using oracle::DigitView;
using oracle::Sum;
using oracle::Window;
using Identity = Witness::Identity;

ConstLimbs significant(ConstLimbs x) {
  while (!x.empty() && x.back() == 0) x = x.first(x.size() - 1);
  return x;
}

bool is_below(ConstLimbs x, ConstLimbs y) {
  x = significant(x);
  y = significant(y);
  if (x.size() != y.size()) return x.size() < y.size();
  return std::ranges::lexicographical_compare(x.rbegin(), x.rend(), y.rbegin(), y.rend());
}

SecretLimbs shifted_left(ConstLimbs x, std::size_t bits) {
  SecretLimbs shifted(bits / limb_bits + x.size() + 1);
  for (std::size_t i = 0; i < x.size(); ++i) {
    const Sum moved = Sum{x[i]} << bits % limb_bits;
    shifted[bits / limb_bits + i] |= static_cast<Limb>(moved);
    shifted[bits / limb_bits + i + 1] = static_cast<Limb>(moved >> limb_bits);
  }
  return shifted;
}

// A wrong quotient satisfies an identity too, with a result that is too large.
bool is_reduced(const Witness& w) {
  if (w.identity == Identity::product || is_below(w.result, w.modulus)) return true;
  return w.identity != Identity::division && is_below(w.result, shifted_left(w.modulus, 1));
}

// Whether y - x is at most `slack`, modulo their size.
bool falls_short_by_at_most(ConstLimbs x, ConstLimbs y, Limb slack) {
  Limb borrow = 0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    const Sum difference = Sum{y[i]} - x[i] - borrow;
    if (static_cast<Limb>(difference) > (i == 0 ? slack : 0)) return false;
    borrow = static_cast<Limb>(difference >> limb_bits) & 1U;
  }
  return true;
}

// The limbs that a witness says something about.
Window extent_of(const Witness& w) {
  if (w.identity == Identity::range) return {w.first_limb, w.first_limb + w.result.size()};
  return {0, 1 + std::max({w.a.size() + w.b.size(), w.quotient.size() + w.modulus.size(),
                           w.result.size() + limbs_for(w.radix_bits)})};
}

// A quarter as wide. It may hang over either end, so that every limb has the same chance.
Window random_part(Window extent, std::uint64_t random) {
  const std::size_t size = std::max<std::size_t>(extent.size() / 4, 2);
  const std::size_t end = 1 + random % (extent.size() + size - 1);
  return {extent.low + end - std::min(end, size), extent.low + std::min(end, extent.size())};
}

// Tests identities within one window of limbs, in base 2^64 or 2^8.
class Verifier {
 public:
  Verifier(const oracle::Numeration& numeration, Window limbs)
      : numeration_(&numeration),
        limbs_(limbs),
        digits_per_limb_(numeration.base() == oracle::word_base ? 1 : sizeof(Limb)),
        digits_{limbs.low * digits_per_limb_, limbs.high * digits_per_limb_} {}

  [[nodiscard]] bool holds(const Witness& w) const {
    if (w.identity == Identity::range) return is_in_range(w);
    if (!is_reduced(w)) return false;

    Columns left(*numeration_, digits_);
    Columns right(*numeration_, digits_);
    left.add_product(operand(w.a), operand(w.b));
    if (w.identity != Identity::product) {
      Columns& side = w.identity == Identity::montgomery ? left : right;
      side.add_product(operand(w.quotient), operand(w.modulus));
    }
    right.add_number(operand(shifted_left(w.result, w.radix_bits)));

    // Either side may lack the carry from below the window. From limb 0 there is none.
    const SecretLimbs x = as_limbs(left.settled().digits);
    const SecretLimbs y = as_limbs(right.settled().digits);
    return falls_short_by_at_most(x, y, left.max_carry_in()) ||
           falls_short_by_at_most(y, x, right.max_carry_in());
  }

 private:
  // The limbs themselves, or their bytes.
  struct Operand {
    // NOLINTNEXTLINE(google-explicit-constructor): stands for a view, as a container does
    operator DigitView() const { return bytes.empty() ? limbs : bytes; }

    ConstLimbs limbs;
    Digits bytes;
  };

  // Above its lowest limb, the shortfall is at most a borrow.
  [[nodiscard]] bool is_in_range(const Witness& w) const {
    const std::size_t skipped = limbs_.low - w.first_limb;
    return falls_short_by_at_most(
        w.result.subspan(skipped, limbs_.size()),
        as_limbs(exact_digits(*numeration_, operand(w.a), operand(w.b), digits_)),
        skipped == 0 ? w.max_shortfall : std::min<Limb>(w.max_shortfall, 1));
  }

  [[nodiscard]] Operand operand(ConstLimbs x) const {
    x = significant(x);
    Digits bytes(digits_per_limb_ == 1 ? 0 : x.size() * sizeof(Limb));
    for (std::size_t i = 0; i < bytes.size(); ++i) {
      bytes[i] = x[i / sizeof(Limb)] >> 8 * (i % sizeof(Limb)) & 0xffU;
    }
    return {x, std::move(bytes)};
  }

  [[nodiscard]] SecretLimbs as_limbs(Digits digits) const {
    if (digits_per_limb_ == 1) return digits;
    SecretLimbs limbs(limbs_.size());
    for (std::size_t i = 0; i < digits.size(); ++i) {
      limbs[i / sizeof(Limb)] |= digits[i] << 8 * (i % sizeof(Limb));
    }
    return limbs;
  }

  const oracle::Numeration* numeration_;
  Window limbs_;
  std::size_t digits_per_limb_;
  Window digits_;
};

}  // namespace

SelfCheck::SelfCheck(Mode mode, Random& random)
    : mode_(mode),
      numeration_(mode == Mode::tree ? oracle::search_tree(oracle::max_tree_base)
                                     : oracle::points_on_demand(oracle::word_base)) {
  if (mode == Mode::sample) random.fill({reinterpret_cast<std::uint8_t*>(&seed_), sizeof seed_});
}

// SplitMix64, whose state is a counter, so threads need no lock. Faults are not adversaries.
std::uint64_t SelfCheck::draw(std::uint64_t index) const {
  std::uint64_t x = seed_ + index * 0x9e3779b97f4a7c15;
  x = (x ^ x >> 30U) * 0xbf58476d1ce4e5b9;
  x = (x ^ x >> 27U) * 0x94d049bb133111eb;
  return x ^ x >> 31U;
}

// The first products are all taken, so that a short job does not go unchecked.
bool SelfCheck::wants_witness() {
  if (mode_ != Mode::sample) return true;
  const std::uint64_t index = offered_.fetch_add(1, std::memory_order_relaxed);
  return index < sample_period || draw(index) % sample_period == 0;
}

void SelfCheck::check(const Witness& witness) {
  Window limbs = extent_of(witness);
  if (mode_ == Mode::sample && limbs.size() != 0) limbs = random_part(limbs, draw(~offered_));
  if (!Verifier(*numeration_, limbs).holds(witness)) {
    throw ArithmeticFault("self-check: a " + std::string(witness.operation) + " on kernel " +
                              std::string(witness.kernel) + " is wrong, so the work was stopped",
                          "suspect this machine's hardware; if another machine fails in the same "
                          "way, report a bug");
  }
  verified_.fetch_add(1, std::memory_order_relaxed);
}

}  // namespace totient::big
