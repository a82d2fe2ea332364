#include "support/errors.hpp"
#include "support/records.hpp"
#include "support/streams.hpp"

namespace totient::test {
namespace {

namespace rsa = crypto::rsa;
using crypto::Hash;
using rsa::SignaturePadding;

TEST(Signature, OneMadeInAnotherWayIsRefusedAndDescribed) {
  const rsa::PrivateKey key = own_rsa_key(2049);
  const std::vector<rsa::Signing> ways{{SignaturePadding::pss, Hash::sha256, Hash::sha256},
                                       {SignaturePadding::pss, Hash::sha512, Hash::sha512, 0},
                                       {SignaturePadding::pss, Hash::sha256, Hash::sha1, 257 - 35},
                                       {SignaturePadding::pkcs1, Hash::sha256},
                                       {SignaturePadding::pkcs1, Hash::sha512_256}};
  for (const rsa::Signing& made : ways) {
    const Bytes signature = sign(key, bytes_of("text"), made);
    for (const rsa::Signing& asked : ways) {
      StringSource message("text", 1);
      const auto check = [&] { verify(key.public_key(), message, signature, asked); };
      if (&made == &asked) {
        EXPECT_NO_THROW(check());
      } else if (made.mgf1_hash == made.hash || !made.mgf1_hash || asked.hash == made.hash) {
        EXPECT_TRUE(refuses<rsa::OtherSigning>(check, describe(made)));
      }
      EXPECT_TRUE(refuses([&] { verify(key.public_key(), bytes_of("next"), signature, asked); },
                          "not valid"));
    }
  }
}

TEST(Signature, ARefusalSaysWhetherTheContentsChanged) {
  const rsa::PrivateKey key = own_rsa_key(1024);
  const Bytes signature = sign(key, bytes_of("text"));
  StringSource message("next", 1);
  try {
    verify(key.public_key(), message, signature);
    ADD_FAILURE() << "it was accepted";
  } catch (const InputError& error) {
    EXPECT_EQ(error.code(), Error::Code::bad_signature);
    EXPECT_TRUE(contains(error.hint(), "for other contents"));
  }
}

// Each changed block is signed with the real key, so only the check of its padding can refuse it.
TEST(Signature, EveryByteOfTheBlockIsChecked) {
  const rsa::PrivateKey key = own_rsa_key(1024);
  for (const SignaturePadding padding : {SignaturePadding::pss, SignaturePadding::pkcs1}) {
    const Bytes good = key.public_key().raw_public(sign(key, bytes_of("text"), {padding}));
    for (std::size_t at = 0; at < good.size(); ++at) {
      Bytes block = good;
      block[at] ^= 1U;
      EXPECT_THROW(verify(key.public_key(), bytes_of("text"), key.raw_private(block), {padding}),
                   InputError)
          << at;
    }
  }
}

TEST(Signature, WhatDoesNotFitIsNamed) {
  const rsa::PrivateKey key = own_rsa_key(1024);
  EXPECT_TRUE(
      refuses([&] { return sign(key, bytes_of(""), {.hash = Hash::sha512}); }, "too small"));
  EXPECT_TRUE(refuses([&] { return sign(key, bytes_of(""), {.salt_size = ~std::size_t{0}}); },
                      "too small"));
  EXPECT_TRUE(refuses([&] { verify(key.public_key(), bytes_of(""), Bytes(127)); }, "takes 128"));
  EXPECT_THROW(verify(key.public_key(), bytes_of(""), Bytes(128, 0xff)), InputError);
  EXPECT_THROW(sign_digest(key, Bytes(31)), std::invalid_argument);
}

}  // namespace
}  // namespace totient::test
