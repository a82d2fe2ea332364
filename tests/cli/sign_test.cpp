// sign and verify.
#include "cli/cli_test.hpp"
#include "support/as_saved.hpp"
#include "support/records.hpp"

namespace totient::test {
namespace {

class Signatures : public CliTest {
 protected:
  Signatures() { EXPECT_TRUE(succeeds("totient keygen fs --bits 2048 -o carol.pem")); }
};

TEST_F(Signatures, AStatementOfTheLiveExchangeIsNeverSigned) {
  for (const std::string role : {"connector", "listener"}) {
    const std::string statement =
        std::string(64, ' ') + "totient-dh 1 " + role + '\0' + sample_data(32);
    write("statement", statement);
    for (const std::string input :
         {"statement", "< statement", "data statement", "<(cat statement)"})
      EXPECT_TRUE(
          fails("totient sign -k alice.pem " + input, "is a statement of the live exchange"));
    write("longer", statement + '\n');
    EXPECT_TRUE(
        succeeds("totient sign -k alice.pem longer | totient verify -k alice.pem -s - longer"));
  }
}

TEST_F(Signatures, HoldForOneKeyAndOneFile) {
  for (const std::string signer : {"alice", "carol"}) {
    set("WHO", signer);
    ASSERT_TRUE(succeeds("totient sign -k $WHO.pem < data > sig"));
    EXPECT_TRUE(output_of("totient verify -k $WHO.pub.pem -s sig data")
                    .starts_with("data: valid signature by "));
    EXPECT_TRUE(succeeds("(cat sig; echo) | totient verify -k $WHO.pub.pem -s - data"));
    EXPECT_NE(output_of("totient sign -k $WHO.pem data"), read("sig"));

    EXPECT_TRUE(fails("(cat data; echo) | totient verify -k $WHO.pub.pem -s sig",
                      "sig: the signature is not valid"));
    EXPECT_TRUE(fails("totient verify -k bob.pub.pem -s sig data", "sig: "));
    EXPECT_TRUE(fails("totient verify -k $WHO.pub.pem -s /dev/null data", "/dev/null: "));
    EXPECT_TRUE(fails("totient verify -k $WHO.pub.pem -s /dev/zero data", "/dev/zero: "));
    EXPECT_TRUE(succeeds("base64 sig | totient verify -k $WHO.pub.pem -s - data"));
    write("wide", "\xff\xfe" + as_utf16(read("sig")));
    EXPECT_TRUE(fails("totient verify -k $WHO.pub.pem -s wide data", "re-encoded as UTF-16"));
    EXPECT_TRUE(fails("totient sign -k $WHO.pub.pem data", "this is a public key"));
    EXPECT_TRUE(fails("totient sign -k $WHO.pem -o data data", "both an input and the output"));
  }
}

TEST_F(Signatures, OneMadeWithOtherOptionsFailsAndSaysWhich) {
  for (const std::string options : {"--padding pkcs1 --hash sha256", "--padding pss --hash sha384",
                                    "--padding pss --hash sha256 --mgf1-hash sha1"}) {
    set("OPTIONS", options);
    ASSERT_TRUE(
        succeeds("totient sign -k alice.pem $OPTIONS -fo sig data; totient verify -k alice.pem "
                 "$OPTIONS -s sig data"));
    EXPECT_TRUE(fails("cat data | totient verify -k alice.pem -s sig", "give " + options + '\n'));
  }
}

TEST_F(Signatures, SeveralFilesEachGetOneBesideThem) {
  EXPECT_TRUE(succeeds(R"(
    for i in {1..70}; do echo $i > "file $i.txt"; done
    ulimit -n 32
    for who in alice carol; do
      totient sign -fk $who.pem file*.txt
      for file in file*.txt; do totient verify -k $who.pub.pem -s "$file.sig" "$file"; done
    done
    totient sign --each -k alice.pem --padding pkcs1 data
    totient sign -k alice.pem --padding pkcs1 data | cmp - data.sig)"));
}

TEST_F(Signatures, OneBadFileAmongSeveralLeavesThemAllUnsigned) {
  ASSERT_TRUE(succeeds("touch other; cp bob.pem other.sig"));
  EXPECT_TRUE(fails("totient sign -k alice.pem data missing", "cannot open missing"));
  EXPECT_TRUE(fails("totient sign -k alice.pem data other", "other.sig already exists"));
  EXPECT_TRUE(
      fails("totient sign -fk alice.pem data other*", "other.sig is both an input and the output"));
  EXPECT_TRUE(fails("totient sign -k alice.pem -o sig data other", "drop -o", wrong_usage));
  EXPECT_TRUE(fails("totient sign -k alice.pem data -", "standard input has no name", wrong_usage));
}

TEST_F(Signatures, OddNamesLinksAndPipes) {
  EXPECT_TRUE(succeeds(R"(
    echo one > x; echo two > '[x]'; mkfifo x.sig
    cat x.sig > piped &
    totient sign -k alice.pem x '[x]'; wait
    totient verify -k alice.pem -s piped x; totient verify -k alice.pem -s '[x].sig' '[x]'
    rm x.sig; ln -s data.sig x.sig)"));
  EXPECT_TRUE(fails("totient sign -k alice.pem data x", "are one file"));
}

TEST_F(Signatures, TheWrongKindOfKeyIsNamed) {
  ASSERT_TRUE(
      succeeds("totient keygen dh -o dh.pem; totient sign -k carol.pem -o fs data; totient sign -k "
               "alice.pem -o rsa data"));
  EXPECT_TRUE(fails("totient sign -k dh.pem data", "this is a DH key"));
  EXPECT_TRUE(fails("totient verify -k alice.pem -s fs data", "this is a Fiat-Shamir signature"));
  EXPECT_TRUE(fails("totient verify -k carol.pem -s rsa data", "not a Fiat-Shamir signature"));
  EXPECT_TRUE(fails("totient sign -k carol.pem --padding pss data", "has no padding", wrong_usage));
}

class Verifying : public CliTest {};

TEST_F(Verifying, FindsEachFilesSignatureInAnyEncodingAndGoesOnPastABadOne) {
  ASSERT_TRUE(succeeds(R"(
    mkdir release; cd release
    for encoding in raw hex base64 base64url; do
      echo $encoding > $encoding; totient sign -k ../alice.pem --encoding $encoding --each $encoding
    done
    echo ssh > ssh; totient sign -k ../alice.pem --format ssh --each ssh)"));
  const std::string verify = "cd release; totient verify -k ../alice.pub.pem *";
  EXPECT_EQ(lines_of(output_of(verify)).size(), 5U);
  const Outcome outcome = run("echo changed >> release/base64; echo new > release/new; " + verify);
  EXPECT_EQ(outcome.status, 1);
  EXPECT_EQ(lines_of(outcome.out).size(), 4U);
  for (const char* fault :
       {"base64.sig: the signature is not valid", "new has no signature", "2 of 6 files"})
    EXPECT_TRUE(contains(outcome.err, fault));
  EXPECT_TRUE(fails("totient verify -k alice.pem release/raw.sig", "and not its signature"));
  EXPECT_TRUE(fails("totient verify -k alice.pem < data", "--signature is required", wrong_usage));
  EXPECT_TRUE(fails("totient verify -k alice.pem -s data data data", "several files", wrong_usage));
}

TEST_F(Verifying, HoldsASignatureToTheFormatThatWasAskedFor) {
  ASSERT_TRUE(
      succeeds("totient sign -k alice.pem -o plain data; totient sign -k alice.pem --namespace git "
               "-o ssh data"));
  const std::string verify = "totient verify -k alice.pub.pem data ";
  EXPECT_TRUE(succeeds(verify + "-s ssh --namespace git"));
  EXPECT_TRUE(fails(verify + "-s ssh", R"(namespace "git", and not "file")"));
  EXPECT_TRUE(fails(verify + "-s ssh --format plain", "this is an SSH signature"));
  EXPECT_TRUE(fails(verify + "-s ssh --padding pss", "PKCS#1 v1.5"));
  EXPECT_TRUE(fails(verify + "-s plain --namespace git", "not an SSH signature"));
  EXPECT_TRUE(fails(verify + "-s plain --encoding hex", "not whole hex"));
  for (const std::string option :
       {"--encoding hex", "--salt-length 1", "--hash sha384", "--namespace="})
    EXPECT_TRUE(fails("totient sign -k alice.pem --format ssh data " + option, "", wrong_usage))
        << option;
}

}  // namespace
}  // namespace totient::test
