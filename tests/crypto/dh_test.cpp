#include "totient/crypto/dh.hpp"

#include "support/errors.hpp"
#include "support/gmp.hpp"
#include "support/kernel_test.hpp"
#include "support/records.hpp"
#include "support/streams.hpp"

namespace totient::test {
namespace {

namespace dh = crypto::dh;
using big::Integer;
using big::Secret;
using crypto::Key;
using crypto::dh::Group;
using crypto::dh::Parameters;

using DhTest = KernelTest;
TOTIENT_ON_EVERY_KERNEL(DhTest);

TEST_P(DhTest, KnownAnswersKeepTheirLeadingZero) {
  for (const Record& record : own_records("dh.txt")) {
    const Key key = Key::parse(record.bytes("private"), {engine()});
    const dh::PublicKey peer = Key::parse(record.bytes("peer"), {engine()}).dh_public();
    const dh::PrivateKey own = key.dh_private();
    EXPECT_EQ(own.group().name(), record.at("group"));
    EXPECT_EQ(hex(key.encode(crypto::KeyFormat::pkcs8, crypto::KeyEncoding::der)),
              record.at("private"));
    EXPECT_EQ(hex(key.encode(crypto::KeyFormat::spki, crypto::KeyEncoding::der)),
              record.at("public"));
    EXPECT_EQ(hex(own.shared_value(peer)), record.at("shared"));
    EXPECT_EQ(hex(own.derive_key(peer)), record.at("key"));
    EXPECT_EQ(hex(own.derive_key(peer, bytes_of(record.at("group")))), record.at("key_with_info"));
  }
}

TEST_P(DhTest, BothSidesAgreeInEveryGroup) {
  SeededRandom random;
  for (const std::string_view name : Group::names()) {
    const Group group = Group::named(name, {engine(), true});
    const dh::PrivateKey alice = dh::PrivateKey::generate(group, random);
    const dh::PrivateKey bob = dh::PrivateKey::generate(group, random);
    const SecretBytes shared = alice.shared_value(bob.public_key());
    EXPECT_EQ(shared, bob.shared_value(alice.public_key()));
    EXPECT_EQ(to_mpz(Secret::from_bytes(shared)),
              powmod(2, to_mpz(alice.x()) * to_mpz(bob.x()), to_mpz(group.parameters().p)));
  }
}

TEST(Dh, NamedGroupsHaveSafePrimes) {
  for (const std::string_view name : Group::names()) {
    const mpz_class p = to_mpz(Group::named(name, {.allow_weak = true}).parameters().p);
    EXPECT_EQ(powmod(2, p / 2, p), 1) << name;
    EXPECT_EQ(powmod(2, p / 2 - 1, p / 2), 1) << name;
  }
}

TEST(Dh, ExponentsHaveTheGroupsLength) {
  SeededRandom random;
  for (const auto& [name, bits] :
       {std::pair("ffdhe2048", 225U), std::pair("modp_3072", 275U), std::pair("ffdhe4096", 325U),
        std::pair("ffdhe6144", 375U), std::pair("ffdhe8192", 400U)}) {
    const Group group = Group::named(name);
    mpz_class seen;
    for (int i = 0; i < 40; ++i) seen |= to_mpz(dh::PrivateKey::generate(group, random).x());
    EXPECT_EQ(seen, power_of_two(bits) - 1) << name;
  }
}

TEST(Dh, BadValuesAreRefused) {
  const Group group = Group::named("ffdhe2048");
  const Integer p = group.parameters().p;
  for (const Integer& y : {Integer(-4), Integer(0), Integer(1), p - 1, p, p + 4}) {
    EXPECT_TRUE(refuses([&] { return dh::PublicKey(group, y); }, "between 1 and p - 1"));
  }
  EXPECT_TRUE(refuses([&] { return dh::PublicKey(group, p - 4); }, "subgroup"));
  for (const Integer& x : {Integer(0), p >> 1, p - 1}) {
    EXPECT_TRUE(refuses([&] { return dh::PrivateKey(group, Secret(x)); }, "out of range"));
  }
  StuckRandom stuck;
  EXPECT_TRUE(
      refuses<Error>([&] { return dh::PrivateKey::generate(group, stuck); }, "random source"));
}

TEST(Dh, KeysFromDifferentGroupsAreBothNamed) {
  const dh::PrivateKey own = dh::PrivateKey::generate(Group::named("ffdhe2048"));
  const dh::PublicKey peer = dh::PrivateKey::generate(Group::named("modp_2048")).public_key();
  EXPECT_TRUE(
      refuses([&] { return own.derive_key(peer); }, "ffdhe2048 and the peer's is from modp_2048"));
}

TEST(Dh, SizeLimits) {
  EXPECT_TRUE(refuses(
      Error::Code::weak_key, [] { return Group::named("modp_1536"); }, "2048"));
  EXPECT_TRUE(refuses([] { return Group({(Integer(1) << 8192) + 1, 2}); }, "8192"));
  EXPECT_TRUE(refuses(
      [] {
        return Group({(Integer(1) << 1022) + 1, 2}, {.allow_weak = true});
      },
      "1024"));
  EXPECT_TRUE(refuses([] { return Group::named("ffdhe1000"); }, "no DH group"));
}

TEST(Dh, AGeneratorOfTheWholeGroupAdmitsEveryValueInRange) {
  const Integer p = Group::named("ffdhe2048").parameters().p;
  const Group group({p, p - 2});
  EXPECT_EQ(group.name(), "");
  EXPECT_EQ(dh::PublicKey(group, p - 4).y(), p - 4);
}

TEST(Dh, GroupsWithAStatedOrder) {
  mpz_class q = power_of_two(200);
  mpz_nextprime(q.get_mpz_t(), q.get_mpz_t());
  mpz_class prime = q * power_of_two(830) + 1;
  while (mpz_probab_prime_p(prime.get_mpz_t(), 10) == 0) prime += 2 * q;
  const Integer p = to_integer(prime);
  const Integer g = to_integer(powmod(2, (prime - 1) / q, prime));
  const Integer order = to_integer(q);
  const crypto::Settings weak{.allow_weak = true};

  const Group group({p, g, order}, weak);
  const Key key(dh::PrivateKey::generate(group));
  const Key reloaded = Key::parse(key.encode(crypto::KeyFormat::pkcs8), weak);
  EXPECT_EQ(reloaded.dh_public(), key.dh_public());
  EXPECT_EQ(reloaded.dh_public().group().parameters().q, order);
  EXPECT_TRUE(refuses([&] { return dh::PublicKey(group, 4); }, "subgroup"));
  EXPECT_TRUE(refuses([&] { return dh::PrivateKey(group, Secret(order)); }, "out of range"));

  const auto expect_refusal = [&](const Parameters& parameters, std::string_view cause) {
    EXPECT_TRUE(refuses([&] { return Group(parameters, weak); }, cause));
  };
  expect_refusal({p, g}, "not a safe prime");
  expect_refusal({p * 3, g, order}, "p is not prime");
  expect_refusal({p, g, order * 2}, "q is not prime");
  expect_refusal({p, g, 2}, "160 bits");
  expect_refusal({p, 4, order}, "order q");
  expect_refusal({p, 1, order}, "generator");
}

}  // namespace
}  // namespace totient::test
