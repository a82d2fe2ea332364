// Carry points in base 2^64, in constant time. points_on_demand.cpp explains the comparison.
//
// A search that stops at the first digit that differs would show how long each tie is. So every
// digit is compared with the point above it, once, and a tie takes the answer of the comparison
// below. That answer has to be known first, so these rows are written from the least significant
// digit.
#include <algorithm>

#include "oracle/condition.hpp"
#include "oracle/numeration.hpp"

namespace totient::big::oracle {
namespace {

class MaskedRow {
 public:
  explicit MaskedRow(Digit multiplier) : k_(multiplier) {}

  /// The digit of the row that stands over the next digit of the multiplicand.
  Digit next(Digit digit) {
    // The carry from below is its least value, and one more if its own point was reached. That one
    // is what decides a tie.
#ifdef __x86_64__
    // Here the processor's flag is the mask. GCC's code for the C++ takes a third longer.
    Digit carry = 0;  // NOLINT(misc-const-correctness): the assembly writes it
    asm("mul %[k]\n add %[below], %[digit]\n adc $0, %[carry]"
        : [digit] "+&a"(digit), [carry] "=&d"(carry)
        : [k] "r"(k_), [below] "r"(carry_)
        : "cc");
    carry_ = carry;
    return digit;
#else
    const Sum unit = Sum{k_} * digit;
    const auto product = static_cast<Digit>(unit);
    const Digit result = product + carry_;
    const Condition reached = Condition::above(carry_, ~product);
    carry_ = reached.increment(static_cast<Digit>(unit >> limb_bits));
    return result;
#endif
  }

  [[nodiscard]] Digit carry() const { return carry_; }

 private:
  Digit k_;
  Digit carry_ = 0;
};

class MaskedPoints final : public Numeration {
 public:
  MaskedPoints() : Numeration(word_base) {}

  [[nodiscard]] Oracle::Carry carry(DigitView a, Digit k) const override {
    MaskedRow row(k);
    for (const Digit digit : a) row.next(digit);
    return {row.carry(), a.size()};
  }

  void add_rows(std::span<Sum> columns, std::size_t low, DigitView a, DigitView b) const override {
    const std::size_t high = low + columns.size();
    for (std::size_t shift = low - std::min(low, a.size()); shift < std::min(high, b.size());
         ++shift) {
      const std::size_t from = std::max(low, shift) - shift;
      const std::size_t to = std::min(high - shift, a.size());
      Sum* column = &columns[shift + from - low];
      MaskedRow row(b[shift]);
      for (const Digit digit : a.first(from)) row.next(digit);
#pragma GCC unroll 4
      for (std::size_t place = from; place < to; ++place) *column++ += row.next(a[place]);
      if (shift + a.size() < high) *column += row.carry();
    }
  }
};

}  // namespace

std::shared_ptr<const Numeration> masked_points() { return std::make_shared<MaskedPoints>(); }

}  // namespace totient::big::oracle
