// Each limit, just past its edge and with endless input, under a cap on memory and processor time.
// calc_test.cpp has those of calc.
#include "asn1/algorithms.hpp"
#include "cli/cli_test.hpp"
#include "support/records.hpp"

namespace totient::test {
namespace {

namespace der = crypto::der;
using big::Integer;

class Limits : public CliTest {
 protected:
  [[nodiscard]] testing::AssertionResult refuses(const std::string& script,
                                                 std::string_view limit) const {
    return fails("cap 48 3; " + script, limit);
  }

  [[nodiscard]] testing::AssertionResult refuses_key(ByteView file, std::string_view limit) const {
    write("key", text_of(file));
    return refuses("totient key check --allow-weak --passphrase-env PATH key", limit);
  }

  static Integer of_bits(std::size_t bits) { return (Integer(1) << bits) - 1; }
};

TEST_F(Limits, SizesOfKeysAndGroups) {
  for (const std::string command : {"keygen", "keygen fs"}) {
    EXPECT_TRUE(refuses("totient " + command + " -o new --bits 16385", "limit of 16384"));
    EXPECT_TRUE(refuses("totient " + command + " -o new --bits 2047", "2048"));
    EXPECT_TRUE(refuses("totient " + command + " -o new --bits 511 --allow-weak", "512"));
  }
  EXPECT_TRUE(refuses("totient dh params --generate 8193", "limit of 8192"));
  EXPECT_TRUE(refuses("totient dh params --generate 2047", "2048"));
  EXPECT_TRUE(refuses("totient dh params --generate 1023 --allow-weak", "1024"));
  EXPECT_TRUE(refuses("totient prime generate --bits 32769", "limit of 32768"));

  const auto pair = [](std::size_t bits, int second) {
    return der::sequence({der::integer(of_bits(bits)), der::integer(second)});
  };
  EXPECT_TRUE(refuses_key(pair(16385, 65537), "limit of 16384"));
  EXPECT_TRUE(refuses_key(pair(8'000'000, 65537), "limit of 16384"));
  EXPECT_TRUE(refuses_key(pair(511, 65537), "512"));
  EXPECT_TRUE(refuses_key(pair(8193, 2), "limit of 8192"));
  EXPECT_TRUE(refuses_key(pair(1023, 2), "1024"));
  write("key", text_of(pair(16384, 65537)));
  EXPECT_TRUE(contains(output_of("cap 48 3; totient key show key"), "16384"));
}

TEST_F(Limits, SizeAndNestingOfAKeyFile) {
  std::string file = read("alice.pem");
  file.resize(1 << 20, '\n');
  write("key", file);
  EXPECT_TRUE(succeeds("cap 48 3; totient key show key"));
  EXPECT_TRUE(refuses_key(bytes_of(file + '\n'), "limit of 1 MiB"));

  const std::string jwk = output_of("totient key public --format jwk alice.pem");
  const auto nested = [&](std::size_t depth) {
    return "{\"a\":" + std::string(depth - 2, '[') + jwk + std::string(depth - 2, ']') + '}';
  };
  write("key", nested(32));
  EXPECT_TRUE(succeeds("totient key show key"));
  EXPECT_TRUE(refuses_key(bytes_of(nested(33)), "limit of 32 levels"));
}

TEST_F(Limits, CostOfPasswordHashing) {
  const SecretBytes salt = der::element(der::Tag::octet_string, {Bytes(16, 1)});
  const auto pkcs8 = [&](std::string_view function, ByteView parameters) {
    const SecretBytes cipher = der::algorithm("2.16.840.1.101.3.4.1.42", salt);
    return der::sequence(
        {der::algorithm("1.2.840.113549.1.5.13",
                        der::sequence({der::algorithm(function, parameters), cipher})),
         salt});
  };
  EXPECT_TRUE(
      refuses_key(pkcs8("1.2.840.113549.1.5.12", der::sequence({salt, der::integer(10'000'001)})),
                  "limit of 10 million"));
  for (const auto& [n, p] : {std::pair(1 << 21, 1), std::pair(1 << 20, 2)}) {
    EXPECT_TRUE(
        refuses_key(pkcs8("1.3.6.1.4.1.11591.4.11",
                          der::sequence({salt, der::integer(n), der::integer(8), der::integer(p)})),
                    "limit of 1 GiB"));
  }

  // The count of rounds follows the salt.
  std::string ssh =
      output_of("grep -v -e ----- " +
                (source_folder() / "vectors/released/rsa.protected.ssh").string() + " | base64 -d");
  ssh.replace(ssh.find("bcrypt") + 6 + 4 + 4 + 16, 4, std::string("\0\0\x08\x01", 4));
  EXPECT_TRUE(refuses_key(bytes_of(ssh), "limit of 2048 rounds"));
}

TEST_F(Limits, Recipients) {
  std::string lines;
  for (int i = 0; i < 1025; ++i) {
    lines += text_of(crypto::Key(crypto::rsa::PublicKey(of_bits(2048) - 2 * i, 3))
                         .encode(crypto::KeyFormat::ssh));
  }
  write("keys", lines);
  for (const std::string format : {"age", "cms"}) {
    set("FORMAT", format);
    EXPECT_TRUE(refuses("totient encrypt --format $FORMAT -r keys -o out data", "limit of 1024"));
    EXPECT_TRUE(
        succeeds("cap 48 3; head -n 1023 keys | totient encrypt --allow-weak --format $FORMAT -r - "
                 "-r alice.pem data |\n"
                 "totient decrypt -k alice.pem | cmp - data"));
  }
}

TEST_F(Limits, SizeOfACmsFile) {
  EXPECT_TRUE(
      refuses("truncate -s $(((64 << 30) - 31)) ../huge; totient encrypt --format cms -r alice.pem "
              "-o out ../huge",
              "64 GiB less 32 bytes"));
}

TEST_F(Limits, EndlessInputIsRefused) {
  const std::string cms_start =
      R"(printf '\x30\x80\x06\x0b\x2a\x86\x48\x86\xf7\x0d\x01\x09\x10\x01\x17\xa0\x80\x30\x80\x02\x01\x00\x31\x80')";
  const std::vector<std::pair<std::string, std::string>> cases{
      {"key show /dev/zero", "limit of 1 MiB"},
      {"keygen dh -o out --params /dev/zero", "limit of 1 MiB"},
      {"decrypt --secret /dev/zero data", "secret"},
      {"constant multiply /dev/zero 1", "limit of 1 MiB"},
      {"rsa encrypt -k alice.pem -o out /dev/zero", "too long"},
      {"rsa decrypt -k alice.pem /dev/zero", "256"},
      {"decrypt -k alice.pem /dev/zero", "not an age file"},
      {"decrypt -k alice.pem <(echo age-encryption.org/v1; yes -- $'-> x\\n')", "limit of 1024"},
      {"decrypt -k alice.pem <(echo age-encryption.org/v1; cat /dev/zero)", "limit of 64 KiB"},
      {"decrypt -k alice.pem <(" + cms_start + R"(; yes $'\x30\x80' | tr -d '\n'))", "limit of 32"},
      {"decrypt -k alice.pem <(" + cms_start + R"(; printf '\x30\x80'; yes $'\x04\x01'))",
       "limit of 4 MiB"}};
  for (const auto& [arguments, limit] : cases) EXPECT_TRUE(refuses("totient " + arguments, limit));
}

// Any of these would take minutes if the work were quadratic.
TEST_F(Limits, KeyFilesThatAreFullOfOneThing) {
  for (const std::string filler : {"-----BEGIN X-----",
                                   "-----BEGIN X-----\n-----END X-----\n",
                                   "-",
                                   "AAAA",
                                   "ssh-rsa AAAAB3NzaC1yc2EA ",
                                   R"({"kty":"EC"})",
                                   "{}",
                                   R"("kty")",
                                   R"(\"kty\")",
                                   "\n",
                                   "# a ",
                                   R"(["a",)",
                                   R"(a{\"x\":1}")",
                                   "{\"",
                                   "[\"",
                                   R"({"a":[)",
                                   "\n0\x82",
                                   "MIIBIjANBgkqhkiG9w0B\n",
                                   "<RSAKeyValue><Modulus>",
                                   "&lt;RSAKeyValue&gt;",
                                   "<ds:RSAKeyValue",
                                   "a=b ssh-ed25519 AAAAC3NzaC1lZDI1 ",
                                   "x PuTTY-User-Key-File-3: ",
                                   "x -----BEGIN X----- y "}) {
    std::string file;
    while (file.size() + filler.size() <= 1 << 20) file += filler;
    write("key", file);
    EXPECT_TRUE(fails("cap 128 3; totient key show key", "totient: key: ")) << filler;
  }
  EXPECT_TRUE(
      succeeds("{ printf '{}%.0s' {1..500000}; totient key public --format jwk alice.pem; } > key; "
               "cap 128 3; totient key show key"));
}

TEST_F(Limits, TheCommandCannotDumpItsKeysInACoreFile) {
  const std::string limits = output_of(
      "totient encrypt -r alice.pem -o sealed /proc/self/limits; totient decrypt -k alice.pem "
      "sealed | tr -s ' '");
  EXPECT_TRUE(contains(limits, "Max core file size 0 0 bytes"));
  // A dump that is piped to a program ignores that limit.
  EXPECT_TRUE(succeeds(on_disk("dumpable") + "totient key convert -o copy alice.pem"));
  // Another program does fail so. Built with a sanitizer, the faulty disk loads into none.
  EXPECT_TRUE(succeeds("[[ -v TOTIENT_SANITIZED ]] || { " + on_disk("dumpable") +
                       "sync copy || :; } 2>&1 | grep 'Input/output error'"));
}

}  // namespace
}  // namespace totient::test
