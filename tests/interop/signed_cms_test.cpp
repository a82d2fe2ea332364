// Signed messages, wrapped keys and older containers cross to other programs, and back. Every plain
// form of signed message is in `totient interop`.
#include "support/errors.hpp"
#include "support/shell.hpp"

namespace totient::test {
namespace {

// alice.crt comes from an authority, and alice.chain has both.
class Institution : public testing::Test, public Shell {
 protected:
  void SetUp() override {
    require_program("openssl");
    write_rsa_key("alice", 2048);
    write_rsa_key("bob", 3072);
    write("data", sample_data(300'001));
    write("letter", "Content-Type: text/plain\n\nPay 100.\nThanks.\n");
    ASSERT_TRUE(succeeds(R"(
      openssl req -x509 -key bob.pem -subj /CN=bob -out bob.crt
      openssl req -x509 -key alice.pem -subj /CN=alice -CA bob.crt -CAkey bob.pem \
        -addext basicConstraints=CA:FALSE -out alice.crt
      cat alice.crt bob.crt > alice.chain)"));
    set("SIGN", "totient sign -k alice.pem --certificate alice.chain");
    set("THEIRS", "openssl cms -sign -signer alice.crt -inkey alice.pem");
  }
};

TEST_F(Institution, OursAreDerWithTheChainOrElseBer) {
  EXPECT_TRUE(succeeds(R"(
    $SIGN --format cms --attached -o der data
    cat data | $SIGN --format cms --attached --hash sha512 --padding pss -o ber
    totient sign -k alice.pem --format cms --attached -o bare data
    for file in der ber 'bare -certfile alice.crt'; do
      openssl cms -verify -binary -CAfile bob.crt -inform DER -in $file | cmp - data
    done
    openssl cms -cmsout -inform DER -in der -outform DER | cmp - der
    totient cert extract der | cmp - alice.chain
    $SIGN --format smime -o mail letter
    openssl cms -verify -CAfile bob.crt -in mail | cmp - <(sed 's/$/\r/' letter)
    totient cert extract mail | cmp - alice.chain)"));
  const std::string structure =
      output_of("openssl cms -cmsout -print -inform DER -in der | tail -99");
  for (const char* name : {"contentType", "signingTime", "messageDigest"})
    EXPECT_TRUE(contains(structure, name));
}

TEST_F(Institution, TheirsVerifyWithEveryOption) {
  EXPECT_TRUE(succeeds(R"(
    for options in -stream -noattr -keyid -nocerts '-md sha384' '-noattr -keyopt rsa_padding_mode:pss' \
        '-md sha512 -signer bob.crt -inkey bob.pem' '-econtent_type 1.2.3'; do
      $THEIRS -binary -nodetach -outform DER -in data $options | totient verify -k alice.crt -o - | cmp - data
      $THEIRS -binary -outform PEM -in data ${options/-stream} | totient verify -k alice.pub.pem -s - data
    done
    $THEIRS -binary -in data | totient verify -k alice.crt -o - | cmp - data
    $THEIRS -in letter -signer bob.crt -inkey bob.pem -out both
    totient verify -k alice.crt both | grep 'of its 2 signers'
    totient verify -k bob.pub.pem both
    $THEIRS -md sha1 -in letter -out old
    totient verify -k alice.crt --hash sha1 old)"));
  EXPECT_TRUE(fails("totient verify -k alice.crt old", "SHA-1"));
  EXPECT_TRUE(fails("totient verify -k alice.crt --padding pss both", "not what was asked for"));
}

TEST_F(Institution, OnlyTheGivenKeyIsTrusted) {
  ASSERT_TRUE(succeeds("$SIGN --format cms --attached -o message data"));
  EXPECT_TRUE(fails("totient verify -k bob.pub.pem -o out message", "another key made it"));
  EXPECT_TRUE(fails("totient verify message", "to be signed by CN=alice", 2));
  EXPECT_TRUE(succeeds(R"(
    totient cert extract -o chain.crt message
    openssl x509 -in chain.crt -out signer.crt
    openssl verify -CAfile bob.crt -untrusted chain.crt signer.crt
    openssl req -x509 -key bob.pem -subj /CN=a -out other.crt
    for key in alice bob; do
      test $key = alice && set -- alice.crt other.crt || set -- other.crt alice.crt
      openssl cms -sign -signer $1 -inkey $key.pem -certfile $2 -in letter -outform PEM |
        totient cert extract - | cmp - <(cat $1 $2)
    done
    totient verify -k signer.crt message
    print=$(openssl x509 -in alice.crt -outform DER | sha256sum | cut -c 1-64)
    totient key show signer.crt | grep "cert_sha256: *$print"
    totient inspect --json message | grep $print)"));
}

TEST_F(Institution, MailVerifiesAsSavedButNotWithTextOutside) {
  ASSERT_TRUE(succeeds(R"(
    $THEIRS -in letter -subject Order -out mail
    $SIGN --format smime --attached -o opaque letter
    $SIGN --format cms --attached --armor -o pem letter
    for change in 's/\r$//' 's/\r*$/\r/'; do
      sed "$change" mail | totient verify -k alice.crt -o - | cmp - <(sed 's/$/\r/' letter)
      for file in opaque pem; do sed "$change" $file | totient verify -k alice.crt -o - | cmp - letter; done
    done)"));
  EXPECT_TRUE(contains(run("totient verify -k alice.crt mail").err, "are not signed"));
  for (
      const std::string forged :
      {"cat mail; echo Pay 900.", "sed 's/^This is an S.*/Pay 900./' mail",
       R"(sed 's/^\(--.*[^-]\)--$/\1\n\nPay 900.\n&/' mail)", "echo Pay 900.; cat pem",
       "cat pem; echo Pay 900.", "cat opaque; echo -- Pay 900.", "echo; cat mail",
       "echo; cat opaque",
       "sed 's|^Content-Type: application/[a-z7-]*|Content-Type: application/zip|' mail",
       "sed 's|^Content-Type: application/[a-z7-]*|Content-Type: application/zip|' opaque",
       R"(sed 's|^Content-Type: application/|\nContent-Disposition: Pay 900.\n&|' mail)",
       R"(printf 'Content-Type: multipart/mixed; boundary=b\n\n--b\n\nPay 900.\n--b\n'; cat mail; echo --b--)",
       R"(printf 'Content-Type: multipart/mixed; boundary=b\n\n--b\n\nPay 900.\n--b\n'; cat opaque; echo --b--)"}) {
    EXPECT_TRUE(fails("(" + forged + ") | totient verify -k alice.crt -o out", "text outside"))
        << forged;
  }
  EXPECT_TRUE(fails("sed s/Pay.100/Pay.900/ mail | totient verify -k alice.crt", "not what was"));
  EXPECT_TRUE(fails("$SIGN --format smime -o out data", "--attached"));
}

TEST_F(Institution, AMessageIsNoSignatureOfAFileThatItOnlyResembles) {
  ASSERT_TRUE(succeeds(R"(
    $SIGN --format cms --attached -o old data; cp old new.zip
    totient verify -k alice.crt --format cms new.zip
    totient verify -k alice.crt -o - new.zip | cmp - data
    totient sign -k alice.pem -o data.sig data
    totient sign -k bob.pem --format cms --attached -o data.p7s letter
    $THEIRS -in letter -to bob -from alice | totient encrypt -r bob.pub.pem --format cms -o sealed)"));
  EXPECT_TRUE(fails("totient verify -k alice.crt new.zip", "is itself a signed message"));
  EXPECT_TRUE(fails("totient verify -k alice.crt data data.p7s", "1 of 2 files"));
  EXPECT_TRUE(fails("totient verify -k alice.crt sealed", "is encrypted"));
  EXPECT_TRUE(contains(run("totient decrypt -k bob.pem sealed").err, "holds a signed message"));
}

TEST_F(Institution, SignedAndThenEncrypted) {
  EXPECT_TRUE(succeeds(R"(
    for form in 'cms DER' 'smime SMIME'; do for demands in '' '--cipher aes-256-cbc --padding pkcs1'; do
      set -- $form
      totient encrypt -f -r bob.pub.pem --sign alice.pem --certificate alice.crt --format $1 $demands -o file data
      openssl cms -decrypt -binary -inkey bob.pem -inform $2 -in file |
        openssl cms -verify -binary -CAfile bob.crt -inform $2 | cmp - data
      totient decrypt -k bob.pem --allow-cbc --signer alice.crt file | cmp - data
    done; done
    $THEIRS -in letter | openssl cms -encrypt -aes-256-gcm -out file bob.crt
    totient decrypt -k bob.pem --signer alice.crt file | cmp - <(sed 's/$/\r/' letter)
    mkdir many; cp data letter many
    totient encrypt -r bob.pub.pem --sign alice.pem --each many/*
    totient decrypt -k bob.pem --signer alice.crt --check many/*.cms
    totient encrypt -r bob.pub.pem --sign alice.pem -o piped --from-command -- cat data
    totient decrypt -k bob.pem --signer alice.crt -o back piped; cmp back data
    totient encrypt -r bob.pub.pem --format cms -o unsigned data)"));
  EXPECT_TRUE(contains(run("totient decrypt -k bob.pem file").err, "holds a signed message"));
  EXPECT_TRUE(fails("totient decrypt -k bob.pem --signer alice.crt -o out unsigned", "no signed"));
  const Outcome stranger = run("totient decrypt -k bob.pem --signer bob.pub.pem piped");
  EXPECT_EQ(stranger.status, 1);
  EXPECT_EQ(stranger.out, "");
}

TEST_F(Institution, CbcIsPaddedAtEverySize) {
  EXPECT_TRUE(succeeds(R"(
    for size in 0 16 262143 262144 262145; do
      head -c $size data > part
      for input in part <(cat part); do
        totient encrypt --format cms --cipher aes-256-cbc -r alice.crt $input |
          openssl cms -decrypt -binary -inform DER -inkey alice.pem | cmp - part
      done
    done)"));
}

TEST_F(Institution, GnuTlsVerifiesOurs) {
  require_program("certtool");
  EXPECT_TRUE(succeeds(R"(
    $SIGN --format cms --each data
    certtool --p7-verify --inder --infile data.p7s --load-data data --load-ca-certificate bob.crt
    $SIGN --format cms --attached --armor data | sed s/CMS-----/PKCS7-----/ > message
    certtool --p7-verify --infile message --load-certificate alice.crt
    certtool --p7-sign --p7-time --load-privkey alice.pem --load-certificate alice.crt --infile letter |
      totient verify -k alice.crt -o - | cmp - letter)"));
  EXPECT_NE(run("certtool --p7-verify --inder --infile data.p7s --load-data letter "
                "--load-certificate alice.crt")
                .status,
            0);
}

TEST_F(Institution, BouncyCastleVerifiesOurs) {
  require_program("java");
  if (!std::filesystem::exists("/usr/share/java/bcpkix.jar")) require_program("libbcpkix-java");
  write("Check.java", R"(
    import java.nio.file.*;
    import org.bouncycastle.cert.X509CertificateHolder;
    import org.bouncycastle.cms.*;
    import org.bouncycastle.cms.jcajce.JcaSimpleSignerInfoVerifierBuilder;
    import org.bouncycastle.jce.provider.BouncyCastleProvider;
    class Check {
      public static void main(String[] names) throws Exception {
        var data = new CMSProcessableByteArray(Files.readAllBytes(Path.of("data")));
        var builder = new JcaSimpleSignerInfoVerifierBuilder().setProvider(new BouncyCastleProvider());
        for (String name : names) {
          byte[] file = Files.readAllBytes(Path.of(name));
          var message = name.endsWith("s") ? new CMSSignedData(data, file) : new CMSSignedData(file);
          for (SignerInformation signer : message.getSignerInfos())
            for (Object own : message.getCertificates().getMatches(signer.getSID()))
              System.out.println(signer.verify(builder.build((X509CertificateHolder) own)));
        }
      }
    })");
  EXPECT_EQ(output_of(R"(
    for padding in pkcs1 pss; do
      $SIGN --format cms --padding $padding -o $padding.p7s data
      cat data | $SIGN --format cms --padding $padding --attached -o $padding.p7m
    done
    jars=/usr/share/java
    java -XX:TieredStopAtLevel=1 -cp $jars/bcprov.jar:$jars/bcpkix.jar:$jars/bcutil.jar Check.java *.p7?)"),
            "true\ntrue\ntrue\ntrue\n");
}

// The steps with `openssl` are those that the key services' manuals give.
TEST_F(Institution, WrappedKeysCross) {
  EXPECT_TRUE(succeeds(R"sh(
    kwp() { openssl enc -id-aes256-wrap-pad -iv A65959A6 -K "$(od -An -v -tx1 aes | tr -d ' \n')" "$@"; }
    oaep() { openssl pkeyutl -inkey bob.pem -pkeyopt rsa_padding_mode:oaep -pkeyopt rsa_oaep_md:$hash "$@"; }
    cross() {
      totient key wrap -f -r bob.pub.pem --hash $hash -o ours "$@"
      head -c 384 ours | oaep -decrypt -out aes
      tail -c +385 ours > rest; kwp -d -in rest | cmp - material
      (oaep -encrypt -in aes; kwp -in material) | totient key unwrap -k bob.pem --hash $hash - | cmp - material
    }
    openssl pkcs8 -topk8 -nocrypt -in alice.pem -outform DER -out material
    for hash in sha1 sha256; do cross alice.pem; done
    for size in 1 8 9 64; do head -c $size data > material; cross --raw material; done
    head -c 32 data > material; od -An -v -tx1 material > hex; cross hex; cross material)sh"));
  EXPECT_TRUE(fails("totient key unwrap -k bob.pem --hash sha1 -o out ours", "does not unwrap"));
  EXPECT_TRUE(fails("totient key wrap -r bob.pub.pem -o out alice.crt", "public key"));
  EXPECT_TRUE(fails("totient key wrap -r bob.pub.pem -o out letter", "--raw"));
}

TEST_F(Institution, ALegacyBundleStaysOne) {
  EXPECT_TRUE(succeeds(R"(
    is_legacy() {
      openssl pkcs12 -in bundle -passin pass:$1 -info -noenc > items 2> info
      totient key match items alice.pem
      totient cert extract items | cmp - alice.chain
      grep 'MAC: sha1' info
      test $(grep -c pbeWithSHA1And3-KeyTripleDES-CBC info) = 2
    }
    echo one > one; echo two > two
    totient key convert --format pkcs12 --legacy --certificate alice.chain --new-passphrase-file one -o bundle alice.pem
    is_legacy one
    totient key passphrase --passphrase-file one --remove bundle
    is_legacy ''
    totient key passphrase --new-passphrase-file two bundle
    is_legacy two)"));
  EXPECT_TRUE(fails("totient key convert --legacy alice.pem", "--format pkcs12", 2));
}

}  // namespace
}  // namespace totient::test
