// What a forger can learn by changing a CMS file and seeing whether it opens.
#include "envelopes/cms/content_key.hpp"
#include "support/cms_parts.hpp"
#include "support/errors.hpp"
#include "support/records.hpp"
#include "support/seeded_random.hpp"
#include "support/streams.hpp"
#include "symmetric/hashes.hpp"
#include "totient/crypto/cms.hpp"

namespace totient::test {
namespace {

namespace cms = crypto::cms;
using crypto::BlockCipher;

class CmsForgery : public testing::Test {
 protected:
  static std::optional<std::string> opened(const cms::Keys& keys, const std::string& file) try {
    StringSource source(file);
    StringSink sink;
    static_cast<void>(cms::decrypt(keys, source, sink, {}, cms::Integrity::none));
    return sink.data;
  } catch (const InputError&) {
    return std::nullopt;
  }

  static std::string sealed(const cms::Keys& keys, const std::string& plaintext) {
    StringSource source(plaintext);
    StringSink sink;
    cms::encrypt(keys, source, sink);
    return sink.data;
  }

  // The key stream, if the guess is right, decrypts to the counter. The IV turns that into padding.
  static std::string relabelled(const std::string& file, BlockCipher cipher,
                                std::string_view guess) {
    const GcmParts parts(file);
    Bytes iv = parts.nonce;
    iv.insert(iv.end(), {0, 0, 0, 2});
    Bytes block(16);
    for (std::size_t i = 0; i < block.size(); ++i) {
      block[i] = parts.ciphertext[i] ^ bytes_of(guess)[i];
      iv[i] ^= 16U;
    }
    iv.resize(block_size(cipher));
    return cbc_file(parts.recipients, {cipher, iv}, block);
  }

  [[nodiscard]] int ivs_that_open(const Bytes& block) const {
    int count = 0;
    for (unsigned last = 0; last < 256; ++last) {
      Bytes iv(16);
      iv.back() = static_cast<std::uint8_t>(last);
      const std::string file =
          cbc_file(set_of({pkcs1_recipient(block)}), {BlockCipher::aes128, iv}, Bytes(16, 5));
      count += opened(alice, file) ? 1 : 0;
    }
    return count;
  }

