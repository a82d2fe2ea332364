#include "totient/crypto/key.hpp"

#include <gtest/gtest.h>

#include "asn1/der.hpp"
#include "support/as_saved.hpp"
#include "support/errors.hpp"
#include "support/records.hpp"
#include "support/seeded_random.hpp"
#include "symmetric/passphrases.hpp"
#include "totient/crypto/age.hpp"

namespace totient::test {
namespace {

using crypto::Key;
using crypto::KeyEncoding;
using crypto::KeyFormat;

std::string text(const Key& key, KeyFormat format) {
  return std::string(text_of((format == KeyFormat::ssh ? key.public_half() : key).encode(format)));
}

constexpr const char* ed25519_line =
    "ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAIFMldV+S3F0nEQT2ViHZl9zs0jdO7pDL+Sy4cumjOIIV\n";

Key parse(std::string_view file) { return Key::parse(bytes_of(file)); }

TEST(Key, EveryEncodingMatchesTheKnownOne) {
  const crypto::Settings weak{.allow_weak = true};
  for (const Record& record : own_records("rsa-keys.txt")) {
    const Key key = Key::parse(record.bytes("pkcs1_private"), weak);
    const Key half = key.public_half();
    for (const auto& [field, source, format] :
         {std::tuple("pkcs8", key, KeyFormat::pkcs8), std::tuple("spki", half, KeyFormat::spki),
          std::tuple("pkcs1_private", key, KeyFormat::pkcs1),
          std::tuple("pkcs1_public", half, KeyFormat::pkcs1)}) {
      EXPECT_EQ(hex(source.encode(format, KeyEncoding::der)), record.at(field));
      for (const KeyEncoding encoding : {KeyEncoding::der, KeyEncoding::text}) {
        const SecretBytes file = source.encode(format, encoding);
        EXPECT_EQ(hex(Key::parse(file, weak).encode(format, KeyEncoding::der)), record.at(field));
      }
    }
    EXPECT_EQ(text(key, KeyFormat::ssh), record.at("ssh") + '\n');
    EXPECT_EQ(Key::parse(bytes_of(record.at("ssh")), weak).fingerprint(), record.at("fingerprint"));
    EXPECT_EQ(text(key, KeyFormat::jwk), record.at("jwk") + '\n');
    EXPECT_EQ(text(Key::parse(bytes_of(record.at("jwk")), weak), KeyFormat::pkcs8),
              text(key, KeyFormat::pkcs8));
    EXPECT_EQ(crypto::age::recipient_tag(key.rsa_public()), record.at("age_tag"));
  }
}

TEST(Key, TextAsItIsSavedAndPastedGivesTheSameKey) {
  const Key key(own_rsa_key(2048));
  const std::string pem = text(key, KeyFormat::pkcs8);
  const std::string body = pem.substr(pem.find('\n'), pem.find("-----END") - pem.find('\n'));
  for (const std::string& file : {
           with_crlf(pem),
           replaced(pem, "\n", "\r"),
           "\xef\xbb\xbf" + pem,
           "\xff\xfe" + as_utf16(with_crlf(pem)),
           "\xfe\xff" + as_big_endian_utf16(pem),
           "    " + replaced(pem, "\n", " \t\n    "),
           replaced(pem, "\n", "\xc2\xa0\n"),
           replaced(pem, "\n", "\n\n"),
           replaced(pem, "\n", ""),
           replaced(pem, "\n", " "),
           replaced(pem, "\n", "\n> "),
           replaced(pem, "=", ""),
           R"({"key": ")" + replaced(replaced(pem, "\n", "\\r\\n"), "/", "\\/") + "\"}",
           replaced(pem, "PRIVATE KEY", "RSA PUBLIC KEY"),
           "0 Bag Attributes\n  name: caf\xe9\n" + pem + "Regards,\nA.",
           "-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----\n" + pem,
           text(key, KeyFormat::spki) + pem + text(key, KeyFormat::ssh),
           body,
       }) {
    SCOPED_TRACE(file);
    EXPECT_EQ(text(parse(file), KeyFormat::pkcs8), pem);
  }
}

TEST(Key, SshLinesAsTheyAreKept) {
  const Key key(own_rsa_key(2048));
  const std::string line = replaced(text(key, KeyFormat::ssh), "\n", "");
  const std::string retired = " # " + text(Key(own_rsa_key(3072)), KeyFormat::ssh) + "\n\n";
  for (const std::string& file :
       {line + " alice@example.org\r\n", "no-pty,from=\"10.0.0.1\" " + line, '"' + line + '"',
        retired + line, "\xff\xfe" + as_utf16(line + "\r\n")}) {
    EXPECT_EQ(parse(file).fingerprint(), key.fingerprint()) << file;
  }
  EXPECT_TRUE(
      refuses([&] { return parse(line.substr(0, 100) + '\n' + line.substr(100)); }, "SSH key"));
}

TEST(Key, WebKeysAsTheyAreKept) {
  const Key key(own_rsa_key(2048));
  const std::string jwk = replaced(text(key, KeyFormat::jwk), "\n", "");
  const std::string curve = R"({"kty": "EC", "crv": "P-256", "x": "AA", "y": "AA"})";
  for (const std::string& file : {
           with_crlf(replaced(replaced(jwk, ",", ",\n  "), ":", " : ")),
           "\xff\xfe" + as_utf16(jwk),
           "KEY='" + jwk + "'\n",
           R"({"secret": ")" + replaced(jwk, "\"", "\\\"") + "\"}",
           std::string(R"({"keys": [)").append(curve).append(", ").append(jwk).append("]}"),
           jwk.substr(0, jwk.find(",\"dp\"")) + '}',
           jwk.substr(0, jwk.find(",\"p\"")) + '}',
       }) {
    SCOPED_TRACE(file);
    const crypto::rsa::PrivateKey read = parse(file).rsa_private();
    EXPECT_EQ(read.raw_private(Bytes(256, 7)), key.rsa_private().raw_private(Bytes(256, 7)));
  }
  const std::string public_half = text(key.public_half(), KeyFormat::jwk);
  EXPECT_TRUE(
      refuses([&] { return parse(replaced(public_half, "}", R"(,"d":"AQAB"})")); }, "RSA key"));
  EXPECT_TRUE(refuses([&] { return parse(jwk.substr(0, 500)); }, "JSON"));
}

