// Requests and certificates, as OpenSSL, GnuTLS and Java take them.
#include "support/errors.hpp"
#include "support/shell.hpp"

namespace totient::test {
namespace {

class Certificates : public testing::Test, public Shell {
 protected:
  void SetUp() override {
    for (const char* program : {"openssl", "certtool", "gnutls-cli"}) require_program(program);
  }

  /// Serves served.pem and served.crt. Each client trusts only `trusted`, and checks its name.
  [[nodiscard]] testing::AssertionResult serves_tls(const std::string& trusted) {
    set("TRUSTED", trusted);
    return succeeds(R"sh(
      rm -f server.out
      timeout 60 openssl s_server -accept 127.0.0.1:0 -naccept 2 -www -key served.pem -cert served.crt > server.out &
      trap 'kill $! 2> /dev/null || :' EXIT
      until grep -qs ACCEPT server.out; do kill -0 $!; sleep 0.05; done
      port=$(sed -n 's/^ACCEPT .*://p' server.out)
      echo 'GET /' | openssl s_client -ign_eof -connect 127.0.0.1:$port -CAfile $TRUSTED -x509_strict \
        -verify_return_error -verify_hostname localhost | grep '200 ok'
      echo 'GET /' | gnutls-cli --x509cafile $TRUSTED --port $port 127.0.0.1 | grep 'certificate is trusted')sh");
  }
};

TEST_F(Certificates, OneThatAListBesideItRevokesIsNoRecipientAndNoSigner) {
  ASSERT_TRUE(succeeds(R"sh(
    for who in ca ann bob; do totient keygen --bits 2048 -o $who.pem; done
    openssl req -x509 -key ca.pem -utf8 -subj /CN=caŁ -out ca.crt
    for who in ann bob; do
      openssl req -new -key $who.pem -subj /CN=$who |
        openssl x509 -req -CA ca.crt -CAkey ca.pem -out $who.crt
    done
    : > index; printf '[c]\ndatabase=index' > ca.cnf
    as_ca() { openssl ca -md sha256 -cert ca.crt -keyfile ca.pem -name c -config ca.cnf "$@"; }
    as_ca -revoke bob.crt; as_ca -gencrl -crldays 1 -out ca.crl
    echo hello > note; totient sign -k bob.pem note -o note.sig
    cat ann.crt bob.crt ca.crt ca.crl > team; cat bob.crt ca.crl > one
    totient encrypt -R team -o note.age note; totient decrypt -k ann.pem note.age | cmp - note)sh"));
  EXPECT_TRUE(fails("totient decrypt -k bob.pem note.age", "note.age"));
  EXPECT_TRUE(fails("totient encrypt -r one -o other.age note", "a revoked key"));
  EXPECT_TRUE(fails("totient verify -k one -s note.sig note", "a revoked key"));

  ASSERT_TRUE(succeeds(R"sh(
    cat ann.crt bob.crt > both
    certtool --to-p12 --load-certificate both --load-crl ca.crl --p12-name t --empty-password \
      --outder --outfile in-pkcs12
    openssl req -new -key bob.pem -subj /CN=bob |
      openssl x509 -req -CA ca.crt -CAkey ca.pem | cat - bob.crt > twice
    certtool --to-p12 --load-certificate twice --load-crl ca.crl --p12-name t --empty-password \
      --outder --outfile renewed
    openssl req -new -key ca.pem -subj /CN=web |
      openssl x509 -req -CA ca.crt -CAkey ca.pem | cat - ca.crt |
      openssl pkcs12 -export -nokeys -caname web -caname ca -passout pass: -out shares-a-key
    openssl crl2pkcs7 -in ca.crl | cat both - > in-pkcs7
    printf '[req]\ndistinguished_name=d\nstring_mask=pkix\n[d]\n' > wide.cnf
    openssl req -config wide.cnf -x509 -key ca.pem -utf8 -subj '/CN= CAŁ' -out again.crt
    openssl ca -md sha256 -cert again.crt -keyfile ca.pem -name c -config ca.cnf -gencrl -crldays 1 |
      cat both - > spelt-otherwise
    for line in 2 3; do sed ${line}d ca.crl | cat both - > cut$line; done)sh"));
  for (const char* list : {"in-pkcs12", "spelt-otherwise"}) {
    set("LIST", list);
    EXPECT_TRUE(fails("totient verify -k $LIST -s note.sig note", "a revoked key")) << list;
  }
  EXPECT_TRUE(fails("totient verify -k renewed --kid t -s note.sig note", "a revoked key"));
  EXPECT_TRUE(fails("totient encrypt -r shares-a-key --kid web -o other.age note", "an authority"));
  for (const char* keys : {"in-pkcs7", "<(cat ann.pem bob.pub.pem in-pkcs7)"})
    EXPECT_TRUE(fails(std::string("totient verify -s note.sig note -k ").append(keys),
                      "others in a CMS or PKCS#7"));
  for (const char* list : {"cut2", "cut3"}) {
    set("LIST", list);
    EXPECT_TRUE(fails("totient encrypt -R $LIST -o other.age note", "the revocation list"));
  }
}

TEST_F(Certificates, AnAliasChoosesItsOwnCertificateOrNone) {
  ASSERT_TRUE(succeeds(R"sh(
    for who in ann bob; do totient keygen --bits 2048 -o $who.pem; done
    for name in old new; do totient cert self-sign -k ann.pem --subject CN=$name -o $name.crt; done
    cat old.crt new.crt |
      openssl pkcs12 -export -nokeys -caname old -caname new -passout pass: -out store
    echo hello > note; totient encrypt --format cms -r store --kid new -o note.cms note
    openssl cms -decrypt -binary -inform DER -recip new.crt -inkey ann.pem -in note.cms | cmp - note)sh"));
  for (const char* other : {"bob.pem", "bob.pub.pem"}) {
    set("OTHER", other);
    EXPECT_TRUE(fails("totient encrypt -r <(cat store $OTHER) --kid new note", "is not one JWK"));
  }
}

TEST_F(Certificates, OneKeyGoesFromKeygenThroughKeytoolToATlsServer) {
  require_program("keytool");
  ASSERT_TRUE(succeeds(R"sh(
    echo 'open sesame' > word
    names='--subject CN=localhost,O=Example --san localhost --san 127.0.0.1'
    totient keygen --bits 2048 -o key.pem
    totient cert request -k key.pem $names -o key.csr
    openssl req -in key.csr -verify -noout 2>&1 | grep 'verify OK'
    certtool --crq-info --infile key.csr | grep 'Self signature: verified'
    totient cert self-sign -k key.pem $names --days 10000 -o key.crt
    openssl verify -check_ss_sig -x509_strict -purpose sslserver -CAfile key.crt key.crt
    totient key convert --format pkcs12 --certificate key.crt --new-passphrase-file word -o ours.p12 key.pem

    keytool -J-XX:TieredStopAtLevel=1 -importkeystore -srckeystore ours.p12 -srcstorepass:file word \
      -destkeystore theirs.p12 -deststorepass:file word
    totient key convert --remove-passphrase --passphrase-file word -o served.pem theirs.p12
    totient cert extract --passphrase-file word -o served.crt theirs.p12
    cmp served.pem key.pem; cmp served.crt key.crt
    totient key match --passphrase-file word key.pub.pem key.csr key.crt ours.p12 theirs.p12)sh"));
  EXPECT_TRUE(serves_tls("key.crt"));

  // The request's own extensions are enough, once an authority has signed them.
  write_rsa_key("authority", 3072);
  ASSERT_TRUE(succeeds(R"(
    openssl req -x509 -key authority.pem -subj /CN=authority -addext keyUsage=keyCertSign -out authority.crt
    openssl req -in key.csr -x509 -config /dev/null -copy_extensions copy -CA authority.crt -CAkey authority.pem -out served.crt)"));
  EXPECT_TRUE(serves_tls("authority.crt"));
}

TEST_F(Certificates, ASubjectReadsTheSameInKeytoolAndOpenSsl) {
  require_program("keytool");
  write_rsa_key("key", 2048);
  const std::string make = R"(totient cert self-sign -k key.pem --subject "$NAME")";
  const std::string print = " | openssl x509 -noout -subject -nameopt RFC2253";
  for (const char* name : {"CN=x,O=y,C=DE", "C=DE,O=y,CN=x", "/C=DE/O=y/CN=x"}) {
    set("NAME", name);
    EXPECT_TRUE(contains(output_of(make + " | keytool -J-XX:TieredStopAtLevel=1 -printcert"),
                         "Owner: CN=x, O=y, C=DE\n"));
  }
  for (const std::string name : {R"(CN=\ a\;b\ ,OU=DOMAIN\\user,O=\#1 \"Big\"\, \<Co\>)",
                                 "OU=Sales+CN=a,DC=example,DC=org"}) {
    set("NAME", name);
    EXPECT_EQ(output_of(make + print), "subject=" + name + '\n');
    EXPECT_TRUE(contains(output_of(make + " | totient key show -"), name + '\n'));
  }
  EXPECT_TRUE(succeeds(R"sh(
    for name in /CN=x/O=y/C=DE /C=DE/O=y/CN=x; do
      shown=$(openssl req -x509 -key key.pem -subj $name | totient key show - | sed -n 's/^subject: *//p')
      totient cert self-sign -k key.pem --subject "$shown" |
        openssl x509 -noout -subject -nameopt compat | grep -Fx "subject=$name"
    done)sh"));
  set("NAME", R"(/O=Joe "Big" Co/OU=a\/b\\c+L=d, e/CN=f\+g)");
  EXPECT_EQ(output_of(make + print),
            output_of(R"(openssl req -x509 -key key.pem -subj "$NAME")" + print));
}

TEST_F(Certificates, AlternativeNamesAreEnough) {
  require_program("keytool");
  write_rsa_key("served", 2048);
  write_rsa_key("authority", 3072);
  EXPECT_TRUE(fails("totient cert request -k served.pem", "the subject is empty", 2));
  set("NAMES", "-k served.pem --san localhost --san 127.0.0.1");
  for (const std::string subject : {"", "--subject ''", "--subject /"}) {
    write("request", output_of("totient cert request $NAMES " + subject));
    EXPECT_EQ(output_of("openssl req -in request -noout -subject"), "subject=\n");
  }
  EXPECT_TRUE(contains(output_of(R"(
    openssl req -x509 -key authority.pem -subj /CN=authority -addext keyUsage=keyCertSign -out authority.crt
    openssl req -in request -x509 -config /dev/null -copy_extensions copy -CA authority.crt -CAkey authority.pem -out served.crt
    openssl x509 -in served.crt -noout -ext subjectAltName)"),
                       "critical"));
  EXPECT_TRUE(serves_tls("authority.crt"));

  EXPECT_TRUE(contains(output_of("totient cert self-sign $NAMES | tee served.crt | keytool "
                                 "-J-XX:TieredStopAtLevel=1 -printcert"),
                       "Issuer: CN=localhost\n"));
  EXPECT_TRUE(serves_tls("served.crt"));
}

TEST_F(Certificates, APssKeySignsWithPss) {
  for (const std::string limits :
       {"", "-pkeyopt rsa_pss_keygen_md:sha384 -pkeyopt rsa_pss_keygen_mgf1_md:sha384"}) {
    EXPECT_TRUE(succeeds("openssl genpkey -algorithm RSA-PSS -out key.pem " + limits + R"(
      totient cert request -k key.pem --subject CN=a --der | openssl req -inform DER -verify -noout 2>&1 | grep 'verify OK'
      totient cert self-sign -f -k key.pem --subject CN=a -o key.crt
      openssl verify -check_ss_sig -CAfile key.crt key.crt)"));
  }
}

TEST_F(Certificates, ShowGivesWhatOpenSslDoes) {
  write_rsa_key("key", 2048);
  const std::string shown = output_of(R"sh(
    printf '[req]\nstring_mask=MASK:0x800\ndistinguished_name=req' > wide.cnf
    openssl req -x509 -config wide.cnf -utf8 -key key.pem -subj $'/O=Zo\xc3\xab/CN=a\e[2J' -set_serial 0xff01 -days 20000 \
      -addext subjectAltName=DNS:a.example,IP:::1,URI:https://a.example -out key.crt
    totient key show --json key.crt)sh");
  EXPECT_TRUE(contains(shown, R"("subject":"CN=a\u001b[2J,O=Zo\u00eb")"));
  EXPECT_TRUE(contains(shown, R"("names":["DNS:a.example","IP:::1","URI:https://a.example"])"));
  EXPECT_TRUE(contains(shown, R"("serial":"ff01")"));
  for (const std::string fact : {"-enddate -dateopt iso_8601 | sed 's/.*=//; s/ /T/'",
                                 "-modulus | sed 's/.*=//' | tr A-F a-f"})
    EXPECT_TRUE(contains(
        shown,
        '"' + output_of("openssl x509 -in key.crt -noout " + fact + " | tr -d '\\n'") + '"'));
}

}  // namespace
}  // namespace totient::test
