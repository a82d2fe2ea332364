// Sums, products and comparisons of Integers.
#include <algorithm>
#include <array>
#include <utility>

#include "limbs/limbs.hpp"
#include "secret/witnessed.hpp"
#include "totient/big/integer.hpp"

namespace totient::big {
namespace {

constexpr std::array<Limb, 1> magnitude_of_one{1};

bool borrows_out_of(Limbs x) {
  std::size_t i = 0;
  while (i < x.size() && x[i]-- == 0) ++i;
  return i == x.size();
}

}  // namespace

Integer::Integer(Magnitude magnitude, bool negative)
    : magnitude_(std::move(magnitude)), negative_(negative) {
  magnitude_.resize(trim_vartime(magnitude_).size());
}

Integer Integer::from_limbs(ConstLimbs magnitude) {
  Magnitude copy(magnitude.size());
  std::ranges::copy(magnitude, copy.begin());
  return {std::move(copy), false};
}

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
  Magnitude result(greater.size() + 1);
  result.back() =
      (subtracts ? subtract_into : add_into)(Limbs(result).first(greater.size()), greater, lesser);
  return {std::move(result), addend_leads ? negative : a.negative_};
}

// A carry stops where it is absorbed, so a small addend costs little. `addend` may be this
// number's own limbs, which do not move before they are read.
Integer& Integer::add_magnitude(ConstLimbs addend, bool negative) {
  if (is_zero()) negative_ = negative;
  if (magnitude_.size() < addend.size()) magnitude_.resize(addend.size(), 0);
  const Limbs low = Limbs(magnitude_).first(addend.size());
  const Limbs high = Limbs(magnitude_).subspan(addend.size());
  if (negative_ == negative) {
    if (add_limb_vartime(high, add(low, addend)) != 0) magnitude_.push_back(1);
    return *this;
  }
  if (subtract(low, addend) != 0 && borrows_out_of(high)) {
    negate(magnitude_);
    negative_ = negative;
  }
  magnitude_.resize(trim_vartime(magnitude_).size());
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
  Integer::Magnitude product(a.limbs().size() + b.limbs().size());
  // Equal magnitudes become one span, which is squared.
  witnessed_product(product, a.limbs(), a.magnitude_ == b.magnitude_ ? a.limbs() : b.limbs(),
                    engine);
  return {std::move(product), a.negative_ != b.negative_};
}

}  // namespace totient::big

std::size_t std::hash<totient::big::Integer>::operator()(
    const totient::big::Integer& a) const noexcept {
  const std::string_view bytes(reinterpret_cast<const char*>(a.limbs().data()),
                               a.limbs().size_bytes());
  const std::size_t magnitude = std::hash<std::string_view>()(bytes);
  return a.is_negative() ? ~magnitude : magnitude;
}
