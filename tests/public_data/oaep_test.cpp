// RSA Laboratories' OAEP vectors, and those of the pyca and BoringSSL projects.
#include "public_data/public_data.hpp"
#include "public_data/rsa_labs.hpp"
#include "support/streams.hpp"

namespace totient::test {
namespace {

namespace rsa = crypto::rsa;
using crypto::Hash;

using PublicOaep = WithPublicData<KernelTest>;
INSTANTIATE_TEST_SUITE_P(, PublicOaep, testing::ValuesIn(runnable(PublicOaep::all_kernels())),
                         PublicOaep::name_of);

TEST_P(PublicOaep, Sha1InBothDirections) {
  const std::vector<Record> cases = read_cases(folder() / "pkcs1/oaep-vect.txt");
  EXPECT_EQ(cases.size(), 60U);
  for (const Record& record : cases) {
    const rsa::PrivateKey key = key_of(record, engine());
    ScriptedRandom seed(record.bytes("Seed"));
    EXPECT_EQ(encrypt(key.public_key(), record.bytes("Message"), {Hash::sha1}, seed),
              record.bytes("Encryption"));
    EXPECT_EQ(hex(decrypt(key, record.bytes("Encryption"), {Hash::sha1})),
              hex(record.bytes("Message")));
  }
}

TEST_P(PublicOaep, Sha2WithSeparateHashes) {
  std::size_t count = 0;
  for (const auto& file : std::filesystem::directory_iterator(folder() / "pkcs1/oaep-custom")) {
    const std::string name = file.path().stem();  // oaep-MGF1HASH-HASH
    const std::size_t dash = name.rfind('-');
    const auto hash = [](const std::string& part) { return crypto::find_hash(part).value(); };
    const rsa::Oaep oaep{hash(name.substr(dash + 1)), hash(name.substr(5, dash - 5))};
    for (const Record& record : read_cases(file.path())) {
      EXPECT_EQ(hex(decrypt(key_of(record, engine()), record.bytes("Encryption"), oaep)),
                hex(record.bytes("Message")));
      ++count;
    }
  }
  EXPECT_EQ(count, 360U);
}

TEST_P(PublicOaep, WithALabel) {
  const Record record = read_records(folder() / "pkcs1/oaep-label.txt").at(0);
  const rsa::PrivateKey key = crypto::Key::parse(record.bytes("KEY"), {engine()}).rsa_private();
  const SecretBytes message = decrypt(key, record.bytes("Input"),
                                      {.hash = crypto::find_hash(record.at("OAEPDigest")).value(),
                                       .label = record.bytes("OAEPLabel")});
  EXPECT_EQ('"' + std::string(text_of(message)) + '"', record.at("Output"));
}

}  // namespace
}  // namespace totient::test
