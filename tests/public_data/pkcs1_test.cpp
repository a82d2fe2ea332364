// Signatures and PKCS#1 v1.5 encryption: the vectors of RSA Laboratories, NIST's CAVP and OpenSSL.
#include "public_data/public_data.hpp"
#include "public_data/rsa_labs.hpp"
#include "support/errors.hpp"
#include "support/streams.hpp"

namespace totient::test {
namespace {

namespace rsa = crypto::rsa;
using crypto::Hash;
using rsa::SignaturePadding;

class PublicPkcs1 : public WithPublicData<KernelTest> {
 protected:
  /// Each case, with the fields of the key above it.
  static std::vector<Record> nist_cases(const std::string& name) {
    std::vector<Record> cases;
    Record current;
    for (const Record& part : read_records(folder() / "nist-rsa" / name)) {
      for (const auto& [field, value] : part) current[field] = value;
      if (part.contains("S")) cases.push_back(current);
    }
    return cases;
  }

  static rsa::PublicKey public_key(const Record& record) {
    return {record.number("n"), record.number("e"), {engine(), true}};
  }

  static Hash hash_of(const Record& record) {
    return crypto::find_hash(record.at("SHAAlg")).value();
  }

  static void expect_signature(const rsa::PrivateKey& key, ByteView message,
                               const rsa::Signing& signing, ByteView salt, const Bytes& expected) {
    ScriptedRandom random(salt);
    EXPECT_EQ(sign(key, message, {signing.padding, signing.hash, {}, salt.size()}, random),
              expected);
    EXPECT_NO_THROW(verify(key.public_key(), message, expected, signing));
  }

  static bool verifies(const Record& record, SignaturePadding padding) {
    try {
      verify(public_key(record), record.bytes("Msg"), record.bytes("S"),
             {padding, hash_of(record)});
      return true;
    } catch (const InputError&) {
      return false;
    }
  }
};
INSTANTIATE_TEST_SUITE_P(, PublicPkcs1, testing::ValuesIn(runnable(PublicPkcs1::library_kernels())),
                         PublicPkcs1::name_of);

TEST_P(PublicPkcs1, EncryptionInBothDirections) {
  const std::vector<Record> cases = read_cases(folder() / "pkcs1/pkcs1v15crypt-vectors.txt");
  EXPECT_EQ(cases.size(), 300U);
  for (const Record& record : cases) {
    const rsa::PrivateKey key = key_of(record, engine());
    ScriptedRandom padding(record.bytes("Seed"));
    EXPECT_EQ(encrypt_pkcs1(key.public_key(), record.bytes("Message"), padding),
              record.bytes("Encryption"));
    EXPECT_EQ(hex(decrypt_pkcs1(key, record.bytes("Encryption"))), hex(record.bytes("Message")));
  }
}

TEST_P(PublicPkcs1, SignaturesInBothDirections) {
  for (const auto& [name, padding, count] :
       {std::tuple("pkcs1v15sign-vectors.txt", SignaturePadding::pkcs1, 300U),
        std::tuple("pss-vect.txt", SignaturePadding::pss, 60U)}) {
    std::vector<Record> cases = read_cases(folder() / "pkcs1" / name, "Signature");
    EXPECT_EQ(cases.size(), count);
    for (Record& record : cases) {
      expect_signature(key_of(record, engine()), record.bytes("Message to be signed"),
                       {padding, Hash::sha1}, unhex(record["Salt"]), record.bytes("Signature"));
    }
  }
}

// These keys come without their primes.
TEST_P(PublicPkcs1, NistSigning) {
  for (const auto& [name, padding] : {std::pair("SigGen15_186-2.txt", SignaturePadding::pkcs1),
                                      std::pair("SigGenPSS_186-2.txt", SignaturePadding::pss)}) {
    std::vector<Record> cases = nist_cases(name);
    EXPECT_EQ(cases.size(), 250U);
    std::optional<rsa::PrivateKey> key;
    for (Record& record : cases) {
      if (!key || key->public_key() != public_key(record))
        key = rsa::PrivateKey::from_exponent(public_key(record), record.secret("d"));
      expect_signature(*key, record.bytes("Msg"), {padding, hash_of(record)},
                       unhex(record["SaltVal"]), record.bytes("S"));
    }
  }
}

TEST_P(PublicPkcs1, NistVerifying) {
  for (const auto& [name, padding] : {std::pair("SigVer15_186-3.rsp", SignaturePadding::pkcs1),
                                      std::pair("SigVerPSS_186-3.rsp", SignaturePadding::pss)}) {
    const std::vector<Record> cases = nist_cases(name);
    EXPECT_EQ(cases.size(), 450U);
    for (const Record& record : cases)
      EXPECT_EQ(verifies(record, padding), record.at("Result") == "P") << record.at("Msg");
  }
}

// OpenSSL takes a ciphertext that has lost its leading zeros, which RFC 8017 forbids.
TEST_P(PublicPkcs1, ImplicitRejection) {
  std::map<std::string, std::string> keys;
  int whole = 0;
  int cut = 0;
  for (Record& record : read_records(folder() / "rsa-implicit-rejection/evppkey_rsa_common.txt")) {
    if (record.contains("PEM")) keys[record["PrivateKey"]] = record.at("PEM");
    const std::string name = record["Decrypt"];
    if (name != "RSA-2048-2" && name != "RSA-2049" && name != "RSA-3072") continue;
    const rsa::PrivateKey key =
        crypto::Key::parse(bytes_of(keys.at(name)), {engine()}).rsa_private();
    Bytes input = record.bytes("Input");
    const bool is_cut = input.size() < key.public_key().size();
    ++(is_cut ? cut : whole);
    EXPECT_EQ(is_cut,
              static_cast<bool>(refuses([&] { return decrypt_pkcs1(key, input); }, "takes")));
    input.insert(input.begin(), key.public_key().size() - input.size(), 0);
    const std::string output = record["Output"];
    EXPECT_EQ(
        hex(decrypt_pkcs1(key, input)),
        output.starts_with('"') ? hex(bytes_of(output.substr(1, output.size() - 2))) : output);
  }
  EXPECT_EQ(std::pair(whole, cut), std::pair(41, 8));
}

}  // namespace
}  // namespace totient::test
