// Files cross to the age command and back.
#include "interop/interop_test.hpp"

namespace totient::test {
namespace {

void write_key_for_both(const Shell& shell, const std::string& name, std::size_t bits) {
  shell.write_rsa_key(name, bits);
  shell.write(name + ".ssh", shell.output_of("totient key public --format ssh " + name + ".pem"));
}

class Age : public InteropTest {
 protected:
  void SetUp() override {
    require_program("age");
    InteropTest::SetUp();
  }
};

TOTIENT_ON_EVERY_COMMAND_KERNEL(Age);

TEST_P(Age, FilesCrossOnEachSideOfAChunk) {
  write_key_for_both(*this, "key", 3072);
  for (const std::size_t size : {0U, 1U, 65535U, 65536U, 65537U, 131072U}) {
    write("data", sample_data(size));
    for (const std::string armor : {"", "--armor"}) {
      set("ARMOR", armor);
      EXPECT_TRUE(succeeds(R"(
        totient encrypt $ARMOR -r key.pub.pem data | age -d -i key.pem | cmp - data
        age $ARMOR -R key.ssh data | totient decrypt -k key.pem | cmp - data)"))
          << size << ' ' << armor;
    }
  }
}

TEST_P(Age, EachOfSeveralRecipientsOpensTheFile) {
  write_key_for_both(*this, "small", 2048);
  write_key_for_both(*this, "odd", 2049);
  write_key_for_both(*this, "large", 4096);
  write("data", sample_data(1000));
  EXPECT_TRUE(succeeds(R"sh(
    age-keygen -o x25519
    totient encrypt -r small.pub.pem -r odd.ssh -r large.pem -o ours data
    age -r "$(age-keygen -y x25519)" -R small.ssh -R odd.ssh -R large.ssh -o theirs data
    for key in small odd large; do
      age -d -i $key.pem ours | cmp - data
      totient decrypt -k $key.pem theirs | cmp - data
    done)sh"));
}

TEST_P(Age, ATeamWithEveryKindOfKeyCrossesBothWays) {
  require_program("ssh-keygen");
  write_key_for_both(*this, "rsa", 2048);
  write("data", sample_data(70'000));
  EXPECT_TRUE(succeeds(R"sh(
    age-keygen -o native
    ssh-keygen -q -t ed25519 -N '' -f ed25519
    { echo '# The team'; cat rsa.ssh ed25519.pub; age-keygen -y native; } > team
    totient encrypt --self-check -R team -o ours data
    age -R team -o theirs data
    for key in rsa.pem ed25519 native; do
      age -d -i $key ours | cmp - data
      totient decrypt --self-check=quick -i $key theirs | cmp - data
    done)sh"));
}

class AgeTerminal : public testing::Test, public Shell {
 protected:
  void SetUp() override {
    for (const char* program : {"age", "ssh-keygen"}) require_program(program);
    write("data", sample_data(70'000));
    write("word", word);
  }

  const std::string word = "caf\xc3\xa9 au lait\n";
};

TEST_F(AgeTerminal, APassphraseFileCrossesBothWays) {
  EXPECT_TRUE(succeeds("totient encrypt -p --passphrase-file word -o ours data"));
  at_terminal("age -d -o copy ours", {word});
  EXPECT_EQ(read("copy"), read("data"));
  at_terminal("age -p -o theirs data", {word, word});
  EXPECT_EQ(output_of("totient decrypt --passphrase-file word theirs"), read("data"));
}

TEST_F(AgeTerminal, ProtectedKeysOfBothCurveKindsOpen) {
  at_terminal("age-keygen | tee clear | age -p -a -o native", {word, word});
  EXPECT_TRUE(succeeds(R"sh(
    age -r "$(age-keygen -y clear)" data | totient decrypt -i native --passphrase-file word | cmp - data
    for cipher in aes256-ctr aes128-cbc {aes256-gcm,chacha20-poly1305}@openssh.com; do
      ssh-keygen -q -t ed25519 -a 1 -Z $cipher -N "$(cat word)" -f $cipher
      age -R $cipher.pub -o file data
      totient decrypt -i $cipher --passphrase-file word file | cmp - data
    done)sh"));
  EXPECT_TRUE(fails("WORD=x totient decrypt -i chacha*.com --passphrase-env WORD file",
                    "passphrase is wrong"));
}

TEST_F(AgeTerminal, ALockedEd25519KeyNeedsItsPassphraseOnlyToDecryptWith) {
  write_rsa_key("rsa", 2048);
  EXPECT_TRUE(succeeds(R"sh(
    ssh-keygen -q -t ed25519 -a 1 -N "$(cat word)" -f locked
    cat rsa.pem locked > both
    setsid -w totient encrypt -r both -o file data
    setsid -w totient decrypt -k both file | cmp - data
    WORD=x totient decrypt -k both --passphrase-env WORD file | cmp - data
    totient decrypt -k locked --passphrase-file word file | cmp - data)sh"));
}

// The limit is on address space, which is never less than the memory in use. The stream passes
// through age too, because a chunk counter that wrapped would still agree with itself.
TEST(AgeStream, PassesFourGibibytesIn32MebibytesOfMemory) {
  require_program("age");
  const Shell shell;
  write_key_for_both(shell, "key", 2048);
  EXPECT_TRUE(shell.succeeds(R"(
    size=$(( (4 << 30) + 100000 ))
    is_whole() { cmp -n $size - /dev/zero; cmp - /dev/null; }
    limited() { (cap 32 300; totient "$@"); }
    mkfifo copy
    age -d -i key.pem < copy | is_whole &
    head -c $size /dev/zero | limited encrypt -r key.pub.pem | tee copy |
      limited decrypt -k key.pem | is_whole
    wait $!)"));
}

}  // namespace
}  // namespace totient::test
