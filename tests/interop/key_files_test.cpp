// Key files as openssl and ssh-keygen write them are read, or else named.
#include "asn1/algorithms.hpp"
#include "support/as_saved.hpp"
#include "support/errors.hpp"
#include "support/records.hpp"
#include "support/shell.hpp"

namespace totient::test {
namespace {

class KeyFiles : public testing::Test, public Shell {
 protected:
  void SetUp() override {
    require_program("openssl");
    require_program("ssh-keygen");
    write_rsa_key("key", 2048);
    ASSERT_TRUE(succeeds("chmod 600 key.pem"));
    write("word", "caf\xc3\xa9 au lait\n");
  }

  void expect_same_as_saved(const std::string& name, const std::string& command,
                            const std::string& clean) const {
    const std::string text = read(name);
    for (const std::string& saved :
         {text, "\xef\xbb\xbf" + with_crlf(text), "\xff\xfe" + as_utf16(with_crlf(text)),
          "Here:\n  " + replaced(text, "\n", "\n  ") + "\nBye",
          '"' + replaced(text, "\n", "\\n") + '"', replaced(text, "\n", " ")}) {
      write("saved", saved);
      EXPECT_EQ(output_of("totient " + command + " saved"), read(clean)) << saved;
    }
  }
};

TEST_F(KeyFiles, EveryContainerIsReadAsPemAndDer) {
  for (const std::string container :
       {"pkcs8 -topk8 -nocrypt", "rsa -traditional", "pkey -pubout", "rsa -RSAPublicKey_out"}) {
    for (const char* form : {" -outform PEM", " -outform DER"}) {
      EXPECT_EQ(output_of("openssl " + container + form + " -in key.pem | totient key public -"),
                read("key.pub.pem"))
          << container << form;
    }
  }
  EXPECT_EQ(output_of("openssl pkey -text -in key.pem | totient key public -"),
            read("key.pub.pem"));
}

TEST_F(KeyFiles, PublicFormatsAreWrittenAsTheyWriteThem) {
  const std::vector<std::pair<std::string, std::string>> formats{
      {"spki --der", "openssl pkey -pubout -outform DER -in"},
      {"pkcs1", "openssl rsa -RSAPublicKey_out -in"},
      {"pkcs1 --der", "openssl rsa -RSAPublicKey_out -outform DER -in"},
      {"ssh", "ssh-keygen -y -f"}};
  for (const auto& [ours, theirs] : formats) {
    EXPECT_EQ(output_of("totient key public key.pem --format " + ours),
              output_of(theirs + " key.pem"));
  }
  EXPECT_TRUE(contains(output_of("totient key show key.pem"),
                       output_of("ssh-keygen -y -f key.pem | ssh-keygen -l -f - | cut -d' ' -f2")));
}

TEST_F(KeyFiles, EveryProtectionIsReadAndNamed) {
  const std::string pkcs8 = "openssl pkcs8 -topk8 -in key.pem -passout file:word ";
  const std::string legacy = "openssl rsa -traditional -in key.pem -passout file:word ";
  const std::string old = "-provider default -provider legacy -v1 ";
  const auto ssh = [](const std::string& options) {
    return "cp key.pem copy; ssh-keygen -q -p -a 2 -N \"$(cat word)\" -f copy " + options +
           " >&2; cat copy";
  };
  const std::vector<std::pair<std::string, std::string>> cases{
      {pkcs8, "AES-256-CBC, PBKDF2"},
      {pkcs8 + "-outform DER", "AES-256-CBC, PBKDF2"},
      {pkcs8 + "-v2 aes128 -v2prf hmacWithSHA1", "AES-128-CBC, PBKDF2"},
      {pkcs8 + "-v2 aes192 -v2prf hmacWithSHA512", "AES-192-CBC, PBKDF2"},
      {pkcs8 + "-v2 des3", "3DES-CBC, PBKDF2"},
      {pkcs8 + "-scrypt", "AES-256-CBC, scrypt"},
      {pkcs8 + "-scrypt -scrypt_N 64 -scrypt_r 5 -scrypt_p 3", "scrypt (N = 64, r = 5, p = 3)"},
      {pkcs8 + "-v1 PBE-SHA1-3DES", "3DES-CBC, PKCS#12's hash"},
      {pkcs8 + old + "PBE-MD5-DES", " DES-CBC, PBKDF1 (md5"},
      {pkcs8 + old + "PBE-SHA1-DES", " DES-CBC, PBKDF1 (sha1"},
      {pkcs8 + old + "PBE-MD5-RC2-64", "RC2-CBC, PBKDF1 (md5"},
      {pkcs8 + old + "PBE-SHA1-RC2-64", "RC2-CBC, PBKDF1 (sha1"},
      {legacy + "-aes128", "AES-128-CBC, MD5"},
      {legacy + "-aes256", "AES-256-CBC, MD5"},
      {legacy + "-des3", "3DES-CBC, MD5"},
      {ssh(""), "AES-256-CTR, bcrypt"},
      {ssh("-Z chacha20-poly1305@openssh.com"), "ChaCha20-Poly1305, bcrypt"},
      {ssh("-Z aes128-cbc"), "AES-128-CBC, bcrypt"},
      {ssh("-Z aes256-gcm@openssh.com"), "AES-256-GCM, bcrypt"}};
  for (const auto& [command, protection] : cases) {
    SCOPED_TRACE(command);
    write("locked", output_of(command));
    EXPECT_EQ(output_of("totient key convert --remove-passphrase --passphrase-file word locked"),
              read("key.pem"));
    EXPECT_TRUE(contains(output_of("totient key show --passphrase-file word locked"), protection));
    EXPECT_TRUE(fails("totient key show --passphrase-env LC_ALL locked", "passphrase is wrong"));
    EXPECT_TRUE(fails("totient encrypt -r key.pem -o locked", "already exists"));
    if (read("locked").starts_with("-----"))
      expect_same_as_saved("locked", "key convert --remove-passphrase --passphrase-file word",
                           "key.pem");
  }
}

TEST_F(KeyFiles, WhatWeWriteTheyOpen) {
  EXPECT_TRUE(succeeds(R"sh(
    for form in '' --der; do
      totient key convert $form --new-passphrase-file word -f -o locked key.pem
      openssl pkey -in locked -passin file:word | cmp - key.pem
    done
    totient key convert --format pkcs1 key.pem | cmp - <(openssl rsa -traditional -in key.pem)
    totient key convert --format ssh -o plain key.pem
    totient key convert --format ssh --new-passphrase-file word -o id key.pem
    ssh-keygen -q -p -N '' -m PKCS8 -f plain; cmp plain key.pem
    ssh-keygen -q -p -P "$(cat word)" -N '' -m PKCS8 -f id; cmp id key.pem
    for type in rsa dh; do
      totient keygen $type --protect --new-passphrase-file word -o $type.pem
      grep -q ENCRYPTED $type.pem
      openssl pkey -in $type.pem -passin file:word -pubout | cmp - $type.pub.pem
    done)sh"));
}

TEST_F(KeyFiles, OpenSshFilesGiveTheSameKey) {
  ASSERT_TRUE(succeeds(R"(
    ssh-keygen -q -t rsa -b 2048 -N '' -C 'a b' -f id; ssh-keygen -e -f id > rfc4716
    cp id clean; ssh-keygen -q -p -N '' -m PKCS8 -f clean; openssl pkey -in clean -pubout -out clean.pub)"));
  expect_same_as_saved("id", "key convert", "clean");
  expect_same_as_saved("rfc4716", "key public", "clean.pub");
  EXPECT_EQ(output_of("totient key public id.pub"), read("clean.pub"));
  EXPECT_TRUE(contains(output_of("totient key show id"), "comment:         a b\n"));

  const Outcome outcome = run(R"(
    ssh-keygen -q -t ecdsa -N '' -f ec
    (echo '# staff'; echo -n 'command="echo a b",no-pty '; cat id.pub ec.pub; ssh-keygen -y -f key.pem) > authorized_keys
    totient encrypt -r authorized_keys -o sealed word
    for key in id key.pem; do totient decrypt -k $key sealed | cmp - word; done)");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_TRUE(contains(outcome.err, "authorized_keys: skipped line 3: an EC key (ECDSA)"));
}

TEST_F(KeyFiles, ACertificateGivesItsKeyAndAChainItsLeaf) {
  write_rsa_key("authority", 3072);
  ASSERT_TRUE(succeeds(R"(
    openssl req -x509 -key authority.pem -subj /CN=authority -out authority.crt
    openssl req -x509 -key key.pem -subj /CN=leaf -CA authority.crt -CAkey authority.pem -out leaf.crt)"));
  expect_same_as_saved("leaf.crt", "key public", "key.pub.pem");
  for (const std::string file :
       {"openssl x509 -in leaf.crt -outform DER", "openssl x509 -in leaf.crt -text",
        "cat leaf.crt authority.crt", "cat authority.crt leaf.crt"}) {
    EXPECT_EQ(output_of(file + " | totient key public -"), read("key.pub.pem")) << file;
  }
  for (const std::string file : {"cat leaf.crt authority.crt key.pem", "cat key.pem leaf.crt",
                                 "openssl pkcs12 -export -in leaf.crt -inkey key.pem -passout "
                                 "pass: | openssl pkcs12 -noenc -passin pass:"}) {
    EXPECT_EQ(output_of(file + " | totient key convert -"), read("key.pem")) << file;
  }
  EXPECT_TRUE(fails("totient decrypt -k leaf.crt word", "this is a public key"));
}

TEST_F(KeyFiles, AChainWithAGapNeverGivesItsRoot) {
  write_rsa_key("root", 3072);
  write_rsa_key("middle", 4096);
  ASSERT_TRUE(succeeds(R"(
    openssl req -x509 -key root.pem -subj /CN=root -out root.crt
    openssl req -x509 -key middle.pem -subj /CN=middle -CA root.crt -CAkey root.pem -out middle.crt
    issue() { openssl req -x509 -subj /CN=leaf -CA middle.crt -CAkey middle.pem "$@"; }
    issue -key key.pem -addext basicConstraints=CA:FALSE -out leaf.crt
    issue -key key.pem -out default.crt
    issue -newkey ed25519 -nodes -keyout ed.pem -out ed.crt)"));
  for (const std::string files : {"leaf.crt root.crt", "root.crt default.crt", "ed.crt root.crt"})
    EXPECT_TRUE(fails("cat " + files + " | totient encrypt -r - word", "may be an authority's"));
  ASSERT_TRUE(succeeds(R"(
    openssl req -x509 -key root.pem -subj /CN=root -addext keyUsage=keyCertSign |
      cat leaf.crt - | totient encrypt -r - -o sealed word)"));
  EXPECT_EQ(output_of("totient decrypt -k key.pem sealed"), read("word"));
  EXPECT_TRUE(fails("totient decrypt -k root.pem sealed", "was not encrypted to"));
  EXPECT_EQ(output_of("openssl x509 -in leaf.crt -trustout -addtrust serverAuth -text | "
                      "totient key public - 2>&1"),
            read("key.pub.pem"));
}

// Java states the length of its exponents, and X9.42 may say how the group was made.
TEST_F(KeyFiles, ADhKeysFingerprintCoversAllThatItsFileStates) {
  for (const std::string options :
       {"DH -pkeyopt group:ffdhe2048 -pkeyopt priv_len:256", "DHX -pkeyopt dh_rfc5114:3"}) {
    ASSERT_TRUE(succeeds("openssl genpkey -algorithm " + options + R"( -out dh.pem
      openssl pkey -in dh.pem -pubout -out dh.pub.pem
      totient key public dh.pem | cmp - dh.pub.pem; totient key convert dh.pem | cmp - dh.pem
      totient keygen dh -f --params dh.pem -o new.pem
      cmp <(totient dh derive -k dh.pem --peer new.pem) <(totient dh derive -k new.pem --peer dh.pub.pem))"));
    const std::string hash = output_of("openssl pkey -in dh.pem -pubout -outform DER | sha256sum");
    for (const std::string file : {"dh.pem", "dh.pub.pem"})
      EXPECT_TRUE(contains(output_of("totient key show " + file), hash.substr(0, 64)));
  }
}

TEST_F(KeyFiles, AnOaepKeyOnlyEncryptsWithOaep) {
  const crypto::Key key(own_rsa_key(2048));
  const std::string plain =
      hex(crypto::der::algorithm(crypto::der::rsa_encryption, crypto::der::null()));
  const std::string oaep = hex(crypto::der::oaep_algorithm({crypto::Hash::sha1}));
  for (const auto& [name, format] : {std::pair("oaep.der", crypto::KeyFormat::pkcs8),
                                     std::pair("oaep.pub.der", crypto::KeyFormat::spki)}) {
    write(name,
          text_of(unhex(replaced(hex(key.encode(format, crypto::KeyEncoding::der)), plain, oaep))));
  }
  EXPECT_TRUE(succeeds(R"(
    totient key public --der oaep.der | cmp - oaep.pub.der
    totient rsa encrypt --hash sha1 -k oaep.pub.der word |
      totient rsa decrypt --hash sha1 -k oaep.der | cmp - word
    totient rsa encrypt --hash sha1 -k oaep.pub.der word 2> said |
      openssl pkeyutl -decrypt -inkey key.pem -pkeyopt rsa_padding_mode:oaep | cmp - word
    [[ ! -s said ]]
    for format in age cms; do
      totient encrypt --format $format -r oaep.pub.der word | totient decrypt -k oaep.der | cmp - word
    done
    totient sign -k key.pem -o sig word)"));
  EXPECT_TRUE(contains(run("totient rsa encrypt -k oaep.pub.der word").err, "give --hash sha1"));
  EXPECT_TRUE(contains(output_of("totient key show oaep.pub.der"), "restriction:     OAEP\n"));
  for (const std::string command : {"sign -k", "verify -s sig -k", "rsa encrypt --padding pkcs1 -k",
                                    "rsa decrypt --padding none -k", "key public --format ssh"}) {
    EXPECT_TRUE(fails("totient " + command + " oaep.der", "RSAES-OAEP key"));
  }
}

TEST_F(KeyFiles, UnusualKeysWorkAndAreWrittenBackUnchanged) {
  for (const std::string options :
       {"bits:2048 -pkeyopt rsa_keygen_primes:3", "bits:4096 -pkeyopt rsa_keygen_primes:4",
        "bits:2055 -pkeyopt rsa_keygen_pubexp:3",
        "bits:2048 -pkeyopt rsa_keygen_pubexp:0x1000000000000000000000000000001b"}) {
    set("OPTIONS", options);
    EXPECT_TRUE(succeeds(R"(
      openssl genpkey -algorithm RSA -pkeyopt rsa_keygen_$OPTIONS -out odd.pem
      totient key check odd.pem
      totient key convert --format jwk odd.pem | totient key convert - | cmp - odd.pem
      totient sign -k odd.pem --padding pkcs1 word | cmp - <(openssl dgst -sha256 -sign odd.pem word))"))
        << options;
  }
}

TEST_F(KeyFiles, TheOrderOfThePrimesIsKeptAndLostOnesAreRecovered) {
  const crypto::rsa::PrivateKey key = own_rsa_key(2048);
  std::vector primes{key.parts().p, key.parts().q};
  if (less(primes[1], primes[0]).reveal()) std::swap(primes[0], primes[1]);
  const crypto::Key swapped(
      crypto::rsa::PrivateKey::from_primes(key.public_key(), key.parts().d, primes));
  write("swapped.pem", text_of(swapped.encode(crypto::KeyFormat::pkcs8)));
  write("bare.cnf", "asn1=SEQUENCE:key\n[key]\nv=INT:0\nn=INT:" + key.public_key().n().to_string() +
                        "\ne=INT:65537\nd=INT:" + key.parts().d.to_integer_vartime().to_string() +
                        "\np=INT:0\nq=INT:0\ndp=INT:0\ndq=INT:0\nqi=INT:0\n");
  EXPECT_TRUE(succeeds(R"(
    openssl pkey -in swapped.pem -check -out theirs.pem
    totient key convert theirs.pem | cmp - swapped.pem
    openssl asn1parse -genconf bare.cnf -noout -out bare.der
    totient key convert bare.der | openssl pkey -check -noout
    for key in theirs.pem bare.der; do
      totient sign -k $key --padding pkcs1 word | cmp - <(openssl dgst -sha256 -sign key.pem word)
    done)"));
}

TEST_F(KeyFiles, APssKeyOnlySignsAndKeepsItsRestrictions) {
  EXPECT_TRUE(succeeds(R"(
    openssl genpkey -algorithm RSA-PSS -out free.pem
    openssl genpkey -algorithm RSA-PSS -pkeyopt rsa_pss_keygen_md:sha384 -pkeyopt rsa_pss_keygen_mgf1_md:sha512 \
      -pkeyopt rsa_pss_keygen_saltlen:40 -out bound.pem
    for pair in 'free.pem -sha256' 'bound.pem -sha384'; do
      set -- $pair
      totient key convert $1 | cmp - $1
      totient key public $1 | cmp - <(openssl pkey -pubout -in $1)
      totient sign -k $1 -fo ours word; openssl dgst $2 -prverify $1 -signature ours word
      openssl dgst $2 -sign $1 word | totient verify -k $1 -s - word
    done)"));
  EXPECT_TRUE(fails("totient sign -k free.pem --padding pkcs1 word", "allows only PSS"));
  EXPECT_TRUE(fails("totient sign -k bound.pem --hash sha256 word", "allows only PSS with sha384"));
  EXPECT_TRUE(fails("totient sign -k bound.pem --salt-length 39 word", "at least 40 bytes"));
  for (const std::string command : {"encrypt -r", "decrypt -k", "rsa encrypt --padding none -k",
                                    "key convert --format pkcs1"}) {
    EXPECT_TRUE(fails("totient " + command + " free.pem", "RSA-PSS key"));
  }
}

TEST_F(KeyFiles, OtherKeysAreNamedAndNeverOverwritten) {
  const std::string curve = "openssl ecparam -name prime256v1 -genkey";
  const std::vector<std::pair<std::string, std::string>> cases{
      {curve, "an EC key"},
      {curve + " -noout -outform DER", "an EC key"},
      {"openssl genpkey -algorithm ed25519", "an Ed25519 key"},
      {"openssl genpkey -algorithm x25519 | openssl pkey -pubout", "an X25519 key"},
      {"openssl dsaparam -genkey -noout 1024 | tee dsa.pem", "a DSA key"},
      {"openssl dsa -in dsa.pem -outform DER", "a DSA key"},
      {"openssl pkcs8 -topk8 -v2 camellia128 -in key.pem -passout file:word", "`openssl pkcs8"},
      {"openssl rsa -in key.pem -outform MSBLOB", "a Windows key blob"},
      {"ssh-keygen -q -t ed25519 -N '' -f ed; ssh-keygen -q -s ed -I id ed.pub; cat ed-cert.pub",
       "an OpenSSH certificate"},
      {"ssh-keygen -q -t ecdsa -N '' -f ec; cat ec.pub", "an EC key"}};
  for (const auto& [command, name] : cases) {
    SCOPED_TRACE(command);
    ASSERT_TRUE(succeeds(command + " > other"));
    EXPECT_TRUE(fails("totient key show other", name));
    EXPECT_TRUE(fails("totient encrypt -r key.pem -o other", "already exists"));
  }
}

TEST_F(KeyFiles, WhatIsNoKeyIsNamed) {
  const std::string parameters = "openssl genpkey -genparam -algorithm DH -pkeyopt group:ffdhe2048";
  EXPECT_TRUE(fails(parameters + " | totient key public -", "DH parameters"));
  EXPECT_TRUE(fails("totient encrypt --format cms -r key.pem word | totient key show -",
                    "a CMS or PKCS#7 file"));
  for (const auto& [command, name] : std::vector<std::pair<std::string, std::string>>{
           {"openssl dsaparam 1024", "a set of DSA parameters"},
           {"openssl dsaparam -outform DER 1024", "a set of DSA parameters"},
           {"openssl ecparam -name prime256v1", "a set of EC parameters"},
           {"openssl ts -query -data word", "ASN.1 data of another kind"},
           {"cat word | totient encrypt --format cms -r key.pem", "a CMS or PKCS#7 file"},
           {"head -c 300000 /dev/zero | totient encrypt --format cms -r key.pem",
            "a CMS or PKCS#7"},
           {": > index; openssl req -x509 -key key.pem -subj /CN=a -out a.crt\n"
            "openssl ca -gencrl -crldays 1 -md sha256 -cert a.crt -keyfile key.pem -name c "
            "-config <(printf '[c]\\ndatabase=index')",
            "a certificate revocation list"}}) {
    ASSERT_TRUE(succeeds(command + " > other"));
    EXPECT_TRUE(fails("totient key check other", name));
  }
}

}  // namespace
}  // namespace totient::test
