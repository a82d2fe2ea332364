// The age test kit from C2SP's CCTV. No case has an ssh-rsa stanza, so the file key is taken from
// the case itself; everything after unwrapping runs as it does for a user.
#include <zlib.h>

#include "envelopes/age/file.hpp"
#include "envelopes/age/format_error.hpp"
#include "public_data/public_data.hpp"
#include "support/streams.hpp"
#include "symmetric/hashes.hpp"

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
      fields[line.substr(0, line.find(':'))] = line.substr(line.find(':') + 2);
    }
    file = contents.substr(gap + 2);
    if (fields.contains("compressed")) file = inflated(file);
  }

  Record fields;
  std::string file;
};

// In the words of the kit's "expect" field.
std::string outcome(const KitCase& test, StringSink& plaintext) {
  const Bytes key = test.fields.bytes("file key");
  StringSource source(test.file);
  try {
    if (test.fields.at("expect") == "no match") {
      age::decrypt(std::vector{own_rsa_key(2048)}, source, plaintext);
    } else {
      age::read_file([&](auto) { return SecretBytes(key.begin(), key.end()); }, source, plaintext);
    }
    return "success";
  } catch (const crypto::NoMatchingKey&) {
    return "no match";
  } catch (const age::FormatError& error) {
    const std::map<age::Stage, std::string> names{{age::Stage::armor, "armor"},
                                                  {age::Stage::header, "header"},
                                                  {age::Stage::header_mac, "HMAC"},
                                                  {age::Stage::payload, "payload"}};
    return names.at(error.stage()) + " failure";
  }
}

using PublicAge = WithPublicData<testing::Test>;

TEST_F(PublicAge, TestKit) {
  std::size_t count = 0;
  for (const auto& entry : std::filesystem::directory_iterator(folder() / "age")) {
    const std::string name = entry.path().filename();
    const KitCase test(entry.path());
    // These failures lie inside stanza types that totient skips.
    if ((name.starts_with("x25519") || name.starts_with("scrypt")) &&
        test.fields.at("expect") == "header failure") {
      continue;
    }
    StringSink plaintext;
    EXPECT_EQ(outcome(test, plaintext), test.fields.at("expect")) << name;
    if (test.fields.contains("payload")) {
      EXPECT_EQ(hex(crypto::digest(crypto::Hash::sha256, {bytes_of(plaintext.data)})),
                test.fields.at("payload"))
          << name;
    }
    ++count;
  }
  EXPECT_EQ(count, 96U);
}

}  // namespace
}  // namespace totient::test
