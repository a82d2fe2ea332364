#include "oracle/columns.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

namespace totient::big::oracle {
namespace {

Digit max_carry_into(std::size_t place, DigitView a, DigitView b) {
  const std::size_t digits = a.size() + b.size();
  if (place == 0 || place >= digits) return 0;
  return Oracle::max_carry(a.size(), b.size(), digits - place + 1);
}

// The columns just below settle it, once they give one carry whatever comes into them. That takes
// more digits than the bound on that carry has, and then usually no more.
Digit carry_into(std::size_t place, const Numeration& numeration, DigitView a, DigitView b) {
  const Digit bound = max_carry_into(place, a, b);
  if (bound == 0) return 0;
  std::size_t width = 1;
  for (Sum rest = bound; rest != 0; rest /= numeration.base()) ++width;
  for (;; width *= 2) {
    Columns below(numeration, {place - std::min(place, width), place});
    const Digit least = below.add_product(a, b).settled().carry_out;
    if (least == below.settled(below.max_carry_in()).carry_out) return least;
  }
}

}  // namespace

Columns& Columns::add_product(DigitView a, DigitView b) {
  if (a.size() < b.size()) std::swap(a, b);
  if (b.empty() || sums_.empty()) return *this;
  numeration_->add_rows(sums_, window_.low, a, b);
  add_term(max_carry_into(window_.low, a, b));
  return *this;
}

Columns& Columns::add_number(DigitView x) {
  for (std::size_t place = window_.low; place < std::min(window_.high, x.size()); ++place) {
    sums_[place - window_.low] += x[place];
  }
  add_term(0);
  return *this;
}

// What two terms leave below the window can make one more carry between them.
void Columns::add_term(Digit its_max_carry) {
  const bool joins_another = std::exchange(has_term_, true) && window_.low != 0;
  max_carry_in_ += its_max_carry + (joins_another ? 1 : 0);
}

Columns::Settled Columns::settled(Digit carry_in) const {
  const Sum base = numeration_->base();
  Settled result{Digits(sums_.size()), carry_in};
  const auto settle = [&](auto split) {
    Digit carry = carry_in;
    for (std::size_t i = 0; i < sums_.size(); ++i)
      std::tie(carry, result.digits[i]) = split(sums_[i] + carry);
    result.carry_out = carry;
  };
  // The word base may hold secrets, so it reaches no divide instruction.
  if (base == word_base) {
    settle(
        [](Sum x) { return std::pair(static_cast<Digit>(x >> limb_bits), static_cast<Digit>(x)); });
  } else {
    settle([&](Sum x) {
      return std::pair(static_cast<Digit>(x / base), static_cast<Digit>(x % base));
    });
  }
  return result;
}

Digits exact_digits(const Numeration& numeration, DigitView a, DigitView b, Window window) {
  const Digit carry = carry_into(window.low, numeration, a, b);
  return Columns(numeration, window).add_product(a, b).settled(carry).digits;
}

}  // namespace totient::big::oracle
