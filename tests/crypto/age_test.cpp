#include "totient/crypto/age.hpp"

#include <gtest/gtest.h>

#include <sstream>

#include "envelopes/age/header.hpp"
#include "envelopes/age/payload.hpp"
#include "support/as_saved.hpp"
#include "support/errors.hpp"
#include "support/records.hpp"
#include "support/seeded_random.hpp"
#include "support/streams.hpp"
#include "support/team.hpp"
#include "symmetric/hashes.hpp"

namespace totient::test {
namespace {

namespace age = crypto::age;
namespace rsa = crypto::rsa;
using crypto::Armor;

constexpr std::size_t chunk = 65536;
constexpr std::size_t sealed_chunk = chunk + 16;

std::string pattern(std::size_t size) {
  std::string text(size, 0);
  for (std::size_t i = 0; i < size; ++i) text[i] = static_cast<char>(i % 251);
  return text;
}

std::string encrypt(const std::vector<rsa::PublicKey>& keys, const std::string& plaintext,
                    Armor armor = Armor::off, Random& random = system_random()) {
  StringSource source(plaintext, 5000);
  StringSink sink;
  age::encrypt(keys, source, sink, armor, random);
  return sink.data;
}

std::string decrypt(const std::vector<rsa::PrivateKey>& keys, const std::string& file,
                    std::size_t step = 1 << 20) {
  StringSource source(file, step);
  StringSink sink;
  age::decrypt(keys, source, sink);
  return sink.data;
}

class Age : public testing::Test {
 protected:
  [[nodiscard]] std::string sealed(const std::string& plaintext, Armor armor = Armor::off) const {
    return encrypt({key.public_key()}, plaintext, armor);
  }
  [[nodiscard]] testing::AssertionResult is_refused(const std::string& file,
                                                    std::string_view cause) const {
    return refuses([&] { return decrypt({key}, file); }, cause);
  }

