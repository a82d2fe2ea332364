// Every type of recipient, the files that hold their keys, and what `inspect` tells of them.
#include "support/as_saved.hpp"
#include "support/errors.hpp"
#include "support/key_forms.hpp"
#include "support/records.hpp"
#include "support/streams.hpp"
#include "totient/crypto/age.hpp"

namespace totient::test {
namespace {

using crypto::age::KeyPair;
using crypto::age::KeyRing;
using crypto::age::passphrase_identity;
using crypto::age::passphrase_recipient;
using crypto::age::Stanza;
using Match = crypto::Outline::Match;

class AgeRecipients : public testing::Test {
 protected:
  static KeyRing ring_of(const std::string& file) {
    return KeyRing::read(bytes_of(file), {.purpose = crypto::KeyFile::Purpose::public_keys});
  }
  static KeyPair pair_in(const std::string& file) { return ring_of(file).curve_keys.at(0); }

  static std::string sealed_to(const crypto::age::Recipients& recipients,
                               const std::string& text = "text",
                               crypto::Armor armor = crypto::Armor::off) {
    StringSource source(text);
    StringSink sink;
    crypto::age::encrypt_to(recipients, source, sink, armor);
    return sink.data;
  }

  static std::string opened_by(const crypto::age::Identities& identities, const std::string& file) {
    StringSource source(file);
    StringSink sink;
    crypto::age::decrypt_with(identities, source, sink);
    return sink.data;
  }

  static crypto::AskPassphrase answering(const std::string& word) {
    return [word] { return SecretBytes(word.begin(), word.end()); };
  }

  /// Which of the two private keys can read what is encrypted to the file's curve keys.
  [[nodiscard]] std::string readers_of(const std::string& file) const {
    std::string readers;
    for (const KeyPair& key : ring_of(file).curve_keys) {
      StringSource source(sealed_to({key.recipient}));
      const auto matches =
          crypto::age::inspect(std::array{native, ssh}, source).recipients[0].matches;
      readers += matches[0] == Match::opens ? "age " : "";
      readers += matches[1] == Match::opens ? "ssh " : "";
    }
    return readers;
  }

