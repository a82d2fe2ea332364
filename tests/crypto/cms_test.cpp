#include "totient/crypto/cms.hpp"

#include "asn1/ber.hpp"
#include "envelopes/cms/content.hpp"
#include "support/as_saved.hpp"
#include "support/cms_parts.hpp"
#include "support/errors.hpp"
#include "support/key_forms.hpp"
#include "support/records.hpp"
#include "support/seeded_random.hpp"
#include "support/streams.hpp"

namespace totient::test {
namespace {

namespace cms = crypto::cms;
namespace der = crypto::der;
using crypto::Armor;
using crypto::Key;
using der::Tag;

std::string text(ByteView bytes) { return std::string(text_of(bytes)); }

std::string noise(std::size_t size) { return text(SeededRandom(size).bytes(size)); }

std::string encrypt(const cms::Keys& keys, const std::string& plaintext,
                    const cms::Layout& layout = {}) {
  StringSource source(plaintext, 100'000);
  StringSink sink;
  cms::encrypt(keys, source, sink, layout);
  return sink.data;
}

std::string decrypt(const cms::Keys& keys, const std::string& file, bool is_provisional = false,
                    std::size_t step = 70'001) {
  StringSource source(file, step);
  StringSink sink;
  try {
    static_cast<void>(cms::decrypt(keys, source, sink, {.output_is_provisional = is_provisional},
                                   cms::Integrity::none));
  } catch (const InputError&) {
    EXPECT_TRUE(is_provisional || sink.data.empty()) << "plaintext was released";
    throw;
  }
  return sink.data;
}

class Cms : public testing::Test {
 protected:
  /// EnvelopedData with AES-128-CBC, and a PKCS#1 v1.5 recipient for each of the blocks.
  [[nodiscard]] std::string old_style(const std::vector<Bytes>& blocks, ByteView ciphertext) const {
    std::vector<SecretBytes> infos(blocks.size());
    std::ranges::transform(blocks, infos.begin(), pkcs1_recipient);
    return cbc_file(set_of(infos), cbc, ciphertext);
  }

  [[nodiscard]] Bytes wrapped(ByteView key, std::uint64_t seed = 1) const {
    SeededRandom random(seed);
    return encrypt_pkcs1(alice.rsa[0].rsa_public(), key, random);
  }

  const cms::Keys alice{{Key(own_rsa_key(2048))}};
  const cms::Keys secret{.secret = SecretBytes(32, 7)};
  const der::CbcAlgorithm cbc{crypto::BlockCipher::aes128, Bytes(16, 1)};
  const Bytes content_key = Bytes(16, 2);
};

TEST_F(Cms, SizesAroundEveryBoundary) {
  constexpr std::size_t piece = cms::piece_size;
  for (const std::size_t size :
       {0UL, 1UL, 127UL, 128UL, piece - 1, piece, piece + 31, piece + 32, piece + 33, 2 * piece}) {
    const std::string plaintext = noise(size);
    const std::string old = old_style(
        {wrapped(content_key)}, encrypt_cbc(cbc.cipher, content_key, cbc.iv, bytes_of(plaintext)));
    for (const std::string& file :
         {encrypt(alice, plaintext), encrypt(alice, plaintext, {Armor::on, size}), old}) {
      EXPECT_TRUE(cms::is_cms(bytes_of(file)));
      EXPECT_TRUE(decrypt(alice, file) == plaintext) << size;
      EXPECT_TRUE(decrypt(alice, file, true) == plaintext) << size;
    }
  }
}

TEST_F(Cms, AKnownSizeGivesDerAndAWrongOneIsAnError) {
  const std::string plaintext = noise(cms::piece_size + 5);
  EXPECT_NO_THROW(der::Reader(bytes_of(encrypt(secret, plaintext, {.size = plaintext.size()})))
                      .last_sequence());
  EXPECT_TRUE(encrypt(secret, plaintext).starts_with("\x30\x80"));
  for (const std::size_t size : {plaintext.size() - 1, plaintext.size() + 1}) {
    EXPECT_TRUE(
        refuses([&] { return encrypt(secret, plaintext, {.size = size}); }, "size changed"));
  }
  EXPECT_TRUE(
      refuses([&] { return encrypt(secret, "", {.size = cms::max_content_size + 1}); }, "64 GiB"));
}

TEST_F(Cms, NoChangeGivesOtherPlaintextAndNoCutIsAccepted) {
  const std::string good = encrypt(secret, "attack at dawn");
  std::size_t harmless = 0;
  for (std::size_t at = 0; at < good.size(); ++at) {
    EXPECT_THROW(decrypt(secret, good.substr(0, at)), InputError) << at;
    std::string changed = good;
    changed[at] = static_cast<char>(changed[at] ^ 4);
    try {
      EXPECT_EQ(decrypt(secret, changed, false, 1), "attack at dawn") << at;
      ++harmless;
    } catch (const InputError&) {
      continue;
    }
  }
  // CMS does not authenticate the versions, the recipient's name or the plaintext's type.
  EXPECT_LE(harmless, 2U + 9U + 9U);

  std::string long_file = encrypt(secret, noise(3 * cms::piece_size));
  long_file[long_file.size() - 100] ^= 1;
  EXPECT_TRUE(refuses([&] { return decrypt(secret, long_file); }, "it was changed"));
}

TEST_F(Cms, TextAsItIsSavedGivesTheSameFile) {
  for (const std::size_t size : {1U, 2U, 3U, 100'000U}) {
    const std::string pem = encrypt(secret, noise(size), {Armor::on});
    const std::string signature =
        pem_of("PKCS7", der::sequence({der::object_id("1.2.840.113549.1.7.2"), Bytes(30)}));
    const std::string body = pem.substr(20, pem.find("-----END") - 20);
    for (const std::string& file :
         {"\xef\xbb\xbf" + with_crlf(pem), "\xff\xfe" + as_utf16(with_crlf(pem)),
          "Here it is:\n  " + replaced(pem, "\n", "\n  ") + "\n-- \nA.", replaced(pem, "\n", ""),
          replaced(pem, " CMS-", " PKCS7-"), "> " + replaced(pem, "\n", "\n> "), body,
          replaced(body, "=", ""), replaced(pem, " CMS-", " ENCRYPTED MESSAGE-"),
          "-----BEGIN ENCRYPTED MESSAGE-----\nComment: a\n\n" + body,
          std::string(signature).append(pem).append(signature),
          "From -----BEGIN CMS----- on, not -----BEGIN AGE ENCRYPTED FILE----- as before:\n" + pem +
              "Again, start at -----BEGIN CMS----- please.\n",
          "Subject: a.p7m\nContent-Type: multipart/mixed; boundary=b\n\n--b\n\nSee a.p7m\n\n--b\n"
          "Content-Type: application/octet-stream\nContent-Disposition: attachment;\n "
          "filename=A.P7M\n\n" +
              body + "--b--\n",
          "To: b\r\nContent-Type: Application/PKCS7-MIME;\r\n name=a.p7m\r\n\r\n" + body +
              "--boundary--\r\n"}) {
      EXPECT_TRUE(cms::is_cms(bytes_of(file)));
      EXPECT_TRUE(decrypt(secret, file) == noise(size)) << file.substr(0, 100);
    }
  }
  EXPECT_EQ(decrypt(secret, encrypt(secret, "text") + "\r\n"), "text");
}

TEST_F(Cms, AMimePartEndsAtItsBoundary) {
  const std::string file = encrypt(secret, "text");
  const std::string part =
      "\r\n--b 1\r\nContent-Type: application/pkcs7-mime\r\n"
      "Content-Transfer-Encoding: binary\r\n\r\n" +
      file;
  const std::string mail = "Content-Type: multipart/mixed; boundary=\"b 1\"\r\n" + part;
  for (const char* rest : {"\r\n--b 1--\r\n", "\r\n--b 1\r\n\r\nRegards\r\n--b 1--\r\nA footer"})
    EXPECT_EQ(decrypt(secret, mail + rest), "text");
  for (const std::string& bad : {mail + part + "\r\n--b 1--\r\n", mail + "more\r\n--b 1--\r\n",
                                 mail + "\r\n--c--\r\n", file + "\r\n--b 1--\r\n"})
    EXPECT_TRUE(refuses([&] { return decrypt(secret, bad); }, "more after the end"));
}

TEST_F(Cms, GcmWithNoPlaceForItsTagIsTheSendersFault) {
  const std::string file = encrypt(secret, "text", {Armor::off});
  der::Reader fields = der::Reader(bytes_of(file), "file").sequence();
  fields.object_id();
  const SecretBytes enveloped =
      der::sequence({der::object_id("1.2.840.113549.1.7.3"), fields.any_element()});
  EXPECT_TRUE(refuses(
      Error::Code::unsupported, [&] { return decrypt(secret, std::string(text_of(enveloped))); },
      "the sender's format is wrong: its cipher is GCM"));
}

TEST_F(Cms, WhatIsWrongIsNamed) {
  const std::string file = encrypt(secret, "text");
  const std::string pem = encrypt(secret, "text", {Armor::on});
  for (const auto& [contents, cause] : std::vector<std::pair<std::string, std::string>>{
           {file + file, "more after the end"},
           {pem + pem, "more after the end"},
           {pem + "-----BEGIN AGE ENCRYPTED FILE-----\n", "more after the end"},
           {"-----BEGIN AGE ENCRYPTED FILE-----\n" + pem, "an age file before"},
           {"\xff\xfe" + as_utf16(file), "re-encoded as UTF-16"},
           {pem.substr(0, 100) + '*' + pem.substr(101), "base64 is damaged"},
           {file.substr(0, file.size() - 1), "cut short"},
           {"text", "not a CMS file"},
           {encrypt(alice, "text"), "it has one recipient: an RSA key of 2048 bits"},
           {encrypt({.secret = SecretBytes(32, 8)}, "text"), "a shared secret of 32 bytes"}}) {
    const std::string& bad = contents;
    EXPECT_TRUE(refuses([&] { return decrypt(secret, bad); }, cause));
  }
}

TEST_F(Cms, BadRsaPaddingAndBadCbcPaddingLookAlike) {
  const SecretBytes good = encrypt_cbc(cbc.cipher, content_key, cbc.iv, bytes_of("text"));
  const Bytes badly_padded = alice.rsa[0].rsa_public().raw_public(Bytes(256, 2));
  for (const std::string& file :
       {old_style({badly_padded}, good), old_style({wrapped(Bytes(17))}, good),
        old_style({wrapped(content_key)}, Bytes(16))}) {
    for (const bool is_provisional : {false, true}) {
      EXPECT_TRUE(refuses([&] { return decrypt(alice, file, is_provisional); },
                          "it was changed, or it is for another key"));
    }
  }
}

TEST_F(Cms, ADamagedRecipientIsNotCalledAnotherKey) {
  std::string file = encrypt(alice, "text");
  file[200] ^= 1;
  EXPECT_TRUE(refuses([&] { return decrypt(alice, file); }, "it names the key, but does not open"));
}

TEST_F(Cms, AGuessBesideAGoodRecipientLearnsNothing) {
  const SecretBytes good = encrypt_cbc(cbc.cipher, content_key, cbc.iv, bytes_of("text"));
  for (const Bytes& guess : {wrapped(Bytes(16, 3)), Bytes(256, 1)}) {
    EXPECT_EQ(decrypt(alice, old_style({guess, wrapped(content_key), guess}, good), true), "text");
  }
}

TEST_F(Cms, AuthenticatedAttributesAreChecked) {
  const Bytes key(32, 4);
  const SecretBytes attribute = der::sequence(
      {der::object_id("1.2.840.113549.1.9.3"), set_of({der::object_id("1.2.840.113549.1.7.1")})});
  const SecretBytes own = pkcs1_recipient(wrapped(key));
  for (const std::size_t size : {0UL, 6UL, cms::piece_size + 32, 2 * cms::piece_size + 7}) {
    for (const SecretBytes& recipients :
         {set_of({own}), set_of({pkcs1_recipient(Bytes(256, 1)), own})}) {
      for (const bool is_provisional : {false, true}) {
        std::string file = gcm_file(recipients, key, noise(size), attribute);
        EXPECT_TRUE(decrypt(alice, file, is_provisional) == noise(size)) << size;
        file[file.size() - 19] ^= 2;  // the attribute's last byte
        EXPECT_TRUE(
            refuses([&] { return decrypt(alice, file, is_provisional); }, "it was changed"));
      }
    }
  }
}

TEST_F(Cms, RecipientsAsOtherProgramsWriteThem) {
  const Bytes key(32, 4);
  std::uint64_t seed = 1;
  while (wrapped(key, seed)[0] != 0) ++seed;
  const Bytes block = wrapped(key, seed);
  Bytes signed_block = block;
  signed_block.insert(signed_block.begin(), 0);
  const SecretBytes half_name = der::element(Tag::octet_string, {Bytes(10)});
  const SecretBytes future = der::sequence({der::integer(9), der::null()});
  const SecretBytes future_wrap = der::element(der::field(2), {der::integer(9), der::null()});
  for (const SecretBytes& recipients :
       {set_of({pkcs1_recipient(ByteView(block).subspan(1))}),
        set_of({pkcs1_recipient(signed_block)}),
        set_of({der::sequence({der::integer(2), der::element(der::field(0), {half_name, half_name}),
                               der::algorithm(der::rsa_encryption),
                               der::element(Tag::octet_string, {block})})}),
        set_of({future, future_wrap, pkcs1_recipient(block)})}) {
    EXPECT_EQ(decrypt(alice, gcm_file(recipients, key, "text")), "text");
  }
  EXPECT_TRUE(refuses(
      Error::Code::no_matching_key,
      [&] { return decrypt(alice, gcm_file(set_of({future}), key, "text")); }, "unknown version"));
}

TEST_F(Cms, RecipientsHaveALimit) {
  cms::Keys many{std::vector(crypto::max_recipients, alice.rsa[0])};
  EXPECT_EQ(decrypt(alice, encrypt(many, "text")), "text");
  many.secret = secret.secret;
  EXPECT_TRUE(refuses([&] { return encrypt(many, "text"); }, "limit of 1024 recipients"));
  const std::string file = old_style(std::vector(1025, Bytes(1)), Bytes(16));
  EXPECT_TRUE(refuses([&] { return decrypt(alice, file); }, "limit of 1024 recipients"));
}

TEST(CmsSecret, IsRawOrHexAsItIsSaved) {
  for (const std::size_t size : {16U, 24U, 32U}) {
    const std::string raw = '\n' + noise(size - 2) + '\r';
    const std::string digits = hex(bytes_of(raw));
    for (const std::string& file :
         {raw, raw + '\n', raw + "\r\n", digits, digits + "\r\n", " 0x" + digits,
          "\xef\xbb\xbf" + digits, "\xff\xfe" + as_utf16(digits + "\r\n")}) {
      EXPECT_EQ(hex(cms::parse_secret(bytes_of(file))), digits);
    }
  }
  for (const std::string& file :
       {std::string(), noise(31), noise(256), std::string(62, 'a'), std::string(63, 'a')}) {
    EXPECT_TRUE(refuses([&] { return cms::parse_secret(bytes_of(file)); }, "not a shared secret"));
  }
  const auto is_refused = [](const std::string& file, std::string_view cause) {
    return refuses([&] { return cms::parse_secret(bytes_of(file)); }, cause);
  };
  EXPECT_TRUE(is_refused("Password1234567\n", "it is not hex"));
  EXPECT_TRUE(is_refused(std::string(31, 'a') + '\n', "31 hex digits"));
  EXPECT_TRUE(is_refused(std::string(40, 'a') + 'O' + std::string(23, 'a'), "after 40 digits"));
}

std::string as_der(const std::string& ber_in_hex) {
  StringSource source(text(unhex(ber_in_hex)));
  crypto::BufferedSource in(source);
  return hex(crypto::ber::Reader(in).element());
}

TEST(Ber, AnElementComesOutAsDer) {
  EXPECT_EQ(as_der("3080 2480 0401aa 2403 0401bb 0400 0000 02820001 05 0000"),
            "30070402aabb020105");
  EXPECT_TRUE(refuses([] { return as_der("3002 0401aa"); }, "runs past"));
  EXPECT_TRUE(refuses([] { return as_der("3003 3080 0000"); }, "runs past"));
  EXPECT_TRUE(refuses([] { return as_der("0480 0000"); }, "no length"));
  EXPECT_TRUE(refuses([] { return as_der("2480 020100 0000"); }, "wrong type"));
  EXPECT_TRUE(refuses([] { return as_der("0483 400000"); }, "limit of 4 MiB"));

  const auto nested = [](std::size_t depth) {
    return as_der(replaced(std::string(depth, 'x'), "x", "3080") + std::string(4 * depth, '0'));
  };
  EXPECT_EQ(nested(32).size(), 4U * 32);
  EXPECT_TRUE(refuses([&] { return nested(33); }, "limit of 32 levels"));
}

}  // namespace
}  // namespace totient::test
