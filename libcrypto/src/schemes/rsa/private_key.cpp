#include <array>
#include <string>
#include <utility>

#include "schemes/common/composite.hpp"
#include "schemes/rsa/limits.hpp"
#include "totient/big/modulus_batch.hpp"
#include "totient/big/prime.hpp"
#include "totient/crypto/rsa.hpp"
#include "totient/timing.hpp"

namespace totient::crypto::rsa {
namespace {

using big::Engine;
using big::ModulusBatch;
using big::ResidueBatch;
using big::Secret;

// The CRT exponent must be d mod (prime - 1), and must undo e.
Secret checked_exponent(const Secret& exponent, const Secret& prime, const Secret& d,
                        const Secret& e, const Engine& engine) {
  const Secret order = prime - Secret(1);
  require(equal(divide(d, order, engine).remainder, exponent), "a CRT exponent does not match d");
  Secret narrowed = exponent.resized(prime.width());
  require(equal(divide(multiply(narrowed, e, engine), order, engine).remainder, Secret(1)),
          "the private exponent does not match the public one");
  return narrowed;
}

Secret checked_coefficient(const Secret& coefficient, const Secret& prime, const Secret& product,
                           const Engine& engine) {
  require(less(coefficient, prime), "a CRT coefficient is not below its prime");
  Secret narrowed = coefficient.resized(prime.width());
  require(equal(divide(multiply(product, narrowed, engine), prime, engine).remainder, Secret(1)),
          "a CRT coefficient is not the inverse that it should be");
  return narrowed;
}

std::vector<Secret> repeated(const std::vector<Secret>& numbers, std::size_t count) {
  std::vector<Secret> all;
  all.reserve(numbers.size() * count);
  for (std::size_t i = 0; i < count; ++i) all.insert(all.end(), numbers.begin(), numbers.end());
  return all;
}

// With 64 bits to spare, each is uniform modulo its prime but for a bias of 2^-64. One draw serves
// them all, because the system's source costs a call into the kernel.
ResidueBatch random_residues(const ModulusBatch& primes, Random& random) {
  const auto size_for = [&](std::size_t i) { return (primes.value(i).width() + 7) / 8 + 8; };
  std::size_t total = 0;
  for (std::size_t i = 0; i < primes.size(); ++i) total += size_for(i);
  SecretBytes drawn(total);
  random.fill(drawn);

  std::vector<Secret> numbers(primes.size());
  ByteView rest = drawn;
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    numbers[i] = Secret::from_bytes(rest.first(size_for(i)));
    rest = rest.subspan(size_for(i));
  }
  return primes.reduce(numbers);
}

}  // namespace

// Each list is in the order q, p, and the other primes.
struct PrivateKey::Factors {
  // RFC 8017 5.1.2, step 2b, for each block of a batch. `all` repeats the primes for each block.
  [[nodiscard]] std::vector<Secret> joined(const ModulusBatch& all, const ResidueBatch& residues,
                                           const Engine& engine) const {
    const std::size_t count = primes.size();
    std::vector<Secret> m(all.size() / count);
    std::vector<Secret> values = residues.values();
    for (std::size_t block = 0; block < m.size(); ++block)
      m[block] = std::move(values[block * count]);

    const ResidueBatch weights = all.reduce(repeated(coefficients, m.size()));
    for (std::size_t i = 1; i < count; ++i) {
      std::vector<Secret> so_far(all.size());  // of the results, only those for prime i are wanted
      for (std::size_t block = 0; block < m.size(); ++block) so_far[block * count + i] = m[block];
      const std::vector<Secret> h = ((residues - all.reduce(so_far)) * weights).values();
      for (std::size_t block = 0; block < m.size(); ++block)
        m[block] = m[block] + multiply(products_before[i], h[block * count + i], engine);
    }
    return m;
  }

  ModulusBatch primes;
  std::vector<Secret> exponents_less_one;
  std::vector<Secret> coefficients;  // by which each prime joins those before it
  std::vector<Secret> products_before;
};

