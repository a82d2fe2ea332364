// The conveniences of the public interface: streams, hashing, verdicts and error codes.
#include <gtest/gtest.h>

#include <fstream>
#include <sstream>

#include "support/errors.hpp"
#include "support/key_forms.hpp"
#include "support/records.hpp"
#include "support/seeded_random.hpp"
#include "totient/big/number_theory.hpp"
#include "totient/crypto/age.hpp"
#include "totient/crypto/cms.hpp"
#include "totient/crypto/hasher.hpp"
#include "totient/crypto/stream_adapters.hpp"

namespace totient::test {
namespace {

namespace rsa = crypto::rsa;
using crypto::Hash;
using crypto::Key;
using crypto::MemorySink;
using crypto::MemorySource;

SecretBytes digest_of(Hash hash, ByteView message) {
  MemorySource source(message);
  return digest(hash, source);
}

TEST(StreamAdapters, CarryAFileThroughMemoryAndIostreams) {
  const rsa::PrivateKey key = own_rsa_key(2048);
  for (const std::size_t size : {0U, 1U, 65536U, 200'001U}) {
    const Bytes plaintext = SeededRandom().bytes(size);
    std::stringstream file;
    file.exceptions(std::ios::failbit | std::ios::badbit);
    MemorySource source(plaintext);
    crypto::OstreamSink out(file);
    crypto::age::encrypt({&key.public_key(), 1}, source, out);
    crypto::IstreamSource in(file);
    MemorySink opened;
    crypto::age::decrypt({&key, 1}, in, opened);
    EXPECT_TRUE(text_of(opened.bytes()) == text_of(plaintext)) << size;
  }
}

TEST(StreamAdapters, AStreamThatFailsIsNoEnd) {
  for (const char* path : {"/no/such/file", "/"}) {
    std::ifstream file(path);
    crypto::IstreamSource source(file);
    EXPECT_TRUE(refuses<Error>([&] { return digest(Hash::sha256, source); }, "cannot be read"));
  }
  std::ofstream full("/dev/full");
  EXPECT_TRUE(
      refuses<Error>([&] { crypto::OstreamSink(full).write(bytes_of("a")); }, "cannot be written"));
}

TEST(Hasher, TakesPiecesAndStartsAfresh) {
  crypto::Hasher hasher(Hash::sha256);
  for (int round = 0; round < 2; ++round) {
    for (const char* piece : {"a", "", "bc"}) hasher.write(bytes_of(piece));
    EXPECT_EQ(hex(hasher.finish()),
              "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
  }
  for (const auto& [hash, size] : {std::pair(Hash::sha1, 20U), std::pair(Hash::sha384, 48U),
                                   std::pair(Hash::sha512_224, 28U)}) {
    EXPECT_EQ(digest_size(hash), size);
    EXPECT_EQ(crypto::Hasher(hash).finish().size(), size);
  }
}

TEST(Verdicts, AreYesOnlyForTheWayThatWasAskedFor) {
  const rsa::PrivateKey key = own_rsa_key(2048);
  const rsa::PublicKey& half = key.public_key();
  const ByteView message = bytes_of("a promise");
  const std::vector<rsa::Signing> ways{{rsa::SignaturePadding::pss, Hash::sha256, Hash::sha256, 32},
                                       {rsa::SignaturePadding::pss, Hash::sha256, Hash::sha256, 7},
                                       {rsa::SignaturePadding::pss, Hash::sha256, Hash::sha384, 32},
                                       {rsa::SignaturePadding::pkcs1, Hash::sha256, Hash::sha256},
                                       {rsa::SignaturePadding::pkcs1, Hash::sha512, Hash::sha512}};
  for (const rsa::Signing& made : ways) {
    const Bytes signature = sign(key, message, made);
    EXPECT_EQ(describe(find_signing(half, message, signature).value()), describe(made));
    EXPECT_FALSE(find_signing(half, bytes_of("another"), signature));
    EXPECT_FALSE(verifies(half, bytes_of("another"), signature, made));
    for (const rsa::Signing& asked : ways) {
      MemorySource source(message);
      EXPECT_EQ(verifies(half, message, signature, asked), &asked == &made);
      EXPECT_EQ(verifies(half, source, signature, asked), &asked == &made);
      EXPECT_EQ(verifies_digest(half, digest_of(*asked.hash, message), signature, asked),
                &asked == &made);
    }
  }
}

TEST(Verdicts, AreNoForWhatIsMalformedOrNotAllowed) {
  const rsa::PrivateKey key = own_rsa_key(2048);
  const rsa::PublicKey& half = key.public_key();
  const ByteView message = bytes_of("a promise");
  for (const Bytes& junk : {Bytes(), Bytes(255, 1), Bytes(256, 0), Bytes(256, 0xff), Bytes(257)}) {
    EXPECT_FALSE(verifies(half, message, junk));
    EXPECT_FALSE(find_signing(half, message, junk));
  }
  const rsa::Signing pkcs1{rsa::SignaturePadding::pkcs1};
  const Bytes signature = sign(key, message, pkcs1);
  EXPECT_FALSE(
      verifies({half.n(), half.e(), {}, {.is_pss_only = true}}, message, signature, pkcs1));
  EXPECT_FALSE(verifies(half.restricted_to({}), message, signature, pkcs1));
  const SecretBytes hash = digest_of(Hash::sha256, message);
  EXPECT_TRUE(verifies_digest(half, hash, signature, pkcs1));
  EXPECT_FALSE(verifies_digest(half, hash, signature));
  EXPECT_TRUE(refuses<std::invalid_argument>(
      [&] { return verifies_digest(half, message, signature); }, "size"));

  const auto prover = crypto::fs::PrivateKey::generate(512, {.allow_weak = true});
  const Bytes proof = sign(prover, message);
  EXPECT_TRUE(verifies(prover.public_key(), message, proof));
  EXPECT_FALSE(verifies(prover.public_key(), bytes_of("another"), proof));
  EXPECT_FALSE(verifies(prover.public_key(), message, signature));
}

TEST(ErrorCodes, TellTheCausesApart) {
  using Code = Error::Code;
  const rsa::PrivateKey key = own_rsa_key(2048);
  const rsa::PublicKey& half = key.public_key();
  const std::string pem = text_form(Key(half), crypto::KeyFormat::spki);
  const std::string weak = text_form(Key(own_rsa_key(1024)), crypto::KeyFormat::spki);
  const SecretBytes locked = Key(key).encode_protected(bytes_of("word"));
  const ByteView message = bytes_of("text");
  const auto parse = [](const std::string& file) { return [file] { Key::parse(bytes_of(file)); }; };
  const auto open = [&](const rsa::PrivateKey& with, std::size_t lost) {
    return [&half, message, with, lost] {
      MemorySource source(message);
      MemorySink sealed;
      crypto::age::encrypt({&half, 1}, source, sealed);
      MemorySource file(ByteView(sealed.bytes()).first(sealed.bytes().size() - lost));
      MemorySink opened;
      crypto::age::decrypt({&with, 1}, file, opened);
    };
  };
  for (const auto& [code, action] : std::vector<std::pair<Code, std::function<void()>>>{
           {Code::invalid_value, [] { big::invmod(2, 4); }},
           {Code::damaged, parse(pem.substr(0, 200))},
           {Code::damaged, parse(pem + pem.substr(0, 200))},
           {Code::damaged, open(key, 200)},
           {Code::past_limit, parse(std::string(crypto::max_key_file_size + 1, ' '))},
           {Code::unsupported, parse(ssh_line_of_type("ecdsa-sha2-nistp256"))},
           {Code::wrong_kind, [&] { static_cast<void>(Key(half).rsa_private()); }},
           {Code::ambiguous, parse(pem + text_form(numbered_key(1), crypto::KeyFormat::spki))},
           {Code::weak_key, parse(pem + weak)},
           {Code::invalid_key, [] { numbered_key(1).check(); }},
           {Code::passphrase_needed, [&] { Key::parse(locked); }},
           {Code::wrong_passphrase,
            [&] { Key::parse(locked, {}, [] { return SecretBytes(4, 1); }); }},
           {Code::no_matching_key, open(own_rsa_key(3072), 0)},
           {Code::decryption_failed, open(key, 1)},
           {Code::decryption_failed, [&] { rsa::decrypt(key, Bytes(256, 1)); }},
           {Code::bad_signature, [&] { verify(half, bytes_of("other"), sign(key, message)); }},
           {Code::bad_signature, [&] { verify(half, message, Bytes(255)); }},
           {Code::other_signing,
            [&] { verify(half, message, sign(key, message, {rsa::SignaturePadding::pkcs1})); }}}) {
    try {
      action();
      ADD_FAILURE() << "code " << static_cast<int>(code) << " was not thrown";
    } catch (const InputError& error) {
      EXPECT_EQ(error.code(), code) << error.what();
    }
  }
  EXPECT_EQ(ArithmeticFault("a").code(), Code::arithmetic_fault);
}

}  // namespace
}  // namespace totient::test
