#include <algorithm>
#include <array>
#include <string>
#include <utility>

#include "schemes/common/size_limits.hpp"
#include "schemes/dh/generator.hpp"
#include "schemes/dh/named_groups.hpp"
#include "totient/big/number_theory.hpp"
#include "totient/big/prime.hpp"
#include "totient/crypto/dh.hpp"

namespace totient::crypto::dh {
namespace {

using big::Integer;

constexpr SizeLimits prime_limits{"a DH prime", min_weak_bits, max_bits};

big::Modulus checked_modulus(const Integer& p, const Settings& settings) {
  prime_limits.enforce(p.bit_length(), settings);
  if (p.is_negative() || !p.is_odd())
    throw InputError(Error::Code::invalid_key, "the DH group's p is not prime");
  return big::Modulus(p, settings.engine);
}

}  // namespace

std::vector<std::string_view> Group::names() {
  std::vector<std::string_view> names(named_groups().size());
  std::ranges::transform(named_groups(), names.begin(), &NamedGroup::name);
  return names;
}

Group Group::named(std::string_view name, const Settings& settings) {
  for (const NamedGroup& group : named_groups()) {
    if (group.name == name) return Group({group.prime(), named_generator}, settings);
  }
  throw InputError(Error::Code::invalid_value, "no DH group is named " + std::string(name));
}

Group::Group(Parameters parameters, const Settings& settings)
    : parameters_(std::move(parameters)), modulus_(checked_modulus(parameters_.p, settings)) {
  if (parameters_.g == named_generator && has_safe_prime()) {
    for (const NamedGroup& group : named_groups()) {
      if (group.bits == bits() && group.prime() == parameters_.p) name_ = group.name;
    }
  }
  if (name_.empty()) check_unnamed();
  generator_ = std::make_shared<Generator>(modulus_.reduce(parameters_.g), exponent_bits());
}

void Group::require_size(std::size_t bits, const Settings& settings) {
  prime_limits.enforce(bits, settings);
}

Group Group::with_order() const {
  Group group = *this;
  if (parameters_.q) return group;
  if (jacobi(parameters_.g, parameters_.p, modulus_.engine()) != 1) {
    throw InputError(Error::Code::wrong_kind,
                     "the DH generator is not a square, so it has no prime order to state");
  }
  group.parameters_.q = parameters_.p >> 1;
  return group;
}

std::string describe(const Group& group) {
  if (!group.name().empty()) return std::string(group.name());
  return "an unnamed " + std::to_string(group.bits()) + "-bit group";
}

void Group::check_unnamed() const {
  const auto& [p, g, q] = parameters_;
  const auto is_prime = [&](const Integer& n) {
    return is_probable_prime(n, big::adversarial_rounds, modulus_.engine());
  };
  if (!in_range(g))
    throw InputError(Error::Code::invalid_key, "the DH generator is not between 1 and p - 1");

  // SP 800-57 pairs a subgroup of 224 bits with 2048-bit primes, and one of 160 with 1024.
  const std::size_t min_order_bits = bits() < min_strong_bits ? 160 : 224;
  if (q && (q->is_negative() || *q >= p || q->bit_length() < min_order_bits)) {
    throw InputError(Error::Code::invalid_key,
                     "the DH group's q must be below p and have at least " +
                         std::to_string(min_order_bits) + " bits");
  }
  if (!is_prime(p)) throw InputError(Error::Code::invalid_key, "the DH group's p is not prime");
  if (!q) {
    if (is_prime(p >> 1)) return;
    throw InputError(Error::Code::invalid_key,
                     "the DH group states no q and its p is not a safe prime",
                     "peer values cannot be checked in such a group; use a named one");
  }
  if (!is_prime(*q)) throw InputError(Error::Code::invalid_key, "the DH group's q is not prime");
  if (!modulus_.reduce(g).pow_public(*q).equals(modulus_.one()).reveal()) {
    throw InputError(Error::Code::invalid_key, "the DH generator does not have order q");
  }
}

// In a safe-prime group, twice the group's strength is enough (RFC 7919 5.2 and appendix A).
std::size_t Group::exponent_bits() const {
  if (!has_safe_prime()) return parameters_.q->bit_length();
  constexpr std::array<std::pair<std::size_t, std::size_t>, 4> lengths{
      {{2048, 225}, {3072, 275}, {4096, 325}, {6144, 375}}};
  for (const auto& [prime_bits, length] : lengths) {
    if (bits() <= prime_bits) return length;
  }
  return 400;
}

bool Group::has_safe_prime() const {
  return !parameters_.q || *parameters_.q == parameters_.p >> 1;
}

bool Group::in_range(const Integer& x) const { return x > 1 && x < parameters_.p - 1; }

// Below a safe prime, g generates the squares, or else every number.
bool Group::in_subgroup(const Integer& x) const {
  const auto& [p, g, q] = parameters_;
  const big::Engine& engine = modulus_.engine();
  if (has_safe_prime()) return jacobi(x, p, engine) == 1 || jacobi(g, p, engine) == -1;
  return modulus_.reduce(x).pow_public(*q).equals(modulus_.one()).reveal();
}

}  // namespace totient::crypto::dh
