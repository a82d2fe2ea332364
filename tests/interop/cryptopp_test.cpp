// Keys, blocks and signatures cross to Crypto++ and back.
#include <cryptopp/osrng.h>
#include <cryptopp/pssr.h>
#include <cryptopp/rsa.h>
#include <cryptopp/sha.h>
#include <gtest/gtest.h>

#include "support/records.hpp"

namespace totient::test {
namespace {

namespace rsa = crypto::rsa;
using crypto::Key;

template <class TheirKey>
Key from_theirs(const TheirKey& key) {
  std::string der;
  CryptoPP::StringSink sink(der);
  key.Save(sink);
  return Key::parse(bytes_of(der));
}

template <class TheirKey>
TheirKey to_theirs(const Key& key, crypto::KeyFormat format) {
  const SecretBytes der = key.encode(format, crypto::KeyEncoding::der);
  CryptoPP::ByteQueue store;
  store.Put(der.data(), der.size());
  TheirKey theirs;
  theirs.Load(store);
  return theirs;
}

class CryptoPlusPlus : public testing::Test {
 protected:
  template <class Scheme, class Encrypt, class Decrypt>
  void expect_blocks_cross(Encrypt encrypt, Decrypt decrypt) {
    Bytes block(256);
    typename Scheme::Encryptor(their_public)
        .Encrypt(random, message.data(), message.size(), block.data());
    EXPECT_EQ(hex(decrypt(block)), hex(message));
    block = encrypt();
    Bytes opened(256);
    opened.resize(typename Scheme::Decryptor(their_private)
                      .Decrypt(random, block.data(), block.size(), opened.data())
                      .messageLength);
    EXPECT_EQ(opened, message);
  }

  template <class Scheme>
  void expect_signatures_cross(const rsa::PrivateKey& key, const rsa::Signing& signing) {
    Bytes signature(256);
    typename Scheme::Signer(their_private)
        .SignMessage(random, message.data(), message.size(), signature.data());
    EXPECT_NO_THROW(verify(key.public_key(), message, signature, signing));
    signature = sign(key, message, signing);
    EXPECT_TRUE(
        typename Scheme::Verifier(their_public)
            .VerifyMessage(message.data(), message.size(), signature.data(), signature.size()));
  }

  void expect_all_to_cross(const rsa::PrivateKey& key) {
    using CryptoPP::SHA256;
    expect_blocks_cross<CryptoPP::RSAES<CryptoPP::OAEP<SHA256>>>(
        [&] { return encrypt(key.public_key(), message); },
        [&](ByteView block) { return decrypt(key, block); });
    expect_blocks_cross<CryptoPP::RSAES<CryptoPP::PKCS1v15>>(
        [&] { return encrypt_pkcs1(key.public_key(), message); },
        [&](ByteView block) { return decrypt_pkcs1(key, block); });
    expect_signatures_cross<CryptoPP::RSASS<CryptoPP::PSS, SHA256>>(key, {});
    expect_signatures_cross<CryptoPP::RSASS<CryptoPP::PKCS1v15, SHA256>>(
        key, {rsa::SignaturePadding::pkcs1});
  }

  CryptoPP::AutoSeededRandomPool random;
  CryptoPP::RSA::PrivateKey their_private;
  CryptoPP::RSA::PublicKey their_public;
  const Bytes message{0, 1, 2, 0};
};

TEST_F(CryptoPlusPlus, UnderOurKey) {
  const Key key(rsa::PrivateKey::generate(2048));
  their_private = to_theirs<CryptoPP::RSA::PrivateKey>(key, crypto::KeyFormat::pkcs8);
  their_public = to_theirs<CryptoPP::RSA::PublicKey>(key, crypto::KeyFormat::spki);
  EXPECT_TRUE(their_private.Validate(random, 3));
  expect_all_to_cross(key.rsa_private());
}

TEST_F(CryptoPlusPlus, UnderItsKey) {
  their_private.GenerateRandomWithKeySize(random, 2048);
  their_public.Initialize(their_private.GetModulus(), their_private.GetPublicExponent());
  const Key key = from_theirs(their_private);
  EXPECT_NO_THROW(key.check());
  EXPECT_EQ(from_theirs(their_public).fingerprint(), key.fingerprint());
  expect_all_to_cross(key.rsa_private());
}

}  // namespace
}  // namespace totient::test
