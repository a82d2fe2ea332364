// The quick self-check against very many planted faults, in every scheme and on every kernel.
#include <algorithm>
#include <functional>
#include <iostream>

#include "faulty/base/fault_site.hpp"
#include "support/errors.hpp"
#include "support/kernel_test.hpp"
#include "support/records.hpp"
#include "support/seeded_random.hpp"
#include "totient/big/number_theory.hpp"
#include "totient/big/prime.hpp"
#include "totient/big/self_check.hpp"
#include "totient/big/truncated.hpp"
#include "totient/crypto/key.hpp"

namespace totient::test {
namespace {

namespace dh = crypto::dh;
namespace fs = crypto::fs;
namespace rsa = crypto::rsa;

struct App {
  std::string name;
  /// How many faults of one bit it gets. Those that take longest get fewest.
  std::size_t faults;
  std::function<void(Random&)> run;
};

// The keys are short, so that a fault is reached soon. 25,000 faults in all.
std::vector<App> apps_on(const big::Engine& engine, Random& setup) {
  const crypto::Settings settings{engine, true};
  const auto key = rsa::PrivateKey::generate(512, settings, setup);
  const auto group = dh::Group::named("modp_1536", settings);
  const auto own = dh::PrivateKey::generate(group, setup);
  const auto peer = dh::PrivateKey::generate(group, setup).public_key();
  const auto prover = fs::PrivateKey::generate(512, settings, setup);
  const Bytes block(64, 7);
  const Bytes proof = fs::sign(prover, block, setup);
  const big::Integer a = big::random_bits(1500, setup).set_bit(0);
  const big::Integer b = big::random_bits(700, setup).set_bit(0);
  return {
      {"RSA private", 5000, [=](Random& random) { std::ignore = key.raw_private(block, random); }},
      {"RSA batch", 1000,
       [=](Random& random) {
         std::ignore = key.raw_private_batch(std::vector<ByteView>(4, block), random);
       }},
      {"RSA public", 6000, [=](Random&) { std::ignore = key.public_key().raw_public(block); }},
      {"RSA keygen", 300,
       [=](Random& random) { rsa::PrivateKey::generate(512, settings, random); }},
      {"DH derive", 1500, [=](Random&) { std::ignore = own.derive_key(peer); }},
      {"DH keygen", 1500,
       [=](Random& random) { std::ignore = dh::PrivateKey::generate(group, random).public_key(); }},
      {"Fiat-Shamir signing", 2500, [=](Random& random) { fs::sign(prover, block, random); }},
      {"Fiat-Shamir checking", 2500,
       [=](Random&) { fs::verify(prover.public_key(), block, proof); }},
      {"primes", 1200, [=](Random& random) { random_prime(100, engine, random); }},
      {"integers", 3500, [=](Random&) {
         multiply(a, b, engine);
         divide(a, b, engine);
         isqrt(a, engine);
         gcd(a, b, engine);
         high_half(a, a, a.limbs().size(), engine);
         powmod(a, 17, b, engine);
       }}};
}

class FaultCampaign : public KernelTest {
 protected:
  // A search for primes may end before it reaches the fault, which then does not count.
  void expect_caught(const App& app, Damage damage, std::size_t faults) {
    plant_fault(0);
    app.run(random);
    std::uint64_t products = products_computed();
    while (faults > 0) {
      ASSERT_NE(products, 0U) << app.name << " has no product to spoil";
      const std::uint64_t faulty = 1 + random.below(products);
      plant_fault(faulty, damage, random.below(~std::uint64_t{0}));
      const bool was_caught = refuses<ArithmeticFault>([&] { app.run(random); }, "self-check");
      if (!was_caught && products_computed() < faulty) {
        products = products_computed();
        continue;
      }
      ASSERT_TRUE(was_caught) << app.name << ", product " << faulty;
      ASSERT_LT(products_computed(), faulty + engine().lanes()) << app.name << " went on";
      --faults;
      ++caught[damage == Damage::one_bit ? 0 : 1];
    }
  }

  void run_campaign(std::size_t thinning) {
    const auto checker = std::make_shared<big::SelfCheck>(big::SelfCheck::Mode::quick, random);
    plant_fault(0);
    for (const App& app : apps_on(engine().checked_by(checker), random)) {
      expect_caught(app, Damage::one_bit, app.faults / thinning);
      for (const Damage damage : {Damage::burst, Damage::balance, Damage::swap})
        expect_caught(app, damage, 1 + app.faults / thinning / 20);
    }
    plant_fault(0);
    std::cout << "caught " << caught[0] << " faults of one bit, and " << caught[1] << " wider\n";
  }

  SeededRandom random{std::hash<std::string>()(GetParam())};
  std::array<std::size_t, 2> caught{};
};

std::vector<std::string> every_kernel() {
  std::vector<std::string> names = KernelTest::all_kernels();
  std::ranges::copy(KernelTest::slow_kernels(), std::back_inserter(names));
  return names;
}
INSTANTIATE_TEST_SUITE_P(, FaultCampaign, testing::ValuesIn(every_kernel()),
                         [](const auto& test) { return test.param; });

TEST_P(FaultCampaign, QuickCatchesEveryFault) {
  const bool is_fast = std::ranges::count(library_kernels(), GetParam()) != 0;
  run_campaign(is_fast ? 1 : 100);
}

}  // namespace
}  // namespace totient::test