  const crypto::rsa::PrivateKey key = own_rsa_key(1024);
  const cms::Keys alice{{crypto::Key(key)}};
  const std::string text = "attack at dawn!!";
};

TEST_F(CmsForgery, AGcmFileRelabelledAsCbcIsRefusedWhateverTheGuess) {
  for (const auto& [keys, cipher] : std::vector<std::pair<cms::Keys, BlockCipher>>{
           {alice, BlockCipher::aes256},
           {{.secret = SecretBytes(32, 7)}, BlockCipher::aes256},
           {{.secret = SecretBytes(24, 7)}, BlockCipher::aes192},
           {{.secret = SecretBytes(24, 7)}, BlockCipher::triple_des}}) {
    for (const std::string& guess : {text, std::string(16, 'x')}) {
      StringSource source(relabelled(sealed(keys, text), cipher, guess));
      StringSink sink;
      const cms::Keys& own = keys;
      EXPECT_TRUE(refuses([&] { return cms::decrypt(own, source, sink, {}, cms::Integrity::none); },
                          "totient encrypted it with GCM"));
    }
  }
}

// This shows that the forgery above is a real one, and that the manual's caveat is needed.
TEST_F(CmsForgery, AKeyOf16BytesCannotBeGuardedSo) {
  const cms::Keys keys{.secret = SecretBytes(16, 7)};
  EXPECT_EQ(opened(keys, relabelled(sealed(keys, text), BlockCipher::aes128, text)), "");
}

TEST_F(CmsForgery, TheMarkIsALabelledHashOfTheRest) {
  for (const std::size_t size : {24U, 32U}) {
    CountingRandom random(1);
    const SecretBytes made = cms::new_content_key(size, random);
    const Bytes rest(size - 8, 1);
    const SecretBytes hash =
        crypto::digest(crypto::Hash::sha256, {bytes_of("totient-cms 1 GCM content key"), rest});
    EXPECT_EQ(hex(made), hex(rest) + hex(hash).substr(0, 16));
  }
}

TEST_F(CmsForgery, AMarkedKeyUnderPkcs1DoesNotOpenCbcEither) {
  SeededRandom random;
  const SecretBytes marked = cms::new_content_key(32, random);
  const crypto::der::CbcAlgorithm cbc{BlockCipher::aes256, Bytes(16)};
  const SecretBytes recipients = set_of({pkcs1_recipient(encrypt_pkcs1(key.public_key(), marked))});
  EXPECT_EQ(opened(alice, cbc_file(recipients, cbc,
                                   encrypt_cbc(cbc.cipher, marked, cbc.iv, bytes_of(text)))),
            std::nullopt);
  EXPECT_EQ(opened(alice, gcm_file(recipients, marked, text)), text);
}

TEST_F(CmsForgery, AContentKeyIsNoLongerThanTheSecretThatWrapsIt) {
  for (const std::size_t size : {16U, 24U, 32U}) {
    const cms::Keys keys{alice.rsa, SecretBytes(size, 7)};
    const std::string file = sealed(keys, text);
    EXPECT_EQ(GcmParts(file).cipher, "AES-" + std::to_string(8 * size) + "-GCM");
    EXPECT_EQ(opened(alice, file), text);
    EXPECT_EQ(opened({.secret = keys.secret}, file), text);
  }
}

TEST_F(CmsForgery, SomeIvOpensAFileWhetherOrNotItsRsaPaddingIsRight) {
  SeededRandom random;
  for (const Bytes& block : {encrypt_pkcs1(key.public_key(), Bytes(16, 2), random),
                             encrypt_pkcs1(key.public_key(), Bytes(17, 2), random),
                             key.public_key().raw_public(Bytes(128, 2))}) {
    EXPECT_EQ(ivs_that_open(block), 1);
  }
}

TEST_F(CmsForgery, WhatStandsInForABadBlockIsWhatRsaDecryptGives) {
  SeededRandom random;
  Bytes block(128);
  SecretBytes stand_in;
  while (stand_in.size() != 16) {
    random.fill(ByteSpan(block).subspan(1));
    stand_in = decrypt_pkcs1(key, block);
  }
  const crypto::der::CbcAlgorithm cbc{BlockCipher::aes128, Bytes(16)};
  EXPECT_EQ(opened(alice, cbc_file(set_of({pkcs1_recipient(block)}), cbc,
                                   encrypt_cbc(cbc.cipher, stand_in, cbc.iv, bytes_of(text)))),
            text);
}

// Under every IV the right key passes, and under one of them so does the other recipient's.
TEST_F(CmsForgery, AnotherRecipientThatPassesByChanceDoesNotWin) {
  SeededRandom random;
  const Bytes content_key(16, 2);
  const SecretBytes own = pkcs1_recipient(encrypt_pkcs1(key.public_key(), content_key, random));
  const SecretBytes other = pkcs1_recipient(key.public_key().raw_public(Bytes(128, 2)));
  const std::string short_text = text.substr(0, 15);
  int by_chance = 0;
  for (int attempt = 0; attempt < 4000 && by_chance == 0; ++attempt) {
    const crypto::der::CbcAlgorithm cbc{BlockCipher::aes128, random.bytes(16)};
    const SecretBytes content = encrypt_cbc(cbc.cipher, content_key, cbc.iv, bytes_of(short_text));
    if (!opened(alice, cbc_file(set_of({other}), cbc, content))) continue;
    ++by_chance;
    EXPECT_EQ(opened(alice, cbc_file(set_of({other, own, other}), cbc, content)), short_text);
  }
  EXPECT_EQ(by_chance, 1);
}

}  // namespace
}  // namespace totient::test
