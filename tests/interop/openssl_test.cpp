// Keys, OAEP blocks and DH secrets cross to the openssl command and back.
#include "interop/interop_test.hpp"
#include "support/records.hpp"

namespace totient::test {
namespace {

class OpenSsl : public InteropTest {
 protected:
  void SetUp() override {
    require_program("openssl");
    InteropTest::SetUp();
  }

  void expect_blocks_cross(const std::string& key, const std::string& our_options,
                           const std::string& their_options) {
    set("KEY", key);
    set("OURS", our_options);
    set("THEIRS", "-pkeyopt rsa_padding_mode:oaep " + their_options);
    write("message", sample_data(48));
    EXPECT_TRUE(succeeds(R"(
      totient rsa encrypt -k $KEY.pub.pem $OURS message |
        openssl pkeyutl -decrypt -inkey $KEY.pem $THEIRS | cmp - message
      openssl pkeyutl -encrypt -pubin -inkey $KEY.pub.pem $THEIRS -in message |
        totient rsa decrypt -k $KEY.pem $OURS | cmp - message)"))
        << key << ' ' << our_options;
  }

  // Each program uses each side's private key.
  void expect_one_secret() const {
    const std::string secret = output_of(
        "openssl pkeyutl -derive -inkey theirs.pem -peerkey ours.pub.pem -pkeyopt dh_pad:1");
    ASSERT_GE(secret.size(), 192U);
    for (const char* command :
         {"openssl pkeyutl -derive -inkey ours.pem -peerkey theirs.pub.pem -pkeyopt dh_pad:1",
          "totient dh derive $WEAK --raw -k ours.pem --peer theirs.pub.pem",
          "totient dh derive $WEAK --raw -k theirs.pem --peer ours.pub.pem"}) {
      EXPECT_EQ(output_of(command), secret) << command;
    }
    EXPECT_EQ(output_of("totient dh derive $WEAK --info chat -k ours.pem --peer theirs.pub.pem"),
              output_of("openssl kdf -binary -keylen 32 -kdfopt digest:SHA256 -kdfopt info:chat "
                        "-kdfopt hexkey:" +
                        hex(bytes_of(secret)) + " HKDF"));
  }
};

TOTIENT_ON_EVERY_COMMAND_KERNEL(OpenSsl);

TEST_P(OpenSsl, AcceptsNewRsaKeysAndTheirBlocksCross) {
  for (const std::string bits : {"2048", "2049", "3072", "4096"}) {
    set("BITS", bits);
    // What openssl writes back is byte for byte what it was given.
    EXPECT_TRUE(contains(output_of(R"(
      totient keygen --bits $BITS --force -o ours.pem
      openssl pkey -in ours.pem | cmp - ours.pem
      openssl pkey -in ours.pem -pubout | cmp - ours.pub.pem
      openssl pkey -pubin -in ours.pub.pem -pubcheck -noout >&2
      openssl pkey -in ours.pem -check -text -noout)"),
                         "Key is valid\nPrivate-Key: (" + bits + " bit, 2 primes)"));
    expect_blocks_cross("ours", "", "-pkeyopt rsa_oaep_md:sha256");
  }
}

TEST_P(OpenSsl, BlocksCrossUnderItsKeys) {
  for (const std::string bits : {"2048", "3072", "4096"}) {
    ASSERT_TRUE(succeeds("openssl genrsa -out theirs.pem " + bits + R"(
      openssl pkey -in theirs.pem -pubout -out theirs.pub.pem
      totient key check theirs.pem)"));
    expect_blocks_cross("theirs", "", "-pkeyopt rsa_oaep_md:sha256");
  }
}

TEST_P(OpenSsl, BlocksCrossWithEveryHashAndALabel) {
  write_rsa_key("key", 2048);
  expect_blocks_cross("key", "--hash sha1", "");
  for (const std::string_view name : crypto::hash_names()) {
    const std::string hash(name);
    expect_blocks_cross("key", "--hash " + hash, "-pkeyopt rsa_oaep_md:" + hash);
    expect_blocks_cross(
        "key", "--label 00C0ffee --mgf1-hash " + hash,
        "-pkeyopt rsa_oaep_md:sha256 -pkeyopt rsa_oaep_label:00c0ffee -pkeyopt rsa_mgf1_md:" +
            hash);
  }
}

TEST_P(OpenSsl, BlocksCrossWithPkcs1AndWithNoPadding) {
  write_rsa_key("key", 2049);
  write("pkcs1", sample_data(257 - 11));
  write("none", sample_data(257));
  EXPECT_TRUE(succeeds(R"(for padding in pkcs1 none; do
    theirs="-inkey key.pem -pkeyopt rsa_padding_mode:$padding"
    totient rsa encrypt -k key.pem --padding $padding $padding | openssl pkeyutl -decrypt $theirs | cmp - $padding
    openssl pkeyutl -encrypt $theirs -in $padding | totient rsa decrypt -k key.pem --padding $padding | cmp - $padding
  done)"));
}

TEST_P(OpenSsl, SignaturesCrossWithEveryHash) {
  write("data", sample_data(200'000));
  for (const std::size_t bits : {2048U, 2049U}) {
    write_rsa_key("key", bits);
    EXPECT_TRUE(succeeds(R"(for hash in sha224 sha256 sha384 sha512 sha512-224 sha512-256; do
      totient sign -k key.pem --padding pkcs1 --hash $hash data | cmp - <(openssl dgst -$hash -sign key.pem data)
      totient sign -k key.pem --hash $hash -fo ours data
      openssl dgst -$hash -sigopt rsa_padding_mode:pss -sigopt rsa_pss_saltlen:digest \
        -verify key.pub.pem -signature ours data
      for salt in 0 digest max; do
        openssl dgst -$hash -sigopt rsa_padding_mode:pss -sigopt rsa_pss_saltlen:$salt -sign key.pem data |
          totient verify -k key.pub.pem --hash $hash -s - data
      done
    done)"));
  }
  const Outcome old =
      run("openssl dgst -sha1 -sign key.pem data | totient verify -k key.pem --padding pkcs1 "
          "--hash sha1 -s - data");
  EXPECT_EQ(old.status, 0);
  EXPECT_TRUE(contains(old.err, "warning: SHA-1"));
}

TEST_P(OpenSsl, SecretsCrossInEveryNamedGroup) {
  for (const std::string_view group : crypto::dh::Group::names()) {
    SCOPED_TRACE(group);
    set("GROUP", std::string(group));
    set("WEAK", group == "modp_1536" ? "--allow-weak" : "");
    EXPECT_TRUE(contains(output_of(R"(
      totient keygen dh $WEAK --group $GROUP --force -o ours.pem
      openssl genpkey -algorithm DH -pkeyopt group:$GROUP -out theirs.pem
      totient key public $WEAK --force -o theirs.pub.pem theirs.pem
      openssl pkey -in theirs.pem -pubout | cmp - theirs.pub.pem
      openssl pkey -in ours.pem -check -text -noout)"),
                         "GROUP: " + std::string(group)));
    expect_one_secret();
  }
}

TEST_P(OpenSsl, ALeadingZeroIsKeptOrStrippedAsItDoes) {
  const Record pair = own_records("dh.txt").front();
  write("key.der", text_of(pair.bytes("private")));
  write("peer.der", text_of(pair.bytes("peer")));
  const std::string ours = "totient dh derive --raw -k key.der --peer peer.der";
  const std::string theirs = "openssl pkeyutl -derive -inkey key.der -peerkey peer.der";
  EXPECT_EQ(output_of(ours), output_of(theirs + " -pkeyopt dh_pad:1"));
  EXPECT_EQ(output_of(ours + " --strip-zeros"), output_of(theirs));
  EXPECT_EQ(output_of(ours), '\0' + output_of(theirs));
}

}  // namespace
}  // namespace totient::test