// Also gives each number the width that its role implies, whatever width it came with.
PrivateKey::PrivateKey(PublicKey public_key, PrivateParts parts)
    : public_(std::move(public_key)), parts_(std::move(parts)) {
  const Engine& engine = public_.engine();
  const Secret& n = public_.modulus_.value();
  require_prime_count(2 + parts_.others.size(), public_);
  require(less(parts_.d, n), "a number exceeds the modulus");
  parts_.d = parts_.d.resized(n.width());

  Secret first_coefficient(1);
  std::vector<std::array<Secret*, 3>> numbers{{&parts_.q, &parts_.dq, &first_coefficient},
                                              {&parts_.p, &parts_.dp, &parts_.q_inverse}};
  for (OtherPrime& other : parts_.others)
    numbers.push_back({&other.r, &other.exponent, &other.coefficient});

  std::vector products{Secret(1)};
  for (const auto& [prime, exponent, coefficient] : numbers) {
    require(less(*prime, n), "a number exceeds the modulus");
    products.push_back(multiply(products.back(), *prime, engine).trimmed_vartime());
    require(~less(n, products.back()), "the product of the primes is not the modulus");
  }
  require(equal(products.back(), n), "the product of the primes is not the modulus");

  std::vector<Secret> primes;
  std::vector<Secret> exponents_less_one;
  std::vector<Secret> coefficients;
  for (const auto& [prime, exponent, coefficient] : numbers) {
    *prime = checked_factor_size(*prime);
    *exponent = checked_exponent(*exponent, *prime, parts_.d, Secret(public_.e()), engine);
    *coefficient = checked_coefficient(*coefficient, *prime, products[primes.size()], engine);
    primes.push_back(*prime);
    exponents_less_one.push_back(*exponent - Secret(1));
    coefficients.push_back(*coefficient);
  }
  products.pop_back();
  factors_ =
      std::make_shared<const Factors>(Factors{.primes = ModulusBatch(primes, engine),
                                              .exponents_less_one = std::move(exponents_less_one),
                                              .coefficients = std::move(coefficients),
                                              .products_before = std::move(products)});
}

// A fault in either half would reveal a factor. The check runs from the very value that is returned
// to the very block that was given, and passes whenever the arithmetic is sound. It works modulo n,
// and so shares no constant with the work that it checks.
SecretBytes PrivateKey::checked_root(const Secret& root, ByteView block) const {
  const big::Modulus& n = public_.modulus_;
  const Secret value = root.resized(n.bits());
  const Secret re_encrypted = n.reduce(value).pow_public(public_.e()).value();
  if (!(less(value, n.value()) & equal(re_encrypted, Secret::from_bytes(block))).reveal()) {
    throw ArithmeticFault("an RSA private operation on kernel " +
                              std::string(n.engine().kernel_name()) +
                              " gave a wrong result, which was withheld",
                          "check the key; if it is sound, suspect this machine's hardware");
  }
  return value.to_bytes(public_.size());
}

// Ebeid and Lambert's blinding, modulo each prime: c^d = (c r^e)^(d-1) * c r^(e-1). It needs no
// inverse, so every block can afford a fresh r, and the key keeps no state.
std::vector<SecretBytes> PrivateKey::raw_private_batch(std::span<const ByteView> blocks,
                                                       Random& random) const {
  const DataIndependentTiming timing;
  const std::size_t count = factors_->primes.size();
  std::vector<Secret> inputs;
  for (const ByteView block : blocks) inputs.insert(inputs.end(), count, public_.value_of(block));

  const ModulusBatch primes = factors_->primes.repeated(blocks.size());
  const ResidueBatch r = random_residues(primes, random);
  const ResidueBatch unblinder = primes.reduce(inputs) * r.pow_public(public_.e() - 1);
  const ResidueBatch power =
      (unblinder * r).pow(repeated(factors_->exponents_less_one, blocks.size()));
  const std::vector<Secret> values = factors_->joined(primes, power * unblinder, public_.engine());

  std::vector<SecretBytes> roots(blocks.size());
  for (std::size_t i = 0; i < blocks.size(); ++i) roots[i] = checked_root(values[i], blocks[i]);
  return roots;
}

SecretBytes PrivateKey::raw_private(ByteView block, Random& random) const {
  return std::move(raw_private_batch({&block, 1}, random)[0]);
}

void PrivateKey::check(Random& random) const {
  const std::array<std::string, 3> names{"q", "p", "one of its other factors"};
  for (std::size_t i = 0; i < factors_->primes.size(); ++i) {
    if (!is_probable_prime(factors_->primes.value(i), big::adversarial_rounds, public_.engine(),
                           random)) {
      throw InputError(
          Error::Code::invalid_key,
          "the RSA key is not valid: " + names.at(std::min<std::size_t>(i, 2)) + " is not prime");
    }
  }
  check_pairwise(random);
}

void PrivateKey::check_pairwise(Random& random) const {
  const SecretBytes message =
      random_residue(public_.modulus_, random).value().to_bytes(public_.size());
  if (!big::equal(raw_private(public_.raw_public(message), random), message).reveal()) {
    throw ArithmeticFault("an RSA key failed its pairwise test", "suspect this machine's hardware");
  }
}

}  // namespace totient::crypto::rsa
