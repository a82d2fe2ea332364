// `key match`, `key passphrase`, JWK sets, bare DH values, and the options of `cert`.
#include "cli/cli_test.hpp"
#include "support/as_saved.hpp"
#include "support/records.hpp"

namespace totient::test {
namespace {

class KeyJobs : public CliTest {
 protected:
  KeyJobs() {
    std::filesystem::copy(source_folder() / "vectors/released", path(""));
    write("new", "another one\n");
    EXPECT_TRUE(succeeds("chmod u+w *"));
  }
};

TEST_F(KeyJobs, MatchSaysWhichFilesHoldTheFirstOnesKey) {
  EXPECT_TRUE(succeeds(
      "setsid -w totient key match rsa.{pem,crt,csr,p12,pub.xml,protected.ssh,protected.ppk}"));
  EXPECT_TRUE(succeeds("totient key match dh.pem dh.pub.pem"));
  const Outcome outcome = run("totient key match rsa.crt bob.pem alice.pem dh.pem");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_EQ(outcome.out,
            "bob.pem: not the same key as rsa.crt\nalice.pem: the same key as rsa.crt\ndh.pem: not "
            "the same key as rsa.crt\n");
  EXPECT_TRUE(fails("cat rsa.protected.pem rsa.crt | setsid -w totient key match - rsa.crt",
                    "protected by a passphrase"));
  EXPECT_TRUE(fails("totient key match rsa.crt", "at least two", wrong_usage));
}

TEST_F(KeyJobs, APassphraseIsAddedChangedAndRemovedInEachFormat) {
  for (const std::string name : {"rsa.pem", "rsa.der", "rsa.ssh", "rsa.ppk", "rsa.p12", "dh.pem"}) {
    set("KEY", name);
    EXPECT_TRUE(succeeds(R"sh(
      cp $KEY before
      totient key passphrase --new-passphrase-file passphrase.txt $KEY
      totient key passphrase --passphrase-file passphrase.txt --new-passphrase-file new $KEY)sh"))
        << name;
    EXPECT_TRUE(fails("totient key passphrase --remove --passphrase-file passphrase.txt $KEY",
                      "passphrase is wrong"));
    EXPECT_TRUE(
        succeeds("totient key passphrase --remove --passphrase-file new $KEY; cmp <(totient key "
                 "show $KEY) <(totient key show before)"));
    const bool is_random = name == "rsa.ssh" || name == "rsa.p12";
    EXPECT_EQ(read(name).substr(0, is_random ? 2 : std::string::npos),
              read("before").substr(0, is_random ? 2 : std::string::npos));
  }
}

TEST_F(KeyJobs, TheRestOfTheFileAndTheCommentStayAsTheyWere) {
  const std::string before = with_crlf(
      "tls:\n  key: |\n    " + replaced(read("rsa.pem"), "\n", "\n    ") + "\n" + read("rsa.crt"));
  write("both", before);
  EXPECT_TRUE(
      succeeds("totient key passphrase --new-passphrase-file new both; grep -c '^    -----END "
               "ENCRYPTED' both"));
  EXPECT_TRUE(succeeds("totient key passphrase --remove --passphrase-file new both"));
  EXPECT_EQ(read("both"), before);
  EXPECT_TRUE(output_of(R"(
    totient key convert --format jwk --kid 'me at home' rsa.pem | totient key convert --format ssh -o id -
    totient key passphrase --new-passphrase-file new id
    totient key public --format ssh --passphrase-file new id)")
                  .ends_with(" me at home\n"));
}

TEST_F(KeyJobs, AFailureLeavesTheKeyAsItWas) {
  const std::string change = "totient key passphrase --new-passphrase-file new ";
  for (const char* name : {"rsa.jwk", "rsa.xml", "rsa.pkcs1.der"})
    EXPECT_TRUE(fails(change + name, "no room for a passphrase"));
  EXPECT_TRUE(fails(change + "rsa.crt", "this is a public key"));
  EXPECT_TRUE(fails(change + "data", "no key"));
  EXPECT_TRUE(fails(change + "<(cat rsa.pem)", "not a regular file"));
  EXPECT_TRUE(
      fails("totient key passphrase --new-passphrase-file /dev/null rsa.pem", "give --remove"));
  EXPECT_TRUE(fails("ulimit -f 1; " + change + "rsa.pem", "rsa.pem"));
  write("two", read("alice.pem") + read("bob.pem"));
  EXPECT_TRUE(fails(change + "two", "more than one private key"));
  // The new passphrase comes only after the file has been changed by someone else.
  const Outcome outcome =
      run("mkfifo late; { exec 3> late; cat bob.pem > rsa.pem; cat new >&3; } &\n"
          "totient key passphrase --new-passphrase-file late rsa.pem");
  EXPECT_TRUE(contains(outcome.err, "was changed meanwhile"));
  EXPECT_EQ(read("rsa.pem"), read("bob.pem"));
}

TEST_F(KeyJobs, ARewrittenKeyKeepsItsAccessUnlessThatWasEveryones) {
  for (const auto& [before, after] :
       std::map<std::string, unsigned>{{"640", 0640}, {"600", 0600}, {"644", 0600}}) {
    EXPECT_TRUE(succeeds("chmod " + before +
                         " rsa.ssh; ln -sf rsa.ssh link; cp bob.pem rsa.ssh; totient key "
                         "passphrase --new-passphrase-file new link; test -L link"));
    EXPECT_EQ(mode("rsa.ssh"), std::filesystem::perms{after});
  }
}

TEST_F(KeyJobs, AKeyThatLosesItsPassphraseIsClosedToItsGroup) {
  ASSERT_TRUE(succeeds(R"(
    echo word > word; totient key passphrase --new-passphrase-file word alice.pem
    chmod 640 alice.pem; totient key passphrase --remove --passphrase-file word alice.pem)"));
  EXPECT_EQ(mode("alice.pem"), std::filesystem::perms{0600});
}

TEST_F(KeyJobs, NoOtherNameKeepsTheKeyInClearUnasked) {
  ASSERT_TRUE(succeeds("ln rsa.pem hard"));
  EXPECT_TRUE(fails("totient key passphrase --new-passphrase-file new rsa.pem", "hard links"));
  EXPECT_TRUE(
      succeeds("totient key passphrase -f --new-passphrase-file new rsa.pem; cmp hard alice.pem"));
}

TEST_F(KeyJobs, AKeyThatGetsAPassphraseLeavesAFormatWithAQuickHash) {
  EXPECT_TRUE(succeeds(R"(
    cp rsa.protected.pkcs1.pem copy
    totient key passphrase --passphrase-file passphrase.txt --remove copy; cmp copy rsa.pkcs1.pem)"));
  for (const auto& [name, hash] :
       std::map<std::string, std::string>{{"rsa.pkcs1.pem", "PBKDF2 (sha256, 600000"},
                                          {"rsa.protected.pkcs1.pem", "PBKDF2 (sha256, 600000"},
                                          {"rsa.protected.v2.ppk", "Argon2id (65536"}}) {
    set("KEY", name);
    EXPECT_TRUE(contains(output_of("totient key passphrase --passphrase-file passphrase.txt "
                                   "--new-passphrase-file new $KEY 2>&1"),
                         "is now in the format"));
    EXPECT_TRUE(contains(output_of("totient key show --passphrase-file new $KEY"), hash));
    EXPECT_TRUE(succeeds("totient key match --passphrase-file new $KEY alice.pem"));
  }
}

TEST_F(KeyJobs, ThePassphrasesAreTypedOldOneFirst) {
  EXPECT_TRUE(contains(at_terminal("totient key passphrase rsa.protected.ppk",
                                   {"no\n", read("passphrase.txt"), read("new"), read("new")}),
                       "is now protected by AES-256-CBC, Argon2id"));
  EXPECT_EQ(
      output_of("totient key convert --remove-passphrase --passphrase-file new rsa.protected.ppk"),
      read("rsa.pem"));
}

TEST_F(KeyJobs, ASetIsWrittenAndChosenFrom) {
  ASSERT_TRUE(succeeds(R"(
    totient key convert --format jwk --kid $'Zo\xc3\xab' bob.pem | sed 's/^{/{"use":"sig","alg":"PS256",/' > bob.jwk
    totient key public --format jwks -o set bob.jwk rsa.pub.jwks alice.pem)"));
  EXPECT_EQ(lines_of(read("set")).size(), 4U);
  EXPECT_TRUE(
      contains(read("set"),
               "{\"kty\":\"RSA\",\"kid\":\"Zo\xc3\xab\",\"use\":\"sig\",\"alg\":\"PS256\",\"n\":"));
  EXPECT_FALSE(contains(read("set"), R"("d")"));
  set("KID", "--kid Zo\xc3\xab");
  EXPECT_EQ(
      output_of("exec 2>&1; totient sign -k bob.jwk data | totient verify -k set $KID -s - data"),
      "data: valid signature by set\n");
  EXPECT_TRUE(fails("totient encrypt -r set $KID -o sealed data", R"("use" is "sig")"));
  EXPECT_TRUE(succeeds("totient key public $KID set | totient encrypt -r - -o sealed data"));
  EXPECT_TRUE(fails("totient decrypt -k alice.pem sealed", "was not encrypted to"));
  EXPECT_TRUE(
      fails("totient encrypt -r set --kid nobody -o out data", "no key in this file has the kid"));
  EXPECT_TRUE(fails("totient sign -k bob.jwk --kid nobody -o out data", "and not \"nobody\""));
  EXPECT_TRUE(fails("cat alice.pem bob.pem | totient encrypt -r - $KID -o out data",
                    "--kid chose nothing", wrong_usage));
  EXPECT_TRUE(contains(output_of("totient key public --format jwk --kid renamed bob.jwk"),
                       R"("kid":"renamed")"));
  EXPECT_TRUE(
      fails("totient key public --format jwks $KID alice.pem bob.pem", "two different keys"));
}

TEST_F(KeyJobs, AKeyWithNoKidGetsItsThumbprint) {
  require_program("openssl");
  EXPECT_TRUE(contains(read("rsa.pub.jwks"), output_of(R"sh(
    sed -E 's/.*"n":"([^"]*)".*/{"e":"AQAB","kty":"RSA","n":"\1"}/' rsa.pub.jwk | tr -d '\n' |
      openssl dgst -sha256 -binary | basenc --base64url | tr -d '=\n')sh")));
}

TEST_F(KeyJobs, ABareDhValueIsCheckedLikeAKey) {
  set("DERIVE", "totient dh derive -k dh.x942.pem --hex --peer-value");
  const std::string value = lines_of(read("dh.pub.hex"))[0];
  EXPECT_EQ(output_of("totient key public --format raw dh.pub.pem"), value + '\n');
  write("saved", "\xff\xfe" + as_utf16("0x0" + value.substr(0, 64) + "\r\n" + value.substr(64)));
  for (const std::string& given : {value, std::string("@dh.pub.hex"), std::string("@saved")})
    EXPECT_EQ(output_of("$DERIVE " + given), read("secret.hex"));
  for (const std::string& bad : {std::string("0"), std::string("1"), "ff" + value})
    EXPECT_TRUE(fails("$DERIVE " + bad, "not between 1 and p - 1"));
  EXPECT_TRUE(fails("$DERIVE 7", "outside its subgroup"));
  write("none", "");
  EXPECT_TRUE(fails("$DERIVE @none", "none: it is empty"));
  EXPECT_TRUE(fails("$DERIVE xyz", "not whole hex"));
  EXPECT_TRUE(fails("$DERIVE 4 --peer dh.pub.pem", "give one of them", wrong_usage));
  EXPECT_TRUE(fails("totient key public --format raw alice.pem", "a DH key is needed"));
}

TEST_F(KeyJobs, ACertificateNeedsASoundSubjectAndWarnsOfWhatBrowsersRefuse) {
  const std::string make = "totient cert self-sign -k alice.pem -o out ";
  EXPECT_TRUE(fails(make + "--subject example.org", "CN=example.org", wrong_usage));
  for (const char* days : {"0", "3000000", "18446744073709551615"})
    EXPECT_TRUE(fails(make + "--subject CN=a --days " + days, "--days must be", wrong_usage));
  EXPECT_TRUE(
      fails("totient cert request -k alice.pub.pem --subject CN=a", "the private key is needed"));
  EXPECT_TRUE(contains(run(make + "--subject CN=a.example --san b.example").err,
                       "not among the --san names"));
  EXPECT_TRUE(contains(run(make + "-f --subject O=Example").err, "names no host"));
}

}  // namespace
}  // namespace totient::test