  const std::string age_line = lines_of(released("age.pub"))[0];
  const std::string ssh_line = lines_of(released("ed25519.pub.ssh"))[0];
  const std::string rsa_line = released("rsa.pub.ssh");
  const KeyPair native = pair_in(released("age.key"));
  const KeyPair ssh = pair_in(released("ed25519.ssh"));
  const KeyPair rsa = KeyPair::of(crypto::Key(own_rsa_key(2048)));
};

TEST_F(AgeRecipients, EachOpensItsOwnStanzaAndNoOther) {
  const std::array keys{native, ssh, rsa};
  const std::string to_all = sealed_to({native.recipient, ssh.recipient, rsa.recipient});
  for (const KeyPair& reader : keys) {
    EXPECT_EQ(opened_by({reader.identity}, to_all), "text");
    for (const KeyPair& other : keys) {
      if (&other == &reader) continue;
      EXPECT_TRUE(refuses(Error::Code::no_matching_key, [&] {
        return opened_by({reader.identity}, sealed_to({other.recipient}));
      }));
    }
  }
}

TEST_F(AgeRecipients, NoChangedByteOfAFileIsAccepted) {
  const KeyPair word{passphrase_recipient(bytes_of("word"), 2),
                     passphrase_identity(answering("word"), 4)};
  for (const KeyPair& key : {native, ssh, word}) {
    const std::string file = sealed_to({key.recipient});
    for (std::size_t at = 0; at < file.size(); ++at) {
      std::string changed = file;
      changed[at] = static_cast<char>(bytes_of(file)[at] ^ 1U << at % 8);
      EXPECT_THROW(opened_by({key.identity}, changed), InputError) << at;
    }
  }
}

TEST_F(AgeRecipients, AListGivesExactlyThoseWhoAreMeant) {
  const std::vector<std::pair<std::string, std::string>> lists{
      {age_line + '\n' + ssh_line + '\n' + age_line, "age ssh "},
      {age_line + "\nno-pty " + ssh_line, "age ssh "},
      {"Age1" + age_line.substr(4), "age "},
      {"\xff\xfe" + as_utf16(with_crlf(ssh_line + '\n' + age_line + '\n')), "ssh age "},
      {"Please use " + age_line + " from now on.", "age "},
      {"# " + age_line + '\n' + ssh_line, "ssh "},
      {age_line + " # was " + ssh_line, "age "},
      {ssh_line + " was " + age_line, "ssh "},
      {"@cert-authority * " + ssh_line + '\n' + age_line, "age "},
      {ssh_line + "\n@revoked * " + ssh_line + '\n' + age_line, "age "},
      {age_line + "\n@revoked " + age_line + '\n' + ssh_line, "ssh "}};
  for (const auto& [list, readers] : lists) {
    EXPECT_EQ(readers_of(list), readers) << list;
    const bool leaves_one_out = readers.size() == 4 && list.find("ssh-") != std::string::npos &&
                                list.find('#') == std::string::npos;
    EXPECT_EQ(ring_of(list).skipped.empty(), !leaves_one_out) << list;
  }
  for (const std::string& line : {"alice: " + age_line, "- " + age_line, "no-pty " + age_line,
                                  age_line + " has left", "Not " + age_line + ", but:"})
    EXPECT_TRUE(
        refuses([&] { return ring_of(line + '\n' + ssh_line); }, "line 1: this file holds more"));
}

TEST_F(AgeRecipients, TheirKeysAreKeysLikeAnyOther) {
  using crypto::Key;
  for (const auto& [name, half, format] :
       {std::tuple("age.key", age_line, crypto::KeyFormat::age),
        std::tuple("ed25519.ssh", ssh_line, crypto::KeyFormat::ssh)}) {
    const Key key = Key::parse(bytes_of(released(name)));
    EXPECT_TRUE(key.is_private() && !key.public_half().is_private());
    EXPECT_EQ(line_form(key.public_half(), format), half);
    EXPECT_TRUE(key.matches(Key::parse(bytes_of(half))));
    EXPECT_TRUE(refuses([&] { return key.rsa_public(); }, "only to encrypt and decrypt age files"));
    EXPECT_TRUE(refuses([&] { return key.encode(crypto::KeyFormat::pkcs8); }, "writes only in"));
  }
  const Key key = Key::parse(bytes_of(released("ed25519.ssh")));
  for (const crypto::KeyFormat format : {crypto::KeyFormat::ssh, crypto::KeyFormat::putty}) {
    const Key half = crypto::KeyFile::read(key.encode_protected(bytes_of("word"), format),
                                           {.purpose = crypto::KeyFile::Purpose::identities})
                         .only();
    EXPECT_EQ(opened_by({KeyPair::of(half.details().unlock(answering("word"))).identity},
                        sealed_to({ssh.recipient})),
              "text");
  }
}

TEST_F(AgeRecipients, ADamagedKeyFailsItsWholeFile) {
  for (std::size_t at = 4; at < age_line.size(); ++at) {
    for (const char wrong : {age_line[at] == 'q' ? 'p' : 'q', '1'}) {
      std::string changed = age_line;
      changed[at] = wrong;
      EXPECT_TRUE(refuses([&] { return ring_of(rsa_line + changed); },
                          "line 2: the age recipient is damaged"));
    }
  }
  EXPECT_TRUE(refuses([&] { return ring_of(rsa_line + age_line.substr(0, 50)); }, "cut short"));
  EXPECT_TRUE(refuses([&] { return ring_of(rsa_line + ssh_line.substr(0, 60)); }, "cut short"));
  EXPECT_TRUE(refuses([&] { return ring_of(replaced(released("age.key"), "-1FD", "-1FF")); },
                      "identity is damaged"));
  EXPECT_TRUE(
      refuses([&] { return ring_of("age1" + std::string(52, 'q') + "5cu47z"); }, "small order"));
}

TEST_F(AgeRecipients, OneWhoIsJoinedToACommentOrCutIsNeverLeftOutInSilence) {
  for (const std::string& list : {ssh_line + age_line, ssh_line + " old" + age_line,
                                  lines_of(rsa_line)[0] + ' ' + age_line + ' ' + ssh_line}) {
    EXPECT_TRUE(contains(testing::PrintToString(ring_of(list).skipped), "an age key")) << list;
  }
  EXPECT_TRUE(refuses(
      [&] {
        return ring_of(released("rsa.pub.pem") + "bob: " + age_line.substr(0, 30) + '\n' +
                       age_line.substr(30));
      },
      "cut short"));
}

TEST_F(AgeRecipients, AStrangersCertificateBesideAnIdentityIsNoRecipient) {
  for (const char* name : {"age.key", "ed25519.ssh"}) {
    const KeyRing ring =
        ring_of(certificate_for(numbered_key(1), {"a", "b", false}) + released(name));
    EXPECT_TRUE(ring.keys.empty());
    EXPECT_TRUE(contains(ring.skipped.at(0), "not that of the private key"));
  }
}

TEST_F(AgeRecipients, OtherKindsAreNamed) {
  const std::string digits(70, 'q');
  for (const auto& [start, name] :
       std::map<std::string, std::string>{{"age1yubikey1", "the plugin age-plugin-yubikey"},
                                          {"age1tag1", "the plugin age-plugin-tag"},
                                          {"age1pq1", "post-quantum"},
                                          {"age1tagpq1", "post-quantum"},
                                          {"AGE-SECRET-KEY-PQ-1", "post-quantum"},
                                          {"AGE-PLUGIN-YUBIKEY-1", "plugin"}}) {
    const std::string line = start + digits;
    EXPECT_TRUE(refuses([&] { return ring_of(line); }, name));
    EXPECT_TRUE(contains(ring_of(rsa_line + line).skipped.at(0), name));
  }
}

TEST_F(AgeRecipients, TheOlderCallsStillPassOverTheseKeys) {
  const auto file = crypto::KeyFile::parse(bytes_of(rsa_line + ssh_line + '\n' + age_line));
  EXPECT_EQ(file.keys.size(), 1U);
  EXPECT_EQ(file.skipped,
            (std::vector<std::string>{"line 2: an Ed25519 key", "line 3: an X25519 key"}));
}

TEST_F(AgeRecipients, AnIdentityFileHasNothingToReportAndMayHaveAPassphrase) {
  EXPECT_TRUE(ring_of(released("age.key")).skipped.empty());
  for (const crypto::Armor armor : {crypto::Armor::off, crypto::Armor::on}) {
    const std::string locked =
        sealed_to({passphrase_recipient(bytes_of("word"), 2)}, released("age.key"), armor);
    const KeyRing ring = KeyRing::read(bytes_of(locked), {.ask = answering("word")});
    EXPECT_EQ(opened_by({ring.curve_keys.at(0).identity}, sealed_to({native.recipient})), "text");
    EXPECT_TRUE(refuses(Error::Code::wrong_passphrase, [&] {
      return KeyRing::read(bytes_of(locked), {.ask = answering("ward")});
    }));
    EXPECT_TRUE(refuses([&] { return ring_of(sealed_to({rsa.recipient}, "text", armor)); },
                        "an encrypted file"));
  }
}

TEST_F(AgeRecipients, APassphraseStandsAloneAndIsAskedForOnlyWithinTheLimit) {
  const auto recipient = passphrase_recipient(bytes_of("word"), 3);
  const std::string file = sealed_to({recipient});
  EXPECT_EQ(
      opened_by({passphrase_identity(answering("ward")), passphrase_identity(answering("word"))},
                file),
      "text");
  EXPECT_TRUE(refuses(Error::Code::wrong_passphrase,
                      [&] { return opened_by({passphrase_identity(answering("ward"))}, file); }));
  EXPECT_THROW(sealed_to({recipient, native.recipient}), std::invalid_argument);
  EXPECT_THROW(sealed_to({recipient, recipient}), std::invalid_argument);
  EXPECT_TRUE(refuses([] { return passphrase_recipient({}); }, "empty"));

  const auto never = []() -> SecretBytes { throw std::logic_error("it asked"); };
  EXPECT_TRUE(
      refuses([&] { return opened_by({passphrase_identity(never, 2)}, file); }, "limit of 2"));
  EXPECT_TRUE(refuses(
      [&] { return opened_by({passphrase_identity(never)}, replaced(file, " 3\n", " 23\n")); },
      "limit of 22"));
  EXPECT_TRUE(refuses(Error::Code::no_matching_key, [&] {
    return opened_by({passphrase_identity(never)}, sealed_to({native.recipient}));
  }));
}

TEST_F(AgeRecipients, AProgramCanAddItsOwnType) {
  struct InClear final : crypto::age::Recipient, crypto::age::Identity {
    [[nodiscard]] Stanza wrap(ByteView file_key, Random& /*random*/) const override {
      return {{type}, {file_key.begin(), file_key.end()}};
    }
    [[nodiscard]] std::optional<SecretBytes> unwrap(const Stanza& stanza) const override {
      if (stanza.arguments[0] != type) return std::nullopt;
      return SecretBytes(stanza.body.begin(), stanza.body.end());
    }
    std::string type = "clear";
  };
  const auto own = std::make_shared<InClear>();
  EXPECT_EQ(opened_by({own}, sealed_to({ssh.recipient, own})), "text");
  own->type = "two\nlines";
  EXPECT_THROW(sealed_to({own}), std::invalid_argument);
  EXPECT_THROW(opened_by({pair_in(age_line).identity}, ""), std::invalid_argument);
}

TEST_F(AgeRecipients, InspectGivesTheSizeWhetherOrNotItReadsAll) {
  const auto size_in = [](const std::string& file, bool is_told) {
    StringSource source(file, 5000);
    return crypto::age::inspect({}, source, is_told ? std::optional(file.size()) : std::nullopt)
        .content_size;
  };
  for (const std::size_t size : {0U, 1U, 65535U, 65536U, 65537U, 131072U, 200000U}) {
    for (const crypto::Armor armor : {crypto::Armor::off, crypto::Armor::on}) {
      const std::string file = sealed_to({native.recipient}, std::string(size, 'x'), armor);
      EXPECT_EQ(size_in(file, false), size);
      EXPECT_EQ(size_in(file, true), size);
    }
  }
  const std::string file = sealed_to({native.recipient}, std::string(65537, 'x'));
  EXPECT_EQ(size_in(file.substr(0, file.size() - 1), true), std::nullopt);
}

TEST_F(AgeRecipients, InspectClaimsNoMoreThanItKnows) {
  const std::string file = sealed_to({native.recipient, ssh.recipient});
  const std::array keys{native, pair_in(age_line), ssh, pair_in(ssh_line), rsa};
  StringSource source(file);
  const crypto::Outline outline = crypto::age::inspect(keys, source);
  using enum crypto::Outline::Match;
  EXPECT_EQ(outline.recipients.at(0).matches, (std::vector{opens, perhaps, no, no, no}));
  EXPECT_EQ(outline.recipients.at(1).matches, (std::vector{no, no, opens, named, no}));
  StringSource changed(replaced(file, "\n---", "\n-> added\n\n---"));
  EXPECT_TRUE(refuses([&] { return crypto::age::inspect(keys, changed); }, "MAC does not match"));
}

}  // namespace
}  // namespace totient::test
