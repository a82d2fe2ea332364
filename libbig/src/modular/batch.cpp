// Many powers at once, one in each lane of a vector kernel.
#include <algorithm>

#include "limbs/limbs.hpp"
#include "modular/power.hpp"
#include "totient/big/modulus.hpp"

namespace totient::big {
namespace {

using Powers = std::span<const Power>;

const Engine& engine_of(const Power& power) { return power.base.modulus().engine(); }

// Half-empty lanes gain nothing over pairs.
bool fills_lanes(Powers group) {
  const Engine& engine = engine_of(group[0]);
  return engine.lanes() > 1 && 2 * group.size() > engine.lanes() &&
         std::ranges::all_of(group, [&](const Power& power) { return engine_of(power) == engine; });
}

// A batch of RSA blocks has two moduli, and one of Miller-Rabin rounds has one.
std::vector<Residue> reduced_in_each(Powers group, const Secret& x) {
  std::vector<Residue> residues;
  residues.reserve(group.size());
  for (const Power& power : group) {
    const Modulus& n = power.base.modulus();
    const auto known = std::ranges::find_if(
        residues, [&](const Residue& earlier) { return &earlier.modulus().value() == &n.value(); });
    residues.push_back(known != residues.end() ? *known : n.reduce(x));
  }
  return residues;
}

// Spare lanes repeat the last power.
void append_in_lanes(std::vector<Residue>& results, Powers group) {
  const Engine& engine = engine_of(group[0]);
  const auto in_lane = [&](std::size_t lane) { return std::min(lane, group.size() - 1); };
  std::vector<const Secret*> moduli(engine.lanes());
  std::vector<const Secret*> exponents(engine.lanes());
  for (std::size_t lane = 0; lane < engine.lanes(); ++lane) {
    moduli[lane] = &group[in_lane(lane)].base.modulus().value();
    exponents[lane] = &group[in_lane(lane)].exponent;
  }
  const std::unique_ptr<const Reducer> reducer = engine.kernel().build_lanes(moduli, engine);

  const std::vector<Residue> radices =
      reduced_in_each(group, Secret::power_of_two(reducer->radix_bits()));
  AlignedLimbs units = reducer->new_element();
  AlignedLimbs ones = reducer->new_element();
  AlignedLimbs bases = reducer->new_element();
  for (std::size_t lane = 0; lane < engine.lanes(); ++lane) {
    const Residue& base = group[in_lane(lane)].base;
    const Residue& one = radices[in_lane(lane)];
    reducer->load(units, lane, Secret(1).limbs());
    reducer->load(ones, lane, one.value().limbs());
    reducer->load(bases, lane, (base * one).value().limbs());
  }

  AlignedLimbs powers = power(*reducer, ones, bases, exponents);
  AlignedLimbs scratch = reducer->new_scratch();
  reducer->multiply(powers, units, powers, scratch);
  for (std::size_t lane = 0; lane < group.size(); ++lane) {
    const Modulus& n = group[lane].base.modulus();
    SecretLimbs value(limbs_for(n.bits()) + 1);
    reducer->store(value, powers, lane);
    results.push_back(n.reduce(Secret(value, n.bits())));
  }
}

}  // namespace

std::vector<Residue> pow_batch(Powers powers) {
  std::vector<Residue> results;
  results.reserve(powers.size());
  while (results.size() < powers.size()) {
    const Powers rest = powers.subspan(results.size());
    if (const Powers group = part_of(rest, 0, engine_of(rest[0]).lanes()); fills_lanes(group)) {
      append_in_lanes(results, group);
    } else if (rest.size() > 1) {
      auto [first, second] =
          pow_pair(rest[0].base, rest[0].exponent, rest[1].base, rest[1].exponent);
      results.push_back(std::move(first));
      results.push_back(std::move(second));
    } else {
      results.push_back(rest[0].base.pow(rest[0].exponent));
    }
  }
  return results;
}

}  // namespace totient::big
