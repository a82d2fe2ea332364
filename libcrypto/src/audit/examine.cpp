#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "audit/share_out.hpp"
#include "audit/single_key.hpp"
#include "audit/trees.hpp"
#include "schemes/common/composite.hpp"
#include "schemes/rsa/limits.hpp"
#include "totient/big/number_theory.hpp"
#include "totient/crypto/audit.hpp"

namespace totient::crypto::audit {
namespace {

using big::Integer;

constexpr std::uint32_t small_factor_limit = 1U << 20;
// The share of the time that the trees take, roughly.
constexpr double trees_share = 0.4;

// A modulus, and every key that has it.
struct Suspect {
  Integer n;
  std::vector<std::size_t> keys = {};
  std::set<Problem> problems = {};
  const Suspect* partner = nullptr;
  bool is_spared = false;  // from the test for a prime
};

// A shorter modulus has nothing left to hide.
bool is_worth_attacking(const Integer& n) { return n.bit_length() > 64; }

std::vector<Suspect> suspects_among(std::span<const PublicNumbers> keys) {
  std::vector<Suspect> suspects;
  std::map<Integer, std::size_t> indices;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    const Integer& n = keys[i].n;
    if (n.is_negative() || n.bit_length() > rsa::max_bits)
      throw std::invalid_argument("a modulus is negative, or is past the limit");
    if (!is_worth_attacking(n)) continue;
    const auto [entry, is_new] = indices.try_emplace(n, suspects.size());
    if (is_new) suspects.push_back({n});
    suspects[entry->second].keys.push_back(i);
  }
  return suspects;
}

Integer without_factors_of(Integer n, std::span<const Integer> factors, const big::Engine& engine) {
  for (Integer common = gcd(product_modulo(factors, n, engine), n, engine); common != 1;
       common = gcd(common, n, engine))
    n = divide(n, common, engine).quotient;
  return n;
}

// Each factor is above 1. Most often two keys share just one prime, and so have the same one.
void pair_up(std::span<Suspect* const> suspects, std::span<const Integer> factors,
             const big::Engine& engine, const Team& team) {
  std::multimap<Integer, const Suspect*> by_factor;
  for (std::size_t i = 0; i < suspects.size(); ++i) by_factor.emplace(factors[i], suspects[i]);
  share_out(team, suspects.size(), [&](std::size_t i) {
    Suspect& suspect = *suspects[i];
    const auto [first, last] = by_factor.equal_range(factors[i]);
    auto other =
        std::find_if(first, last, [&](const auto& entry) { return entry.second != &suspect; });
    if (other == last) {
      other = std::ranges::find_if(by_factor, [&](const auto& entry) {
        return entry.second != &suspect && gcd(entry.first, factors[i], engine) != 1;
      });
    }
    if (other == by_factor.end())
      throw ArithmeticFault("a prime was found to be shared, but with no other key");
    suspect.partner = other->second;
  });
}

// The trees find the few moduli that have a small prime or another's. What is left of such a common
// factor without its small primes is shared.
void find_common_factors(std::vector<Suspect>& suspects, const big::Engine& engine,
                         const Team& team, const std::function<void(double)>& on_progress) {
  std::vector<Integer> numbers(suspects.size());
  std::ranges::transform(suspects, numbers.begin(), &Suspect::n);
  // The whole primorial has 1.5 million bits. To check such a product is too much for a few keys.
  std::size_t bits = 0;
  for (const Integer& n : numbers) bits += n.bit_length();
  const std::vector<Integer> small_primes = primorial_in_parts(small_factor_limit, bits, engine);
  std::vector<Integer> factors =
      common_factors(std::move(numbers), small_primes, engine, team, on_progress);
  share_out(team, suspects.size(), [&](std::size_t i) {
    if (factors[i] == 1) return;
    const Integer large_part = without_factors_of(factors[i], small_primes, engine);
    if (std::exchange(factors[i], large_part) != large_part)
      suspects[i].problems.insert(Problem::small_factor);
  });

  std::vector<Suspect*> sharers;
  std::vector<Integer> shared;
  for (std::size_t i = 0; i < suspects.size(); ++i) {
    if (factors[i] == 1) continue;
    sharers.push_back(&suspects[i]);
    shared.push_back(factors[i]);
  }
  pair_up(sharers, shared, engine, team);
}

void attack_alone(Suspect& suspect, const big::Engine& engine) {
  if (has_close_primes(suspect.n, engine)) suspect.problems.insert(Problem::close_primes);
  if (has_roca_fingerprint(suspect.n, engine)) suspect.problems.insert(Problem::roca);
  if (suspect.problems.empty() && !suspect.is_spared &&
      seems_prime_power(big::Modulus(suspect.n, engine)))
    suspect.problems.insert(Problem::invalid);
}

// Copies of a key are attacked once. Whoever has one private exponent of a modulus can factor it,
// and so has every other.
void attack_exponents(const Suspect& suspect, std::span<const PublicNumbers> keys,
                      const big::Engine& engine, std::vector<std::vector<Finding>>& by_key) {
  const Integer& first_e = keys[suspect.keys[0]].e;
  const auto second =
      std::ranges::find_if(suspect.keys, [&](std::size_t i) { return keys[i].e != first_e; });
  std::map<Integer, bool> has_small_d;
  for (const std::size_t i : suspect.keys) {
    const Integer& e = keys[i].e;
    const auto [known, is_new] = has_small_d.try_emplace(e, false);
    if (is_new)
      known->second = e < suspect.n && has_small_private_exponent(suspect.n, abs(e), engine);
    if (known->second) by_key[i].push_back({i, Problem::small_d});
    if (suspect.partner != nullptr) {
      by_key[i].push_back({i, Problem::shared_prime, suspect.partner->keys[0]});
    } else if (second != suspect.keys.end()) {
      by_key[i].push_back({i, Problem::shared_prime, e == first_e ? *second : suspect.keys[0]});
    }
  }
}

std::vector<Finding> findings_on(std::span<const PublicNumbers> keys, std::vector<Suspect> suspects,
                                 const big::Engine& engine, const Team& team,
                                 const std::function<void(double)>& on_progress) {
  const auto report = [&](double share) {
    if (on_progress) on_progress(share);
  };
  if (!suspects.empty())
    find_common_factors(suspects, engine, team, [&](double share) { report(trees_share * share); });

  std::vector<std::vector<Finding>> by_key(keys.size());
  share_out(team, suspects.size(), [&](std::size_t index) {
    report(trees_share +
           (1 - trees_share) * static_cast<double>(index) / static_cast<double>(suspects.size()));
    Suspect& suspect = suspects[index];
    attack_alone(suspect, engine);
    for (const std::size_t i : suspect.keys) {
      for (const Problem problem : suspect.problems) by_key[i].push_back({i, problem});
    }
    attack_exponents(suspect, keys, engine, by_key);
  });

  std::vector<Finding> findings;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    const auto& [n, e] = keys[i];
    if (n.bit_length() < min_strong_bits) findings.push_back({i, Problem::small});
    findings.insert(findings.end(), by_key[i].begin(), by_key[i].end());
    if (!rsa::is_valid_exponent(e, n)) findings.push_back({i, Problem::bad_exponent});
  }
  return findings;
}

}  // namespace

std::string_view name_of(Problem problem) {
  constexpr auto names =
      std::to_array<std::string_view>({"small", "small-factor", "close-primes", "small-d", "roca",
                                       "shared-prime", "bad-exponent", "invalid", "unreadable"});
  return names.at(static_cast<std::size_t>(problem));
}

std::vector<Finding> examine(std::span<const PublicNumbers> keys, const big::Engine& engine,
                             const Team& team, const std::function<void(double)>& on_progress) {
  return findings_on(keys, suspects_among(keys), engine, team, on_progress);
}

Screening screen(std::span<const PublicNumbers> keys, const big::Engine& engine, const Team& team) {
  const auto work_for = [](std::uint64_t bits) { return bits * bits * bits; };
  std::vector<Suspect> suspects = suspects_among(keys);
  std::ranges::sort(suspects, {}, &Suspect::n);
  std::uint64_t work = 0;
  std::size_t spared = 0;
  for (Suspect& suspect : suspects) {
    work += work_for(suspect.n.bit_length());
    suspect.is_spared = work > 1024 * work_for(4096);
    spared += suspect.is_spared ? 1 : 0;
  }
  return {findings_on(keys, std::move(suspects), engine, team, {}), spared};
}

}  // namespace totient::crypto::audit
