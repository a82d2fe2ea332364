// Sums, products and comparisons of Integers.
#include <algorithm>
#include <array>
#include <utility>

#include "integer/in_place.hpp"
#include "limbs/limbs.hpp"
#include "secret/witnessed.hpp"
#include "totient/big/integer.hpp"

namespace totient::big {
namespace {

constexpr std::array<Limb, 1> magnitude_of_one{1};

}  // namespace

std::strong_ordering operator<=>(const Integer& a, const Integer& b) {
  if (a.sign() != b.sign()) return a.sign() <=> b.sign();
  return a.is_negative() ? compare_vartime(b.limbs(), a.limbs())
                         : compare_vartime(a.limbs(), b.limbs());
}

Integer Integer::sum(const Integer& a, ConstLimbs addend, bool negative) {
  const bool subtracts = a.negative_ != negative;
  const bool addend_leads =
      subtracts ? std::is_lt(compare_vartime(a.limbs(), addend)) : a.limbs().size() < addend.size();
  const ConstLimbs greater = addend_leads ? addend : a.limbs();
  const ConstLimbs lesser = addend_leads ? a.limbs() : addend;
  Integer result = InPlace::blank();
  const Limbs out = InPlace::open(result, greater.size() + 1);
  out.back() = (subtracts ? subtract_into : add_into)(out.first(greater.size()), greater, lesser);
  InPlace::close(result, addend_leads ? negative : a.negative_);
  return result;
}

// A carry stops where it is absorbed, so a small addend costs little. `addend` may be this
// number's own limbs, which do not move before they are read.
Integer& Integer::add_magnitude(ConstLimbs addend, bool negative) {
  if (is_zero()) negative_ = negative;
  const Limbs all = InPlace::widen(*this, addend.size());
  const Limbs low = all.first(addend.size());
  const Limbs high = all.subspan(addend.size());
  if (negative_ == negative) {
    if (add_limb_vartime(high, add(low, addend)) != 0)
      InPlace::open(*this, all.size() + 1).back() = 1;
    return *this;
  }
  const bool changes_sign = subtract(low, addend) != 0 && decrement_vartime(high) != 0;
  if (changes_sign) negate(all);
  InPlace::close(*this, negative_ != changes_sign);
  return *this;
}

Integer& Integer::operator++() { return add_magnitude(magnitude_of_one, false); }

Integer& Integer::operator--() { return add_magnitude(magnitude_of_one, true); }

// NOLINTBEGIN(cert-dcl21-cpp): see the declarations
Integer Integer::operator++(int) { return std::exchange(*this, *this + 1); }

Integer Integer::operator--(int) { return std::exchange(*this, *this - 1); }
// NOLINTEND(cert-dcl21-cpp)

Integer operator-(Integer a) {
  a.negative_ = !a.negative_;
  return a;
}

Integer abs(Integer a) { return a.is_negative() ? -std::move(a) : std::move(a); }

Integer operator+(const Integer& a, const Integer& b) {
  return Integer::sum(a, b.limbs(), b.negative_);
}

Integer operator-(const Integer& a, const Integer& b) {
  return Integer::sum(a, b.limbs(), !b.negative_);
}

Integer operator*(const Integer& a, const Integer& b) { return multiply(a, b, {}); }

Integer multiply(const Integer& a, const Integer& b, const Engine& engine) {
  const ConstLimbs x = a.limbs();
  const ConstLimbs y = b.limbs();
  // Equal magnitudes become one span, which is squared.
  const bool are_equal = &a == &b || std::is_eq(compare_vartime(x, y));
  Integer product = InPlace::blank();
  witnessed_product(InPlace::open(product, x.size() + y.size()), x, are_equal ? x : y, engine);
  InPlace::close(product, a.negative_ != b.negative_);
  return product;
}

}  // namespace totient::big

std::size_t std::hash<totient::big::Integer>::operator()(
    const totient::big::Integer& a) const noexcept {
  const std::string_view bytes(reinterpret_cast<const char*>(a.limbs().data()),
                               a.limbs().size_bytes());
  const std::size_t magnitude = std::hash<std::string_view>()(bytes);
  return a.is_negative() ? ~magnitude : magnitude;
}
