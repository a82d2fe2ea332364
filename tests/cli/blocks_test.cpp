// rsa encrypt and rsa decrypt.
#include "cli/cli_test.hpp"
#include "support/as_saved.hpp"
#include "support/gmp.hpp"
#include "support/records.hpp"

namespace totient::test {
namespace {

namespace rsa = crypto::rsa;

using Blocks = CliTest;

TEST_F(Blocks, TheLongestMessageFitsAndOneByteMoreIsSentToEncrypt) {
  const std::string round_trip =
      " data | totient rsa encrypt -k alice.pub.pem | totient rsa decrypt -k alice.pem";
  EXPECT_EQ(output_of("head -c 0" + round_trip), "");
  EXPECT_EQ(output_of("head -c 190" + round_trip), read("data").substr(0, 190));

  write("long", sample_data(191));
  EXPECT_TRUE(fails("totient rsa encrypt -k alice.pub.pem -o block long",
                    "the limit is 190 bytes\nhint: `totient encrypt`"));
  EXPECT_TRUE(fails("totient rsa encrypt -k alice.pub.pem --hash sha512 /dev/zero", "126 bytes"));
}

TEST_F(Blocks, EveryMismatchGivesTheSameError) {
  ASSERT_TRUE(succeeds("echo hello | totient rsa encrypt -k alice.pub.pem -o block"));
  EXPECT_EQ(output_of("totient rsa decrypt -k alice.pem --label= --hash SHA-256 block"), "hello\n");
  for (const std::string option : {"--hash sha1", "--mgf1-hash sha1", "--label 00"}) {
    EXPECT_TRUE(fails("totient rsa decrypt -k alice.pem -o out block " + option,
                      "block: the block does not decrypt with this key and these OAEP options"));
  }
}

TEST_F(Blocks, ABlockOfTheWrongSizeIsExplained) {
  ASSERT_TRUE(succeeds("totient rsa encrypt -k alice.pub.pem -o block; base64 block > text"));
  EXPECT_TRUE(fails("totient rsa decrypt -k bob.pem block", "a 3072-bit key takes 384"));
  EXPECT_TRUE(fails("totient rsa decrypt -k bob.pem text", "has 256 bytes"));
  write("wide", "\xff\xfe" + as_utf16(read("block")));
  EXPECT_TRUE(fails("totient rsa decrypt -k alice.pem wide", "re-encoded as UTF-16"));
  EXPECT_TRUE(succeeds("od -An -vtx1 block | totient rsa decrypt -k alice.pem"));
  EXPECT_TRUE(fails("totient rsa decrypt -k alice.pem data", "longer than this key's block"));
  EXPECT_TRUE(succeeds("(cat block; echo) | totient rsa decrypt -k alice.pem"));
}

TEST_F(Blocks, Pkcs1NeverSaysThatThePaddingWasWrong) {
  set("OPTIONS", "--padding pkcs1 -k alice.pem");
  ASSERT_TRUE(succeeds(
      "totient rsa encrypt $OPTIONS -o good <<< hi; totient rsa encrypt -k alice.pem -o bad"));
  const Outcome good = run("totient rsa decrypt $OPTIONS good");
  const Outcome bad = run("totient rsa decrypt $OPTIONS bad");
  EXPECT_EQ(good.out, "hi\n");
  EXPECT_TRUE(contains(good.err, "success proves nothing"));
  EXPECT_EQ(std::pair(bad.status, bad.err), std::pair(0, good.err));
  EXPECT_EQ(output_of("totient rsa decrypt $OPTIONS bad"), bad.out);
}

TEST_F(Blocks, WithNoPaddingTheMessageIsAWholeBlockBelowTheModulus) {
  write("large", std::string(256, '\xff'));
  EXPECT_TRUE(fails("totient rsa encrypt --padding none -k alice.pem <<< hi", "takes 256"));
  EXPECT_TRUE(fails("totient rsa encrypt --padding none -k alice.pem large", "modulus"));
}

// The numbers fit together, but p is composite, so the private operation does not undo the public.
rsa::PrivateKey key_with_a_composite_factor() {
  const rsa::PrivateKey first = own_rsa_key(1024);
  const mpz_class p = to_mpz(first.public_key().n());
  const mpz_class q = to_mpz(own_rsa_key(3072).parts().q);
  const auto inverse = [](const mpz_class& x, const mpz_class& n) {
    mpz_class result;
    EXPECT_NE(mpz_invert(result.get_mpz_t(), x.get_mpz_t(), n.get_mpz_t()), 0);
    return result;
  };
  const mpz_class d = inverse(65537, (p - 1) * (q - 1));

  return {rsa::PublicKey(to_integer(p * q), 65537),
          {to_secret(d), to_secret(p), to_secret(q), to_secret(d % (p - 1)), to_secret(d % (q - 1)),
           to_secret(inverse(q, p))}};
}

TEST_F(Blocks, AWrongResultIsWithheld) {
  write("bad.pem",
        text_of(crypto::Key(key_with_a_composite_factor()).encode(crypto::KeyFormat::pkcs8)));
  ASSERT_TRUE(
      succeeds("totient rsa encrypt --allow-weak -k bad.pem -o block; totient encrypt --allow-weak "
               "-r bad.pem -o sealed"));
  EXPECT_TRUE(fails("totient rsa decrypt -k bad.pem -o out block", "withheld", arithmetic_fault));
  EXPECT_TRUE(fails("totient decrypt -k bad.pem -o out sealed", "withheld", arithmetic_fault));
  EXPECT_TRUE(fails("totient key check bad.pem", "p is not prime"));
}

}  // namespace
}  // namespace totient::test
