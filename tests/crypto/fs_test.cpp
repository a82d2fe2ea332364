#include "totient/crypto/fs.hpp"

#include "support/as_saved.hpp"
#include "support/conversation.hpp"
#include "support/errors.hpp"
#include "support/kernel_test.hpp"
#include "support/records.hpp"
#include "support/seeded_random.hpp"
#include "support/streams.hpp"
#include "totient/big/number_theory.hpp"
#include "totient/big/prime.hpp"

namespace totient::test {
namespace {

namespace fs = crypto::fs;
using big::Integer;
using crypto::Key;

Record known() { return own_records("fs.txt").at(0); }

fs::PrivateKey known_key(const big::Engine& engine = {}) {
  return Key::parse(known().bytes("pkcs8"), {engine, true}).fs_private();
}

fs::PrivateKey other_key() {
  SeededRandom random;
  return fs::PrivateKey::generate(512, {.allow_weak = true}, random);
}

Conversation identify(const fs::PrivateKey& key, const Conversation::Meddler& meddle = {}) {
  return {*fs::verifier(key.public_key()), *fs::prover(key), meddle};
}

// A number ends the signature, the commitment and the response.
void end_with(Bytes& bytes, const Integer& number) {
  std::ranges::copy(big::Secret(number).to_bytes(64), bytes.end() - 64);
}

using FiatShamirOn = KernelTest;
TOTIENT_ON_EVERY_KERNEL(FiatShamirOn);

TEST_P(FiatShamirOn, TheKnownAnswers) {
  const fs::PrivateKey key = known_key(engine());
  EXPECT_EQ(hex(Key(key).encode(crypto::KeyFormat::pkcs8, crypto::KeyEncoding::der)),
            known().at("pkcs8"));
  EXPECT_EQ(Key(key).fingerprint(), known().at("fingerprint"));
  CountingRandom for_signing(1);
  EXPECT_EQ(hex(sign(key, bytes_of("message"), for_signing)), known().at("signature"));
  EXPECT_NO_THROW(verify(key.public_key(), bytes_of("message"), known().bytes("signature")));

  CountingRandom for_verifier(1);
  CountingRandom for_prover(0x81);
  const Conversation talk(*fs::verifier(key.public_key(), for_verifier),
                          *fs::prover(key, for_prover));
  EXPECT_TRUE(talk.both_accept);
  EXPECT_EQ(hex(talk.transcript()), known().at("identification"));
}

TEST_P(FiatShamirOn, ANewKeyOfAnyLengthWorks) {
  SeededRandom random;
  for (const std::size_t bits : {513U, 777U}) {
    const auto key = fs::PrivateKey::generate(bits, {engine(), true}, random);
    EXPECT_EQ(key.public_key().bits(), bits);
    EXPECT_NO_THROW(key.public_key().check());
    StringSource message("text", 1);
    EXPECT_NO_THROW(verify(key.public_key(), message, sign(key, bytes_of("text"))));
    EXPECT_TRUE(identify(key).both_accept);
  }
}

TEST(FiatShamir, ItsPrimesAreThreeModuloFour) {
  SeededRandom random;
  for (int i = 0; i < 20; ++i) {
    EXPECT_EQ(random_blum_prime_from(Integer(1) << 99, {}, random).to_integer_vartime() % 4, 3);
  }
}

TEST(FiatShamir, NoChangedSignatureVerifies) {
  const fs::PublicKey key = known_key().public_key();
  const Bytes good = known().bytes("signature");
  const ByteView message = bytes_of("message");
  for (std::size_t at = 0; at < good.size(); ++at) {
    Bytes changed = good;
    changed[at] ^= 1U;
    EXPECT_THROW(verify(key, message, changed), InputError) << at;
    EXPECT_THROW(verify(key, message, ByteView(good).first(at)), InputError) << at;
  }
  EXPECT_TRUE(refuses([&] { verify(key, bytes_of("massage"), good); }, "not valid"));
  EXPECT_THROW(verify(other_key().public_key(), message, good), InputError);

  Bytes changed = good;
  end_with(changed, key.n() - Integer::from_bytes(ByteView(good).last(64)));
  EXPECT_TRUE(refuses([&] { verify(key, message, changed); }, "out of range"));
  end_with(changed, 0);
  EXPECT_TRUE(refuses([&] { verify(key, message, changed); }, "is zero"));
}

// One nonce under two challenges would reveal a quotient of secrets.
TEST(FiatShamir, NoncesDifferEvenWhenTheGeneratorIsStuck) {
  const fs::PrivateKey key = known_key();
  const auto commitment = [&](std::string_view message, Random& random) {
    const Bytes signature = sign(key, bytes_of(message), random);
    const Integer challenge = Integer::from_bytes(ByteView(signature).subspan(11, 16));
    const Integer& n = key.public_key().n();
    Integer x = powmod(Integer::from_bytes(ByteView(signature).last(64)), 2, n);
    for (std::size_t i = 0; i < fs::secret_count; ++i) {
      if ((challenge >> i).is_odd()) x = x * key.public_key().values()[i] % n;
    }
    return std::min(x, n - x);
  };
  StuckRandom stuck;
  EXPECT_EQ(commitment("a", stuck), commitment("a", stuck));
  EXPECT_NE(commitment("a", stuck), commitment("b", stuck));
  EXPECT_NE(commitment("a", system_random()), commitment("a", system_random()));
}

TEST(FiatShamir, NoChangedIdentificationIsAccepted) {
  const fs::PrivateKey key = known_key();
  ASSERT_TRUE(identify(key).both_accept);
  EXPECT_EQ(
      accepted_changes([&](const Conversation::Meddler& meddle) { return identify(key, meddle); }),
      0U);
}

TEST(FiatShamir, ZeroAndOutOfRangeNumbersAreNamed) {
  const fs::PrivateKey key = known_key();
  const auto error_with = [&](std::size_t turn, const Integer& number) {
    return identify(key,
                    [&](std::size_t now, Bytes& bytes) {
                      if (now == turn) end_with(bytes, number);
                    })
        .error;
  };
  const Integer& n = key.public_key().n();
  EXPECT_EQ(error_with(1, 0), "the commitment is zero");
  EXPECT_EQ(error_with(3, 0), "the response is zero");
  for (const Integer& number : {n / 2 + 1, n}) {
    EXPECT_EQ(error_with(1, number), "the commitment is out of range");
    EXPECT_EQ(error_with(3, number), "the response is out of range");
  }
}

TEST(FiatShamir, AReplayAWrongKeyAndAnOversizedMessageAreRefused) {
  const fs::PrivateKey key = known_key();
  const Conversation old = identify(key);
  const Conversation replay = identify(key, [&](std::size_t turn, Bytes& bytes) {
    if (turn % 2 == 1) bytes = old.turns[turn];
  });
  EXPECT_TRUE(contains(replay.error, "the response is wrong"));
  EXPECT_TRUE(
      contains(Conversation(*fs::verifier(key.public_key()), *fs::prover(other_key())).error,
               "different key"));
  EXPECT_TRUE(contains(identify(key, replacing(1, {0x12, 0, 1, 0, 1})).error, "limit of 64 KiB"));
  EXPECT_TRUE(contains(identify(key, replacing(2, old.turns[2])).error,
                       "not the one that the verifier pledged"));
}

TEST(FiatShamir, AProverAnswersOnlyOnce) {
  const fs::PrivateKey key = known_key();
  const auto prover = fs::prover(key);
  const Conversation talk(*fs::verifier(key.public_key()), *prover, replacing(4, {}));
  EXPECT_THROW(prover->receive(talk.turns[2]), InputError);
  EXPECT_EQ(prover->take_output(), (Bytes{0xff, 0, 0, 0, 1, 2}));
  EXPECT_THROW(prover->receive(talk.turns[4]), InputError);
  EXPECT_FALSE(prover->is_done());
}

TEST(FiatShamir, BadKeysAreNamed) {
  const fs::PrivateKey key = known_key();
  const Integer& n = key.public_key().n();
  const auto with_first_value = [&](const Integer& value) {
    std::vector values = key.public_key().values();
    values[0] = value;
    return fs::PublicKey(n, values, {.allow_weak = true});
  };
  EXPECT_TRUE(refuses([&] { return with_first_value(1); }, "between 1 and n/2"));
  EXPECT_TRUE(refuses([&] { return with_first_value(key.public_key().values()[1]); }, "repeated"));
  EXPECT_TRUE(refuses([&] { return fs::PrivateKey(with_first_value(4), key.secrets()); },
                      "does not match"));
  Integer no_square = 2;
  while (jacobi(no_square, n) != -1) ++no_square;
  EXPECT_TRUE(refuses([&] { with_first_value(no_square).check(); }, "can have no secret"));
  EXPECT_TRUE(refuses(
      Error::Code::weak_key, [&] { return fs::PublicKey(n, {}); }, "weak"));
  EXPECT_TRUE(refuses([] { return fs::PrivateKey::generate(16385); }, "limit of 16384"));

  const Bytes newer = unhex(replaced(known().at("pkcs8"), "02010104", "02010204"));
  EXPECT_TRUE(refuses([&] { return Key::parse(newer); }, "version other than 1"));
}

}  // namespace
}  // namespace totient::test
