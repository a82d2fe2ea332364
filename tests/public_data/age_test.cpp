// The age test kit from C2SP's CCTV.
#include <zlib.h>

#include "envelopes/age/format_error.hpp"
#include "public_data/public_data.hpp"
#include "support/shell.hpp"
#include "support/streams.hpp"
#include "symmetric/hashes.hpp"
#include "totient/crypto/age.hpp"

namespace totient::test {
namespace {

namespace age = crypto::age;

std::string inflated(const std::string& compressed) {
  Bytes out(32 << 20);
  uLongf size = out.size();
  EXPECT_EQ(uncompress(out.data(), &size, bytes_of(compressed).data(), compressed.size()), Z_OK);
  return std::string(text_of(out).substr(0, size));
}

struct KitCase {
  explicit KitCase(const std::filesystem::path& path) {
    const std::string contents = read_file(path);
    const std::size_t gap = contents.find("\n\n");
    for (const std::string& line : lines_of(contents.substr(0, gap))) {
      const std::string name = line.substr(0, line.find(':'));
      fields[name] = line.substr(name.size() + 2);
      if (name == "identity") identities += fields[name] + '\n';
    }
    file = contents.substr(gap + 2);
    if (fields.contains("compressed")) file = inflated(file);
    // The two empty files come with neither.
    if (identities.empty() && !fields.contains("passphrase")) identities = released("age.key");
  }

  Record fields;
  std::string identities;
  std::string file;
};

// In the words of the kit's "expect" field, which tell more than the command's status does.
std::string outcome_in_library(const KitCase& test) try {
  age::Identities identities;
  if (!test.identities.empty()) {
    const age::KeyRing ring = age::KeyRing::read(bytes_of(test.identities));
    for (const age::KeyPair& key : ring.curve_keys) identities.push_back(key.identity);
  }
  if (test.fields.contains("passphrase")) {
    identities.push_back(age::passphrase_identity(
        [&word = test.fields.at("passphrase")] { return SecretBytes(word.begin(), word.end()); }));
  }
  StringSource source(test.file);
  StringSink plaintext;
  age::decrypt_with(identities, source, plaintext);
  return "success";
} catch (const age::FormatError& error) {
  const std::map<age::Stage, std::string> names{{age::Stage::armor, "armor"},
                                                {age::Stage::header, "header"},
                                                {age::Stage::header_mac, "HMAC"},
                                                {age::Stage::payload, "payload"}};
  return names.at(error.stage()) + " failure";
} catch (const InputError& error) {
  if (error.code() != Error::Code::no_matching_key && error.code() != Error::Code::wrong_passphrase)
    throw;
  return "no match";
}

Outcome outcome_of_command(const KitCase& test) {
  const Shell shell;
  std::string command = "totient decrypt file";
  shell.write("file", test.file);
  if (!test.identities.empty()) {
    shell.write("identities", test.identities);
    command += " -i identities";
  }
  if (test.fields.contains("passphrase")) {
    shell.write("passphrase", test.fields.at("passphrase"));
    command += " --passphrase-file passphrase";
  }
  return shell.run(command);
}

using PublicAge = WithPublicData<testing::Test>;

TEST_F(PublicAge, TestKit) {
  std::size_t count = 0;
  for (const auto& entry : std::filesystem::directory_iterator(folder() / "age")) {
    SCOPED_TRACE(entry.path().filename().string());
    const KitCase test(entry.path());
    EXPECT_EQ(outcome_in_library(test), test.fields.at("expect"));
    const Outcome outcome = outcome_of_command(test);
    EXPECT_EQ(outcome.status, test.fields.at("expect") == "success" ? 0 : 1) << outcome.err;
    if (test.fields.contains("payload")) {
      EXPECT_EQ(hex(crypto::digest(crypto::Hash::sha256, {bytes_of(outcome.out)})),
                test.fields.at("payload"));
    } else {
      EXPECT_EQ(outcome.out, "");
    }
    ++count;
  }
  EXPECT_EQ(count, 124U);
}

}  // namespace
}  // namespace totient::test
