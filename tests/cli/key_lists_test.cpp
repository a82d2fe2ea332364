// Files of several keys, and keys of every kind, as other programs make them.
#include "cli/cli_test.hpp"
#include "support/records.hpp"

namespace totient::test {
namespace {

class KeyLists : public CliTest {
 protected:
  KeyLists() {
    for (const char* name : {"age.key", "age.pub", "ed25519.ssh", "ed25519.pub.ssh"})
      write(name, released(name));
    write("word", "secret12\n");
    EXPECT_TRUE(succeeds(R"(
      chmod 600 alice.pem ed25519.ssh
      for k in alice bob; do totient key public --format ssh $k.pem > $k.ssh; done)"));
  }

  /// A root of version 1, which issued `middle`, which issued `alice.crt`.
  void make_chain() const {
    ASSERT_TRUE(succeeds(R"sh(
      totient keygen -q --bits 2048 -o root.pem
      openssl req -new -key root.pem -subj /CN=root | openssl x509 -req -signkey root.pem -out root.crt
      issue() {
        openssl req -new -key $1.pem -subj /CN=$2 |
          openssl x509 -req -CA $3.crt -CAkey $4.pem -extfile <(echo $5) -out $2.crt
      }
      issue bob middle root root basicConstraints=CA:TRUE
      issue alice alice middle bob basicConstraints=CA:FALSE
      cat alice.crt middle.crt root.crt > chain)sh"));
  }
};

TEST_F(KeyLists, ACrossedOutLineRefusesTheListAndACommentIsNoNews) {
  ASSERT_TRUE(succeeds("{ cat alice.ssh; echo REVOKED $(cat bob.ssh); } > list"));
  EXPECT_TRUE(fails("totient encrypt -R list data", "list: line 2: "));
  EXPECT_TRUE(fails("totient key check list", "list: line 2: "));
  EXPECT_EQ(output_of("sed -i 's/^REV/# REV/' list; totient encrypt -R list -o out data 2>&1"), "");
  EXPECT_TRUE(fails("totient decrypt -k bob.pem out", "was not encrypted to"));
}

TEST_F(KeyLists, ARevocationHoldsForEveryFileOfTheCommand) {
  ASSERT_TRUE(succeeds(R"(
    { cat alice.ssh; echo @revoked $(cat bob.ssh); } > list
    cat age.pub bob.pub.pem > others
    totient encrypt -r alice.pem -o old.age data)"));
  for (const std::string options :
       {"-R list -R others", "-R others -R list", "-r bob.pub.pem -R list"}) {
    EXPECT_TRUE(fails("totient encrypt data " + options, "list revokes the key "));
    EXPECT_TRUE(fails("totient rekey -k alice.pem old.age " + options, "list revokes the key "));
  }
  EXPECT_TRUE(succeeds("totient encrypt -R list -r age.pub -o out data"));
}

TEST_F(KeyLists, AnAuthorityIsRefusedAndItsHintWorks) {
  require_program("openssl");
  make_chain();
  EXPECT_EQ(output_of("totient encrypt -r chain -o out data 2>&1"), "");
  ASSERT_TRUE(succeeds("cat middle.crt root.crt > upper"));
  EXPECT_TRUE(fails("totient encrypt -r upper data", "totient key public"));
  EXPECT_EQ(output_of("totient key public upper"), read("bob.pub.pem"));
  ASSERT_TRUE(succeeds("{ openssl crl2pkcs7 -nocrl -certfile alice.crt; cat root.crt; } > mixed"));
  EXPECT_TRUE(fails("totient encrypt -r mixed data", "may be an authority's"));
}

TEST_F(KeyLists, EveryCertificateIsExtractedAndNoneIsDroppedInSilence) {
  require_program("openssl");
  make_chain();
  set("WORD", "--passphrase-file word");
  ASSERT_TRUE(
      succeeds("openssl pkcs12 -export -nokeys -in chain -passout file:word -out store.p12"));
  ASSERT_TRUE(succeeds(
      "openssl pkcs12 -export -inkey alice.pem -in chain -passout file:word -out all.p12"));
  for (const std::string command :
       {"totient cert extract $WORD all.p12",
        "cat middle.crt alice.crt root.crt | totient cert extract -",
        "totient key convert --format pkcs12 $WORD all.p12 | totient cert extract $WORD -",
        "totient cert extract $WORD store.p12",
        "openssl crl2pkcs7 -nocrl -certfile chain | totient cert extract -"})
    EXPECT_EQ(output_of(command), read("chain")) << command;
  EXPECT_TRUE(
      contains(run("totient -q key convert $WORD all.p12").err, "none of the certificates"));
}

TEST_F(KeyLists, AnAliasChoosesInABundle) {
  require_program("keytool");
  ASSERT_TRUE(succeeds(R"(
    for k in alice bob; do
      totient cert self-sign -q -k $k.pem --subject CN=$k.test -o $k.crt
      openssl pkcs12 -export -inkey $k.pem -in $k.crt -name $k -passout file:word -out $k.p12
    done
    keytool -importkeystore -srckeystore bob.p12 -srcstorepass secret12 -destkeystore alice.p12 -deststorepass secret12)"));
  set("OPEN", "totient key public --passphrase-file word alice.p12");
  EXPECT_EQ(output_of("$OPEN --kid bob 2>&1"), read("bob.pub.pem"));
  EXPECT_EQ(output_of("totient cert extract --kid bob --passphrase-file word alice.p12"),
            read("bob.crt"));
  EXPECT_TRUE(fails("$OPEN --kid carol", R"(it has "alice", "bob")"));
}

TEST_F(KeyLists, OldBundlesOpenOrSayWhyNot) {
  require_program("openssl");
  set("EXPORT", "openssl pkcs12 -export -nocerts -inkey alice.pem");
  for (const std::string cipher : {"rc2-cbc", "rc2-40-cbc", "rc2-64-cbc", "des-cbc"}) {
    EXPECT_EQ(output_of("$EXPORT -legacy -keypbe " + cipher +
                        " -passout file:word | totient key public --passphrase-file word -"),
              read("alice.pub.pem"));
  }
  write("accented", "gr\xc3\xbcn\n");
  write("latin1", "gr\xfcn\n");
  ASSERT_TRUE(succeeds("$EXPORT -passout file:latin1 -out old.p12"));
  EXPECT_TRUE(
      fails("totient key show --passphrase-file "
            "accented old.p12",
            "another encoding"));
  EXPECT_TRUE(succeeds("totient key show --passphrase-file latin1 old.p12"));
}

TEST_F(KeyLists, VerifyTakesATeamAndSaysWhoSigned) {
  require_program("ssh-keygen");
  ASSERT_TRUE(succeeds(R"sh(
    echo "bob@example.org $(cat bob.ssh)" > team
    echo "alice@example.org namespaces=\"git\" $(cat alice.ssh)" >> team
    cp alice.ssh alice.pem.pub
    for n in git file; do ssh-keygen -Y sign -f alice.pem -n $n < data > $n.sig; done
    totient sign -k bob.pem -o plain.sig data)sh"));
  EXPECT_EQ(output_of("totient verify -k team --namespace git -s git.sig data 2>&1"),
            "data: valid signature by alice@example.org\n");
  EXPECT_TRUE(fails("totient verify -k team -s file.sig data", "may not sign in the namespace"));
  EXPECT_TRUE(fails("totient verify -k team --namespace git -s git.sig word", "not valid"));
  EXPECT_EQ(output_of("cat alice.ssh bob.ssh > both; totient verify -k both -s plain.sig data"),
            "data: valid signature by both, line 2\n");
  EXPECT_TRUE(fails("totient verify -k both -s plain.sig word", "not by any key"));
}

TEST_F(KeyLists, NoSecretIsLeftBesideAProtectedKey) {
  for (const std::string rest :
       {"head -n -3 alice.pem", "echo '/*'; cat alice.pem; echo '*/'", "sed 's/^/# /' alice.pem",
        "sed -n 17p alice.pem", "sed -n '15,20s/^/# /p' alice.pem",
        "sed -n '15,20s/^/old:/p' alice.pem"}) {
    ASSERT_TRUE(succeeds("{ cat alice.pem; " + rest + "; } > both"));
    EXPECT_TRUE(fails("totient key passphrase --new-passphrase-file word both", "both: line "))
        << rest;
  }
}

TEST_F(KeyLists, TheAuditSeesEveryItemAndNamesWhatItPassesOver) {
  write("weak", text_of(crypto::Key(own_rsa_key(1024)).encode(crypto::KeyFormat::pkcs8)));
  for (const std::string hide : {"{ echo '/*'; cat weak; echo '*/'; }", "cat -n weak",
                                 "sed 's,^,// ,' weak", "sed 's/^/# /' weak", "base64 weak"})
    EXPECT_TRUE(contains(run(hide + " | totient key audit -").out, ": small: ")) << hide;
  ASSERT_TRUE(
      succeeds("totient key public --allow-weak --format jwk weak | sed 's/,/,\\n/g' > jwk"));
  for (const std::string hide : {"sed 's/^/# /' jwk", "sed 's/{/{\\n/' jwk | sed 's,^,  // ,'"})
    EXPECT_TRUE(contains(run(hide + " | totient key audit -").out, ": small: ")) << hide;
  for (const std::string hide : {R"(tr '"' "'" < jwk)", "sed '1,2d;$d' weak",
                                 "sed '1d;$d' weak | tr -d '\\n' | sed s/^/key/",
                                 "sed '1d;$d' weak | tr -d '\\n' | tr +/ -_"})
    EXPECT_TRUE(contains(run(hide + " | totient key audit -").out, ": unreadable: ")) << hide;
  write("store", "\xfe\xed\xfe\xed");
  EXPECT_EQ(run("totient key audit store").status, 1);
  EXPECT_TRUE(contains(
      output_of("mkdir tree other; ln -s ../other tree/link; totient -q key audit tree 2>&1"),
      "tree/link: this link was not followed"));
}

TEST_F(KeyLists, EveryKeyThatDecryptsIsShownMatchedAndProtected) {
  for (const auto& [key, half] :
       {std::pair("age.key", "age.pub"), std::pair("ed25519.ssh", "ed25519.pub.ssh")}) {
    set("KEY", key);
    set("HALF", half);
    EXPECT_EQ(output_of("totient key public $KEY"), read(half));
    EXPECT_TRUE(succeeds(R"(
      totient key match $KEY $HALF; totient key check $KEY
      totient key passphrase --new-passphrase-file word $KEY
      totient key show --passphrase-file word $KEY | grep 'protection.*crypt'
      totient encrypt -R $HALF data | totient decrypt -k $KEY --passphrase-file word | cmp - data)"));
  }
  EXPECT_TRUE(succeeds("totient key passphrase --remove --passphrase-file word age.key"));
  EXPECT_EQ(read("age.key"), released("age.key"));
  require_program("ssh-keygen");
  EXPECT_EQ(output_of("ssh-keygen -y -P secret12 -f ed25519.ssh"), read("ed25519.pub.ssh"));
}

TEST_F(KeyLists, ALockedKeyIsUnlockedOnlyIfTheFileIsForIt) {
  ASSERT_TRUE(succeeds(R"(
    totient key convert --format ssh --new-passphrase-file word -o locked.ssh bob.pem
    totient key convert --new-passphrase-file word -o locked.pem bob.pem
    totient encrypt -r alice.pem -o out data)"));
  EXPECT_EQ(output_of("setsid -w totient decrypt -k locked.pem -k locked.ssh -k alice.pem out"),
            read("data"));
  EXPECT_TRUE(fails("setsid -w totient decrypt -k locked.ssh out", "was not encrypted to"));
  EXPECT_TRUE(succeeds(R"(
    totient encrypt --format cms -r alice.pem -o alice.cms data
    setsid -w totient decrypt -k locked.pem -k locked.ssh -k alice.pem alice.cms | cmp - data
    for key in locked.pem locked.ssh; do
      totient encrypt --format cms -r bob.pem data |
        totient decrypt --passphrase-file word -k alice.pem -k $key | cmp - data
    done)"));
  EXPECT_TRUE(fails("setsid -w totient decrypt -k locked.ssh alice.cms", "was not encrypted to"));
}

TEST_F(KeyLists, InspectSaysWhichLineMatched) {
  EXPECT_TRUE(contains(output_of("cat bob.ssh ed25519.pub.ssh alice.ssh > team; totient encrypt -r "
                                 "alice.pem data | totient inspect -k team"),
                       ": team, line 3\n"));
}

}  // namespace
}  // namespace totient::test
