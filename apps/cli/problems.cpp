#include "cli/problems.hpp"

namespace totient::app {
namespace {

// A key with a composite for a prime loads, but cannot open what is encrypted to it. One private
// operation shows that, at a small part of the cost of testing the primes.
void try_private_operation(const crypto::rsa::PrivateKey& key) try {
  static_cast<void>(key.raw_private(big::Integer(2).to_bytes(key.public_key().size())));
} catch (const ArithmeticFault&) {
  key.check();
  throw;
}

}  // namespace

std::string describe_problem(crypto::audit::Problem problem,
                             const crypto::audit::PublicNumbers& key, const std::string& partner) {
  using enum crypto::audit::Problem;
  switch (problem) {
    case small:
      return "the RSA modulus has only " + std::to_string(key.n.bit_length()) +
             " bits, and the minimum is " + std::to_string(crypto::min_strong_bits);
    case small_factor:
      return "the RSA modulus has a small factor";
    case close_primes:
      return "the key's primes are so close that anyone can find them";
    case small_d:
      return "the private exponent is so small that anyone can find it";
    case roca:
      return "the key has the ROCA fingerprint (CVE-2017-15361), so it can be factored";
    case shared_prime:
      return "the key shares a prime with " + partner + ", so both are broken";
    case bad_exponent:
      return key.e == 1 ? "the public exponent is 1, which hides nothing"
                        : "the public exponent is not an odd number between 3 and the modulus";
    default:
      return "the RSA modulus is a prime, a power of one, or otherwise easy to factor";
  }
}

const char* advice_on(crypto::audit::Problem problem) {
  using enum crypto::audit::Problem;
  switch (problem) {
    case small:
      return "replace it with a key from `totient keygen`";
    case small_factor:
    case invalid:
      return "if it is no damaged copy of a good key, revoke and replace it";
    case roca:
      return "revoke and replace it, and update the card or TPM that made it";
    case shared_prime:
      return "revoke and replace both, and check the randomness of whatever made them";
    case unreadable:
      return "if it is locked, give --passphrase-file; or else audit its public key, or a copy in "
             "PEM";
    default:
      return "revoke and replace it, and stop using whatever made it";
  }
}

void refuse_breakable(const Context& context, std::span<const crypto::Key> keys,
                      std::span<const std::string> names) {
  if (context.options.allow_weak) return;
  const auto refuse = [&](std::size_t i, const std::string& flaw, const std::string& advice) {
    const std::string which = keys.size() > 1 ? "the key " + keys[i].fingerprint() : "the key";
    throw CommandError(which + " in " + names[i] + " is breakable: " + flaw,
                       advice + "; --allow-weak uses it all the same");
  };

  std::vector<crypto::audit::PublicNumbers> numbers;
  std::vector<std::size_t> indices;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    if (keys[i].type() == crypto::KeyType::rsa) {
      if (keys[i].is_private())
        concerning(names[i], [&] { try_private_operation(keys[i].rsa_private()); });
      numbers.push_back({keys[i].rsa_public().n(), keys[i].rsa_public().e()});
      indices.push_back(i);
      continue;
    }
    try {
      keys[i].public_half().check();
    } catch (const InputError& error) {
      refuse(i, error.what(), advice_on(crypto::audit::Problem::invalid));
    }
  }

  const crypto::audit::Screening found = [&] {
    const Activity activity = context.console.activity("testing the keys");
    return screen(numbers, context.engine(), context.arithmetic.team());
  }();
  for (const auto& [key, problem, partner] : found.findings) {
    if (problem == crypto::audit::Problem::small) continue;  // loading has judged the sizes
    refuse(indices[key],
           describe_problem(problem, numbers[key], "one in " + names[indices[partner]]),
           advice_on(problem));
  }
  if (found.untested == 0) return;
  warn(std::to_string(found.untested) +
       " of the largest keys were not tested for a prime modulus, which would take too long; "
       "`totient key check` tests them all");
}

}  // namespace totient::app
