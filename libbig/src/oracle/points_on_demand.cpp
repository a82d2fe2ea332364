// Carry points for bases too large for a tree. A point is never written out. The rest 0.ef...
// passes r/k when k*e reaches r*base, so each comparison takes one product of two digits:
//
//     high digit of k*e > r - 1     above
//     high digit of k*e < r - 1     below
//     otherwise                     the same question for 0.f..., with r = base - low digit of k*e
#include "oracle/rows.hpp"

namespace totient::big::oracle {
namespace {

struct TwoDigits {
  Digit high;
  Digit low;
};

struct WordBase {
  explicit WordBase(Sum /*base*/) {}

  static TwoDigits split(Sum x) {
    return {static_cast<Digit>(x >> limb_bits), static_cast<Digit>(x)};
  }
  static Digit complement(Digit x) { return ~x; }
  static Digit add(Digit x, Digit y) { return x + y; }
};

struct AnyBase {
  explicit AnyBase(Sum base) : value(static_cast<Digit>(base)) {}

  [[nodiscard]] TwoDigits split(Sum x) const {
    const auto high = static_cast<Digit>(x / value);
    return {high, static_cast<Digit>(x) - high * value};
  }
  [[nodiscard]] Digit complement(Digit x) const { return value - 1 - x; }
  [[nodiscard]] Digit add(Digit x, Digit y) const {
    return x + y - (y > complement(x) ? value : 0);
  }

  Digit value;
};

template <class Base>
class PointsOnDemand {
 public:
  struct Unit {
    Digit product;
    Digit carry;
    Digit point;  ///< r - 1, for the point r/k
  };

  struct Rule {
    [[nodiscard]] Digit multiplier() const { return k; }
    [[nodiscard]] Unit unit(Digit digit) const {
      const auto [high, low] = base.split(Sum{k} * digit);
      return {low, high, base.complement(low)};
    }
    [[nodiscard]] bool is_in_doubt(Digit point) const { return k != 0 && point < k - 1; }
    [[nodiscard]] Comparison compare(Digit point, Digit digit) const {
      return {unit(digit).carry, point};
    }
    [[nodiscard]] Digit after(Digit /*point*/, Digit digit) const { return unit(digit).point; }
    [[nodiscard]] Digit add(Digit x, Digit y) const { return base.add(x, y); }

    Digit k;
    [[no_unique_address]] Base base;
  };

  explicit PointsOnDemand(Sum base) : base_(base) {}

  [[nodiscard]] Rule rule(Digit k) const { return {k, base_}; }

 private:
  Base base_;
};

}  // namespace

std::shared_ptr<const Numeration> points_on_demand(Sum base) {
  if (base == word_base) return std::make_shared<Rows<PointsOnDemand<WordBase>>>(base);
  return std::make_shared<Rows<PointsOnDemand<AnyBase>>>(base);
}

}  // namespace totient::big::oracle