  rsa::PrivateKey key = own_rsa_key(1024);
};

TEST_F(Age, KnownAnswers) {
  for (const Record& record : own_records("age.txt")) {
    const std::string plaintext = pattern(std::stoul(record.at("size")));
    std::vector<rsa::PrivateKey> keys;
    std::vector<rsa::PublicKey> recipients;
    std::istringstream sizes(record.at("recipients"));
    for (std::size_t bits = 0; sizes >> bits;) {
      recipients.push_back(keys.emplace_back(own_rsa_key(bits)).public_key());
    }
    for (const auto& [armor, field] :
         {std::pair(Armor::off, "sha256"), std::pair(Armor::on, "armored_sha256")}) {
      ScriptedRandom random(record.bytes("randomness"));
      const std::string file = encrypt(recipients, plaintext, armor, random);
      EXPECT_EQ(hex(crypto::digest(crypto::Hash::sha256, {bytes_of(file)})), record.at(field));
      for (const rsa::PrivateKey& each : keys) EXPECT_TRUE(decrypt({key, each}, file) == plaintext);
    }
  }
}

TEST_F(Age, EveryArmorAlignmentAndAnySizeOfRead) {
  for (std::size_t size = 0; size < 50; ++size) {
    EXPECT_EQ(decrypt({key}, sealed(pattern(size), Armor::on), 1 + size % 7), pattern(size));
  }
  EXPECT_TRUE(decrypt({key}, sealed(pattern(chunk + 1)), 1) == pattern(chunk + 1));
}

TEST_F(Age, EachFileHasItsOwnKeyAndNonce) {
  const std::string first = sealed("");
  const std::string second = sealed("");
  const std::size_t payload = first.size() - 32;
  EXPECT_NE(first.substr(payload, 16), second.substr(payload, 16));
  EXPECT_TRUE(is_refused(first.substr(0, payload) + second.substr(payload), "changed"));
}

TEST_F(Age, ArmorAsItIsSavedGivesTheSameFile) {
  const std::string plaintext = pattern(chunk + 7);
  const std::string text = sealed(plaintext, Armor::on);
  for (const std::string& file :
       {with_crlf(text), "\xef\xbb\xbf" + text, "\xff\xfe" + as_utf16(with_crlf(text)),
        "\xfe\xff" + as_big_endian_utf16(text), "\n \n" + text + "\r\n\t\n",
        text.substr(0, text.size() - 1)}) {
    EXPECT_TRUE(decrypt({key}, file, 999) == plaintext);
  }
}

TEST_F(Age, MangledFilesAreNamed) {
  const std::string binary = sealed("text");
  const std::string text = sealed("text", Armor::on);
  EXPECT_TRUE(is_refused("", "empty"));
  EXPECT_TRUE(is_refused("Dear Bob,\n", "not an age file"));
  EXPECT_TRUE(is_refused("-----BEGIN CMS-----\n", "not an age file"));
  EXPECT_TRUE(is_refused(with_crlf(binary), "CRLF"));
  EXPECT_TRUE(is_refused("\xff\xfe" + as_utf16(binary), "UTF-16"));
  for (const std::string& unmarked : {as_utf16(text), as_big_endian_utf16(text)})
    EXPECT_TRUE(is_refused(unmarked, "does not begin with a byte-order mark"));
  EXPECT_TRUE(is_refused(replaced(binary, "org/v1", "org/v2"), "version"));
  EXPECT_TRUE(is_refused("Hello,\n" + text, "BEGIN line must come first"));
  EXPECT_TRUE(is_refused(text + "Regards\n", "after the END line"));
  EXPECT_TRUE(is_refused(text.substr(0, 110) + '*' + text.substr(111), "line 3"));
}

TEST_F(Age, NoCutOrChangedByteIsAccepted) {
  for (const Armor armor : {Armor::off, Armor::on}) {
    const std::string file = sealed("a short secret", armor);
    const std::size_t needed = file.size() - (armor == Armor::on ? 1 : 0);
    for (std::size_t at = 0; at < needed; ++at) {
      std::string changed = file;
      changed[at] = static_cast<char>(changed[at] ^ 1);
      EXPECT_THROW(decrypt({key}, changed), InputError) << "changed at " << at;
      EXPECT_THROW(decrypt({key}, file.substr(0, at)), InputError) << "cut at " << at;
    }
  }
}

TEST_F(Age, OnlyAuthenticChunksAreReleased) {
  const std::string plaintext = pattern(3 * chunk);
  const std::string file = sealed(plaintext);
  const std::size_t second = file.size() - 2 * sealed_chunk;
  const std::string start = file.substr(0, second);
  std::string flipped = file;
  flipped[second + 5] = static_cast<char>(flipped[second + 5] ^ 1);

  const auto expect_failure = [&](const std::string& bad, std::size_t released, const char* cause) {
    StringSource source(bad);
    StringSink sink;
    EXPECT_TRUE(refuses([&] { age::decrypt({&key, 1}, source, sink); }, cause));
    EXPECT_TRUE(sink.data == plaintext.substr(0, released)) << cause;
  };
  expect_failure(flipped, chunk, "was changed, after 65536 good bytes");
  expect_failure(start, chunk, "cut short");
  expect_failure(file.substr(0, second + 100), chunk, "cut short");
  expect_failure(start + file.substr(second + sealed_chunk), chunk, "was changed");
  expect_failure(file + '\n', 3 * chunk, "extra data");
}

// Threads take eight chunks at a time.
TEST_F(Age, ATeamWritesWhatOneThreadDoes) {
  for (const std::size_t size :
       {0UL, 1UL, 7 * chunk, 8 * chunk - 1, 8 * chunk, 8 * chunk + 1, 9 * chunk, 40 * chunk}) {
    SeededRandom random;
    SeededRandom same;
    StringSource source(pattern(size), 70'000);
    StringSink sink;
    age::encrypt({&key.public_key(), 1}, source, sink, Armor::off, random, team_of(3));
    EXPECT_TRUE(sink.data == encrypt({key.public_key()}, pattern(size), Armor::off, same)) << size;
  }
}

TEST_F(Age, ATeamReleasesAndRefusesWhatOneThreadDoes) {
  const auto outcome = [&](const std::string& file, const Team& team) {
    StringSource source(file);
    StringSink sink;
    try {
      age::decrypt({&key, 1}, source, sink, team);
    } catch (const InputError& error) {
      sink.data += error.what();
    }
    return sink.data;
  };
  for (const std::size_t size : {8 * chunk, 17 * chunk, 24 * chunk + 9}) {
    const std::string file = sealed(pattern(size));
    ASSERT_TRUE(outcome(file, team_of(3)) == pattern(size));
    std::vector bad_files{file + 'x', file + file};
    for (const std::size_t back : {1UL, 25UL, sealed_chunk, sealed_chunk + 25, 8 * sealed_chunk}) {
      bad_files.push_back(file.substr(0, file.size() - back));
      bad_files.emplace_back(file)[file.size() - back] ^= 1;
    }
    for (const std::string& bad : bad_files) {
      const std::string alone = outcome(bad, {});
      EXPECT_TRUE(alone.ends_with(" good bytes"));
      EXPECT_TRUE(outcome(bad, team_of(3)) == alone) << alone.substr(alone.size() - 50);
    }
  }
}

TEST_F(Age, AFailingSinkStopsTheWholeTeam) {
  struct FillingSink final : crypto::Sink {
    void write(ByteView /*bytes*/) override {
      if (++writes >= 5) throw Error(Error::Code::system, "the disk is full");
    }
    int writes = 0;
  } sink;
  StringSource source(pattern(100 * chunk));
  EXPECT_TRUE(refuses<Error>(
      [&] {
        age::encrypt({&key.public_key(), 1}, source, sink, Armor::off, system_random(), team_of(4));
      },
      "is full"));
  EXPECT_EQ(sink.writes, 5);
}

TEST_F(Age, AWrongKeyLearnsWhoTheRecipientsAre) {
  EXPECT_TRUE(refuses(
      Error::Code::no_matching_key, [&] { return decrypt({own_rsa_key(2048)}, sealed("")); },
      "one recipient, with tag " + age::recipient_tag(key.public_key())));
}

TEST_F(Age, OtherStanzasAndCollidingTagsAreSkipped) {
  const Bytes file_key(16, 7);
  const ByteView label = bytes_of("age-encryption.org/v1/ssh-rsa");
  const std::string tag = age::recipient_tag(key.public_key());
  const auto wrapped = [&](ByteView secret) {
    return age::Stanza{
        {"ssh-rsa", tag},
        rsa::encrypt(key.public_key(), secret, {.label = {label.begin(), label.end()}})};
  };
  const auto file_with = [&](const std::vector<age::Stanza>& stanzas) {
    StringSource source("text");
    StringSink sink;
    age::encrypt_payload(file_key, source, sink, system_random(), {});
    return age::encode_header(stanzas, file_key) + sink.data;
  };
  const age::Stanza colliding{{"ssh-rsa", tag}, Bytes(256, 1)};
  EXPECT_EQ(decrypt({key}, file_with({{{"X25519", tag}, Bytes(48)}, colliding, wrapped(file_key)})),
            "text");
  EXPECT_TRUE(is_refused(file_with({colliding}), "names the key, but does not open"));
  EXPECT_TRUE(is_refused(file_with({{{"ssh-rsa"}, {}}}), "malformed"));
  EXPECT_TRUE(is_refused(file_with({wrapped(Bytes(17))}), "wrong size"));
  EXPECT_TRUE(is_refused(file_with({{{"scrypt", "salt", "18"}, {}}}), "a passphrase"));
}

TEST_F(Age, Limits) {
  std::vector recipients(crypto::max_recipients, key.public_key());
  const std::string file = encrypt(recipients, "text");
  EXPECT_EQ(decrypt({key}, file), "text");
  recipients.push_back(key.public_key());
  EXPECT_TRUE(refuses([&] { return encrypt(recipients, "text"); }, "1024"));
  EXPECT_TRUE(is_refused(replaced(file, "org/v1\n", "org/v1\n-> more\n\n"), "1024"));

  std::string endless = "age-encryption.org/v1\n-> ";
  EXPECT_TRUE(is_refused(endless + std::string(70000, 'x'), "64 KiB"));
  for (endless += "x\n"; endless.size() < 5 << 20;) endless += std::string(64, 'A') + '\n';
  EXPECT_TRUE(is_refused(endless, "4 MiB"));
}

}  // namespace
}  // namespace totient::test
