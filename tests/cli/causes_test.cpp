// An error names the true cause, and a command in its hint works on the file that prompted it.
#include <algorithm>

#include "cli/cli_test.hpp"
#include "support/as_saved.hpp"
#include "support/records.hpp"
#include "totient/crypto/rsa.hpp"

namespace totient::test {
namespace {

class Causes : public CliTest {
 protected:
  /// The first command in the hint of a script that fails with that cause.
  [[nodiscard]] std::string hinted_by(const std::string& script, const std::string& cause) const {
    const Outcome outcome = run(script);
    EXPECT_EQ(outcome.status, 1);
    EXPECT_TRUE(contains(outcome.err, cause));
    const std::size_t start = outcome.err.find('`', outcome.err.find("\nhint: ")) + 1;
    return outcome.err.substr(start, outcome.err.find('`', start) - start);
  }

  /// One result in 256 or fewer begins with a zero.
  template <class Make>
  static std::string with_leading_zero(Make make) {
    for (;;) {
      const Bytes block = make();
      if (block[0] == 0) return std::string(text_of(block));
    }
  }
};

TEST_F(Causes, SeveralBlocksAreCountedAndCanBeSplit) {
  ASSERT_TRUE(succeeds(
      "for i in 1 2 3; do echo $i | totient rsa encrypt -k alice.pem; done > \"-it's three\""));
  const std::string split = hinted_by("totient rsa decrypt -k alice.pem -- \"-it's three\"",
                                      "it is 3 blocks of 256 bytes");
  EXPECT_EQ(output_of(split + "; for f in block.*; do totient rsa decrypt -k alice.pem $f; done"),
            "1\n2\n3\n");
  EXPECT_TRUE(
      fails("cat block.* | base64 | totient rsa decrypt -k alice.pem", "decode it, and cut"));
  EXPECT_TRUE(fails("cat block.a[ab] | totient rsa decrypt -k alice.pem", "for a 4096-bit key"));
}

TEST_F(Causes, AWholeFileIsNoBlock) {
  for (const std::string options : {"", "--armor", "--format cms", "--format cms --armor"}) {
    ASSERT_TRUE(succeeds("echo hi | totient encrypt -r alice.pem " + options + " > 'a file'"));
    EXPECT_EQ(
        output_of(hinted_by("totient rsa decrypt -k alice.pem 'a file'", "an encrypted file")),
        "hi\n");
  }
}

TEST_F(Causes, AReversedSignatureIsRefusedAsSuch) {
  for (const std::string options : {"--padding pkcs1", "", "--salt-length 222"}) {
    std::string signature = output_of("totient sign -k alice.pem data " + options);
    std::ranges::reverse(signature);
    write("reversed", signature);
    EXPECT_TRUE(
        fails("totient verify -k alice.pem -s reversed data " + options, "its bytes are reversed"));
  }
}

TEST_F(Causes, ABlockThatLostItsLeadingZeroIsNotCalledDamaged) {
  const crypto::rsa::PrivateKey key = own_rsa_key(2048);
  write("text", "text");
  const std::string signature = with_leading_zero([&] { return sign(key, bytes_of("text")); });
  write("whole", signature);
  write("short", signature.substr(1));
  EXPECT_TRUE(succeeds("totient verify -k alice.pem -s whole text"));
  for (const std::string saved :
       {"cat short", "cat short; echo", "base64 short", "od -An -vtx1 short"})
    EXPECT_TRUE(
        fails('(' + saved + ") | totient verify -k alice.pem -s - text", "lost the zero bytes"));

  write("short",
        with_leading_zero([&] { return encrypt(key.public_key(), bytes_of("text")); }).substr(1));
  for (const std::string saved : {"cat short", "base64 short", "od -An -vtx1 short"})
    EXPECT_TRUE(fails(saved + " | totient rsa decrypt -k alice.pem", "lost the zero bytes"));
}

TEST_F(Causes, ADhValueInDecimalCanBeConverted) {
  for (const char* name : {"dh.x942.pem", "dh.pub.hex"}) write(name, released(name));
  ASSERT_TRUE(succeeds(
      "totient calc 0x$(cat dh.pub.hex) > line; fold -w 68 line | sed '$!s/$/\\\\/' > wrapped"));
  const std::string derive = "totient dh derive -k dh.x942.pem --hex --peer-value ";
  for (const std::string value : {"$(cat line)", "@line", "@wrapped"}) {
    const std::string convert = hinted_by(derive + value, "a number in decimal");
    set("VALUE", output_of(replaced(convert, "NUMBER", value)));
    EXPECT_EQ(output_of(derive + "$VALUE"), released("secret.hex"));
  }
}

TEST_F(Causes, AKeyInBerCanBeWrittenAnew) {
  require_program("openssl");
  const std::string der = output_of("totient key convert --der alice.pem");
  write("FILE", std::string("\x30\x83\0", 3) + der.substr(2));  // a length with a leading zero
  EXPECT_EQ(output_of(hinted_by("totient key show FILE", "not in DER")), read("alice.pem"));
}

TEST_F(Causes, OpenSslsCommandReadsTheFormThatTheFileHas) {
  require_program("openssl");
  ASSERT_TRUE(succeeds(
      "echo -n hi > text; cp alice.pem KEY; openssl req -x509 -key KEY -subj /CN=a -out TRUSTED"));
  const std::string secret(32, '7');
  for (const std::string form : {"DER", "PEM", "SMIME"}) {
    set("FORM", form);
    const auto opened = [&](const std::string& making, const std::string& cause) {
      EXPECT_TRUE(succeeds("openssl cms -binary -in text -out FILE -outform $FORM " + making));
      return output_of(
          replaced(hinted_by("totient decrypt -k alice.pem FILE", cause), "HEX", secret));
    };
    EXPECT_TRUE(succeeds("cp TRUSTED CERTIFICATE; rm -f OUT"));
    EXPECT_EQ(opened("-sign -nodetach -signer TRUSTED -inkey KEY", "signed, not encrypted"),
              "FILE: valid signature by CERTIFICATE\n");
    EXPECT_TRUE(succeeds("cmp OUT text; totient cert extract FILE | cmp - TRUSTED"));
    EXPECT_EQ(opened("-EncryptedData_encrypt -aes128 -secretkey " + secret, "EncryptedData"), "hi");
    EXPECT_EQ(opened("-encrypt -camellia128 TRUSTED", "is none of AES-GCM"), "hi");
  }
  for (const std::string option : {"", "-a"}) {
    ASSERT_TRUE(succeeds("openssl enc -aes256 -pbkdf2 -k word -in text -out FILE " + option));
    EXPECT_EQ(output_of(hinted_by("totient decrypt -k alice.pem FILE", "openssl enc") +
                        " -aes256 -pbkdf2 -k word < FILE"),
              "hi");
  }
}

}  // namespace
}  // namespace totient::test