TEST(Key, JsonNestingHasALimit) {
  const std::string jwk = text(Key(own_rsa_key(2048)), KeyFormat::jwk);
  const auto nested = [&](std::size_t depth) {
    return parse("{\"a\":" + std::string(depth - 2, '[') + jwk + std::string(depth - 2, ']') + '}');
  };
  EXPECT_EQ(nested(32).bits(), 2048U);
  EXPECT_TRUE(refuses([&] { return nested(33); }, "32"));
}

TEST(Key, AFileOfSeveralReportsWhatItSkips) {
  const std::string first = text(Key(own_rsa_key(2048)), KeyFormat::ssh);
  const std::string second = text(Key(own_rsa_key(3072)), KeyFormat::ssh);
  const std::string revoked = "@revoked * " + text(Key(own_rsa_key(4096)), KeyFormat::ssh);
  const auto file =
      crypto::KeyFile::parse(bytes_of(first + ed25519_line + second + revoked + first));
  ASSERT_EQ(file.keys.size(), 2U);
  EXPECT_EQ(file.keys[1].bits(), 3072U);
  ASSERT_EQ(file.skipped.size(), 2U);
  EXPECT_TRUE(contains(file.skipped[0], "line 2: an Ed25519 key"));
  EXPECT_EQ(file.skipped[1], "line 4: a revoked key");
}

TEST(Key, NoRecipientIsAddedOrLostInSilence) {
  const Key first(own_rsa_key(2048).public_key());
  const Key second(own_rsa_key(3072).public_key());
  const auto keys_in = [](const std::string& file) {
    return crypto::KeyFile::parse(bytes_of(file)).keys;
  };
  for (const KeyFormat one : {KeyFormat::spki, KeyFormat::ssh, KeyFormat::jwk}) {
    for (const KeyFormat other : {KeyFormat::spki, KeyFormat::ssh, KeyFormat::jwk}) {
      const auto both = [&] { return keys_in(text(first, one) + text(second, other)); };
      if (one == KeyFormat::jwk || other == KeyFormat::jwk) {
        EXPECT_TRUE(refuses(both, "more than one key"));
      } else {
        EXPECT_EQ(both().size(), 2U);
      }
      for (const char* line_end : {"", "\n# "}) {
        const std::string retired = "# " + replaced(text(first, one), "\n", line_end) + '\n';
        EXPECT_EQ(parse(retired + text(second, other)).fingerprint(), second.fingerprint())
            << retired;
      }
    }
  }
  const std::string pem = text(second, KeyFormat::spki);
  EXPECT_TRUE(refuses([&] { return parse("# " + replaced(pem, "\n", "")); }, "commented out"));
  for (const std::size_t lost : {1U, 27U}) {
    EXPECT_TRUE(refuses([&] { return parse(text(first, KeyFormat::spki) + pem.substr(lost)); },
                        "BEGIN line is missing"));
  }
}

TEST(Key, ACommentKeepsItsLetters) {
  const std::string line =
      replaced(text(Key(own_rsa_key(2048)), KeyFormat::ssh), "\n", " Павел 中文\n");
  EXPECT_EQ(parse("\xef\xbb\xbf" + line).details().comment, "Павел 中文");
}

TEST(Key, PasswordHashingHasLimits) {
  const auto derive = [](const auto& make) {
    return make().derive(bytes_of("word"), Bytes(16), 32);
  };
  EXPECT_TRUE(refuses(
      [&] { return derive([] { return crypto::Pbkdf2(crypto::Hash::sha256, 10'000'001); }); },
      "limit"));
  EXPECT_TRUE(
      refuses([&] { return derive([] { return crypto::Scrypt(1U << 21U, 8, 1); }); }, "limit"));
  EXPECT_TRUE(refuses([&] { return derive([] { return crypto::Bcrypt(2049, {}); }); }, "limit"));
}

