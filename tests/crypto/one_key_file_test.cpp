// What may surround the one key of a file.
#include "asn1/algorithms.hpp"
#include "crypto/recipient_file.hpp"
#include "encoding/pem.hpp"

namespace totient::test {
namespace {

TEST_F(RecipientFile, DhParametersAreNoKeyWhateverTheirGenerator) {
  const big::Integer p = crypto::dh::Group::named("ffdhe2048").parameters().p;
  for (const big::Integer& g :
       {big::Integer(2), big::Integer(5), big::Integer(65537), big::Integer(65536), p / 3, p - 2}) {
    const SecretBytes numbers =
        crypto::der::sequence({crypto::der::integer(p), crypto::der::integer(g)});
    for (const std::string& file :
         {std::string(text_of(numbers)), pem_of("DH PARAMETERS", numbers),
          pem_of("RSA PUBLIC KEY", numbers), body_of(pem_of("", numbers))}) {
      EXPECT_TRUE(is_refused(file, "DH parameters"));
    }
  }
  const std::string mislabelled =
      replaced(text_form(named('b'), KeyFormat::pkcs1), "RSA PUBLIC KEY", "DH PARAMETERS");
  EXPECT_TRUE(is_refused(mislabelled, "DH parameters"));
  EXPECT_TRUE(gives(mislabelled + pem('a'), "a"));
}

TEST_F(RecipientFile, OtherBase64MayStandInTheTextAroundOneKey) {
  const std::string token = body_of(pem_of("", Bytes(200, 0xa7)));
  for (const std::string& text :
       {"TOKEN=" + replaced(token, "\n", "") + '\n', "Signed:\n" + token}) {
    EXPECT_TRUE(gives(text + pem('a'), "a", {"line "}));
    EXPECT_TRUE(is_no_list(text + pem('a') + pem('b'), 1));
  }
  EXPECT_TRUE(gives(R"([{"key":"DEPLOY_KEY","value":)" + in_string(pem('a')) + "}]", "a"));
}

TEST_F(RecipientFile, AKeyInASentenceCountsOnlyIfItIsAlone) {
  for (const std::string& form : {ssh('b'), jwk('b'), body_of(pem('b')), in_string(jwk('b')),
                                  replaced(in_string(pem('b')), "+", "\\u002B")}) {
    const std::string sentence = "The key is " + form + '\n';
    EXPECT_TRUE(gives(sentence, "b"));
    EXPECT_TRUE(gives(sentence + pem('b'), "b"));
    EXPECT_TRUE(is_no_list(sentence + pem('a'), 1));
    EXPECT_TRUE(is_no_list(sentence + ssh_line_of_type("ecdsa-sha2-nistp256"), 1));
  }
  EXPECT_TRUE(is_refused(pem('a') + body_of(pem('b')).substr(65), "line 10: this is base64"));
}

TEST_F(RecipientFile, ProseMayNameAnyFormat) {
  for (const std::string prose :
       {"Copy everything from -----BEGIN PUBLIC KEY----- on",
        "from -----BEGIN PUBLIC KEY----- to -----END PUBLIC KEY-----",
        "-----END PUBLIC KEY----- is the last line",
        "It starts with -----BEGIN CERTIFICATE-----",
        "Converted from a PuTTY-User-Key-File-3: ssh-rsa file",
        "PuTTY-User-Key-File-3 is not this",
        "Once an <RSAKeyValue> element",
        "not an AGE-SECRET-KEY-1... line, nor AGE-PLUGIN-YUBIKEY-1",
        "no -----BEGIN PGP PUBLIC KEY BLOCK----- here",
        "no BEGIN AGE ENCRYPTED FILE here",
        R"(As a JWK it has "kty": "RSA" and {"kty":"RSA", ...})",
        "ssh-rsa is another form",
        "age1-backup",
        "#define MEMGETREGIONINFO 8",
        "ssh-rsa AAAA... is too",
        "Use ssh-rsa AAAAB3NzaC1yc2E... there",
        R"(So {"a": {"b": 1})",
        R"({"keys":["name","age"]})",
        "09:30 09:45 10:00 10:15 10:30 10:45 11:00 11:15",
        "Key #2, sent 2026-01-01 {sic} [1]",
        "SHA-256 0123456789abcdef0123456789abcdef0123456789abcdef0123456789abcdef"}) {
    EXPECT_TRUE(gives(prose + '\n' + pem('a'), "a"));
    EXPECT_TRUE(gives(pem('a') + prose + '\n', "a"));
  }
}

TEST_F(RecipientFile, DerAfterTextIsNeverLost) {
  for (const std::string& file :
       {ssh('a') + " me" + der('b'), flat(pem('a')) + der('b'), pem('a') + '\0' + der('b')})
    EXPECT_TRUE(is_refused(file, "more than one key"));
  EXPECT_TRUE(is_refused(pem('a') + der('b').substr(0, 200), "cut short"));
  // In UTF-16 these letters begin as DER does.
  EXPECT_TRUE(gives(
      "\xff\xfe" + as_utf16("x") + "\x20\x0a\x30\x82\x30\x01\x30\x4e" + as_utf16('\n' + pem('a')),
      "a"));
}

TEST_F(RecipientFile, DerMayBePaddedOrJoined) {
  for (const std::string& padding : {std::string(13, '\0'), std::string(5, '\5'),
                                     std::string(4096, '\xff'), std::string("\r\n")}) {
    EXPECT_TRUE(gives(der('a') + padding, "a"));
    EXPECT_TRUE(gives(pem_of("PUBLIC KEY", bytes_of(der('a') + padding)), "a"));
  }
  EXPECT_TRUE(is_refused(der('a') + der('b'), "more than one key"));
  EXPECT_TRUE(is_refused(pem('a') + der('b'), "more than one key"));
  const auto binary = [](const std::string& text) {
    return std::string(text_of(crypto::pem::decode_or_refuse(body_of(text))));
  };
  EXPECT_TRUE(gives(
      binary(certificate('b', {"r", "r", true})) + binary(certificate('a', {"l", "r", false})),
      "a"));
}

}  // namespace
}  // namespace totient::test