TEST(Key, WhatIsWrongIsNamed) {
  const Key key(own_rsa_key(2048));
  const std::string pem = text(key, KeyFormat::pkcs8);
  const std::string der(text_of(key.encode(KeyFormat::pkcs8, KeyEncoding::der)));
  for (const auto& [file, cause] : std::vector<std::pair<std::string, std::string>>{
           {pem.substr(0, 900), "END line is missing"},
           {pem.substr(0, 900) + '*' + pem.substr(901), "base64"},
           {pem.substr(0, 93) + pem.substr(158), "cut short"},
           {der.substr(0, 900), "cut short"},
           {der + "junk", "past the last field"},
           {pem + text(Key(own_rsa_key(3072)), KeyFormat::spki), "more than one key"},
           {"PuTTY-User-Key-File-3: ssh-rsa\n", "PuTTY"},
           {"<RSAKeyValue><Modulus>", ".NET"},
           {R"({"kty": "RSA"})", "JSON Web Key"},
           {R"({"kty": "rsa"})", R"(exactly "RSA")"},
           {"-----BEGIN PGP PRIVATE KEY BLOCK-----\n", "PGP"}}) {
    const std::string& contents = file;
    EXPECT_TRUE(refuses([&] { return parse(contents); }, cause));
  }
}

TEST(Key, OtherFilesAreNotKeys) {
  SeededRandom random;
  for (const auto& [file, cause] : std::vector<std::pair<std::string, std::string>>{
           {"", "empty"},
           {"0 items on the shopping list\n", "no key"},
           {"Move all hosts to ssh-ed25519 and ssh-rsa keys.\n", "no key"},
           {std::string(text_of(random.bytes(32))), "no key"},
           {"age-encryption.org/v1\n-> ssh-ed25519 AAAAAA", "encrypted file"},
           {std::string(crypto::max_key_file_size + 1, ' '), "1 MiB"}}) {
    const std::string& contents = file;
    EXPECT_TRUE(refuses([&] { return parse(contents); }, cause));
  }
}

TEST(Key, DhParametersAreNeverTakenForAnRsaKey) {
  const big::Integer p = crypto::dh::Group::named("ffdhe2048").parameters().p;
  for (const int g : {2, 5}) {
    const SecretBytes file =
        crypto::der::sequence({crypto::der::integer(p), crypto::der::integer(g)});
    EXPECT_TRUE(refuses([&] { return Key::parse(file); }, "DH parameters"));
  }
}

TEST(Key, DhParametersFollowTheSameRulesAsKeys) {
  const auto pem_of = [](const char* name) {
    return std::string(text_of(crypto::encode_dh_parameters(crypto::dh::Group::named(name))));
  };
  const std::string live = pem_of("ffdhe3072");
  EXPECT_FALSE(crypto::parse_dh_parameters(bytes_of(pem_of("ffdhe2048").substr(40) + live)));
  for (const std::string& file :
       {"# " + replaced(pem_of("ffdhe2048"), "\n", "\n# ") + '\n' + live,
        "# " + pem_of("ffdhe2048") + live, replaced(live, "DH PARAMETERS", "PUBLIC KEY")}) {
    EXPECT_EQ(crypto::parse_dh_parameters(bytes_of(file)).value().name(), "ffdhe3072") << file;
  }
}

TEST(Key, AskingForTheWrongKindSaysWhatItIs) {
  const Key rsa(own_rsa_key(2048));
  const Key dh(crypto::dh::PrivateKey::generate(crypto::dh::Group::named("ffdhe2048")));
  EXPECT_TRUE(refuses([&] { return rsa.public_half().rsa_private(); }, "this is a public key"));
  EXPECT_TRUE(refuses([&] { return dh.public_half().dh_private(); }, "this is a public key"));
  EXPECT_TRUE(refuses([&] { return rsa.dh_public(); }, "this is an RSA key"));
  EXPECT_TRUE(refuses([&] { return dh.encode(KeyFormat::ssh); }, "this is a DH key"));
}

TEST(Key, NoChangeToAPrivateKeyGoesUnnoticed) {
  const crypto::Settings weak{.allow_weak = true};
  const SecretBytes good = Key(own_rsa_key(1024)).encode(KeyFormat::pkcs1, KeyEncoding::der);
  for (std::size_t at = 0; at < good.size(); ++at) {
    EXPECT_THROW(Key::parse(ByteView(good).first(at), weak), InputError) << "cut at " << at;
    for (const unsigned bit : {0x01U, 0x80U}) {
      SecretBytes changed = good;
      changed[at] = static_cast<std::uint8_t>(changed[at] ^ bit);
      EXPECT_THROW(Key::parse(changed, weak), InputError) << "changed at " << at;
    }
  }
}

}  // namespace
}  // namespace totient::test
