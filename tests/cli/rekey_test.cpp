// rekey changes who can read a file, and nothing else.
#include <unistd.h>

#include <csignal>

#include "cli/cli_test.hpp"

namespace totient::test {
namespace {

// a.age and b.age are alice's alone. $REKEY gives files to bob, and may be run again.
class Rekey : public CliTest {
 protected:
  void SetUp() override {
    CliTest::SetUp();
    set("REKEY", "totient rekey -k alice.pem -k bob.pem -r bob.pub.pem");
    ASSERT_TRUE(succeeds("totient encrypt -r alice.pub.pem -o a.age data; cp a.age b.age"));
  }

  [[nodiscard]] testing::AssertionResult is_bobs_alone(const std::string& file) const {
    return succeeds("totient decrypt -k bob.pem " + file + " | cmp - data\n" +
                    "! totient decrypt -k alice.pem " + file);
  }
};

TEST_F(Rekey, AddsOneMemberTo200FilesAndRemovesAnotherAsAgeJudges) {
  require_program("age");
  EXPECT_TRUE(succeeds(R"sh(
    for member in leaver joiner; do age-keygen -o $member; done
    totient key public --format ssh alice.pem > alice.ssh
    { cat alice.ssh; age-keygen -y leaver; } > before
    { cat alice.ssh; age-keygen -y joiner; } > after
    mkdir files
    for i in {1..200}; do echo "secret $i" > files/$i; done
    totient encrypt -R before --each files/*
    age -a -R before -o files/7.age files/7
    age -d -i leaver files/{1,7}.age 2> /dev/null && exit 1
    [[ $(age -d -i leaver files/200.age) == 'secret 200' ]]

    totient rekey -k alice.pem -R after files/*.age 2> said
    for i in {1..200}; do
      age -d -i joiner files/$i.age >> opened
      age -d -i leaver files/$i.age 2>> refusals && exit 1
    done
    printf 'secret %s\n' {1..200} | cmp - opened
    (( $(grep -c 'no identity matched' refusals) == 200 ))
    for i in 1 7 200; do age -d -i alice.pem files/$i.age | cmp - files/$i; done)sh"));
  EXPECT_EQ(read("said"), "totient: after names 2 recipients\ntotient: rekeyed 200 files\n");
}

TEST_F(Rekey, TheOldFileKeyOpensNothingOfTheNewFile) {
  const std::string old = read("a.age");
  ASSERT_TRUE(succeeds("totient rekey -k alice.pem -r alice.pub.pem a.age"));
  const std::string fresh = read("a.age");
  const std::size_t payload = old.find('\n', old.find("\n--- ") + 1) + 1;
  ASSERT_EQ(fresh.size(), old.size());
  write("grafted", old.substr(0, payload) + fresh.substr(payload));
  EXPECT_TRUE(fails("totient decrypt -k alice.pem grafted", "was changed, after 0 good bytes"));
}

TEST_F(Rekey, KeepsTheFormatAndTheArmorAtEverySize) {
  for (const std::size_t size : {0U, 65536U, 65537U, 262144U, 2'621'440U}) {
    write("data", sample_data(size));
    EXPECT_TRUE(succeeds(R"sh(
      for form in 'age' 'age -a' 'cms' 'cms -a'; do
        totient encrypt -r alice.pub.pem --format $form -fo file data
        totient encrypt -r bob.pub.pem --format $form -fo expected data
        $REKEY file
        totient decrypt -k bob.pem file | cmp - data
        [[ $(totient inspect file) == "$(totient inspect expected)" ]]
        (( $(stat -c %s file) == $(stat -c %s expected) ))
      done)sh"))
        << size;
  }
}

TEST_F(Rekey, OpenSslReadsACmsFileThatASecretOpened) {
  require_program("openssl");
  EXPECT_TRUE(succeeds(R"sh(
    head -c 32 data > secret
    cat data data | totient encrypt --secret secret -o file
    $REKEY --secret secret file
    openssl cms -decrypt -binary -inform DER -inkey bob.pem -in file | cmp - <(cat data data))sh"));
}

TEST_F(Rekey, RefusesACmsFileThatWouldLoseSomethingOrGainTrust) {
  require_program("openssl");
  ASSERT_TRUE(succeeds(R"sh(
    totient cert self-sign -k alice.pem --subject CN=alice -o alice.crt
    openssl cms -encrypt -binary -aes-256-cbc -outform DER -in data -out cbc alice.crt
    openssl cms -encrypt -binary -aes-256-gcm -subject Hello -in data -out mail alice.crt
    openssl cms -encrypt -binary -aes-256-gcm -outform PEM -in data -out pem alice.crt
    { echo Dear Alice; cat pem; } > before; { cat pem; echo Yours; } > after
    { echo Привет; cat pem; } > foreign-before; { cat pem; echo мир; } > foreign-after
    sed -i 's/$/\r/' pem; iconv -f UTF-8 -t UTF-16 pem > wide)sh"));
  EXPECT_TRUE(fails("$REKEY cbc", "no integrity check"));
  for (const std::string name : {"mail", "before", "after", "foreign-before", "foreign-after"})
    EXPECT_TRUE(fails("$REKEY " + name, "its form would be lost"));
  EXPECT_TRUE(fails("$REKEY -r age1ql3z7hjy54pw3hyww5ayyfg7zqgvc7w3j2elw8zmrj2kg5sfn9aqmcac8p pem",
                    "only RSA keys can receive"));
  EXPECT_TRUE(succeeds("$REKEY pem wide"));
  EXPECT_TRUE(is_bobs_alone("pem"));
  EXPECT_TRUE(is_bobs_alone("wide"));
}

TEST_F(Rekey, DoesNotRelabelSignedContentAsPlainData) {
  ASSERT_TRUE(succeeds("totient encrypt -r alice.pub.pem --format cms -o file data"));
  const std::string plain_data = "\x2a\x86\x48\x86\xf7\x0d\x01\x07\x01";
  std::string file = read("file");
  file.at(file.find(plain_data) + plain_data.size() - 1) = 2;
  write("file", file);
  ASSERT_TRUE(succeeds("totient decrypt -k alice.pem --check file"));
  EXPECT_TRUE(fails("$REKEY file", "of type 1.2.840.113549.1.7.2"));
}

TEST_F(Rekey, LeavesADamagedFileAsItIs) {
  ASSERT_TRUE(succeeds("totient encrypt -r alice.pub.pem --format cms -o a.cms data"));
  for (const char* name : {"a.age", "a.cms"}) {
    const std::string whole = read(name);
    std::string changed = whole;
    changed[changed.size() - 30] ^= 1;
    for (const std::string& file : {changed, whole.substr(0, whole.size() - 1), whole + "more"}) {
      write("damaged", file);
      EXPECT_TRUE(fails("$REKEY damaged", "totient: damaged: ")) << name;
    }
  }
}

TEST_F(Rekey, GoesOnPastFailuresNamesEachAndMayBeRunAgain) {
  ASSERT_TRUE(succeeds("head -c 100000 a.age > cut; mkdir folder; mkfifo pipe; : > empty"));
  for (int round = 0; round < 2; ++round) {
    const Outcome outcome = run("$REKEY -q cut a.age missing folder pipe empty data b.age");
    EXPECT_EQ(outcome.status, 1);
    for (const char* part : {"cut: ", "open missing", "folder is", "pipe is",
                             "empty: ", "data: ", "totient: rekeyed 2 of 8 files; 6 failed\n"})
      EXPECT_NE(outcome.err.find(part), std::string::npos) << part << " in " << outcome.err;
    EXPECT_TRUE(is_bobs_alone("a.age"));
    EXPECT_TRUE(is_bobs_alone("b.age"));
  }
}

TEST_F(Rekey, RefusesToLockYouOut) {
  EXPECT_TRUE(fails("totient rekey -k alice.pem -r bob.pub.pem a.age", "locked out"));
  EXPECT_TRUE(fails("totient rekey -r bob.pub.pem a.age", "locked out"));
  EXPECT_TRUE(fails("totient rekey -k alice.pem -r *.pub.pem a.age", "its own -r", wrong_usage));
  EXPECT_TRUE(fails("$REKEY a.age alice.pem", "was given as a key too"));
  EXPECT_TRUE(contains(output_of("totient rekey -q --force -k alice.pem -r bob.pub.pem a.age 2>&1"),
                       "you are locked out"));
  EXPECT_TRUE(is_bobs_alone("a.age"));
}

TEST_F(Rekey, RefusesWrongUsage) {
  EXPECT_TRUE(fails("totient rekey -k alice.pem a.age", "--recipient is required", wrong_usage));
  EXPECT_TRUE(fails("$REKEY", "FILE is required", wrong_usage));
  EXPECT_TRUE(fails("$REKEY - < a.age", "standard input has none", wrong_usage));
  EXPECT_TRUE(fails("$REKEY -p a.age", "cannot be mixed", wrong_usage));
}

TEST_F(Rekey, NeverTakesTheOldPassphraseForTheNew) {
  ASSERT_TRUE(succeeds("echo old > old; totient encrypt -p --passphrase-file old -fo b.age data"));
  for (const std::string options : {"--passphrase-env P", "--passphrase-env P -k alice.pem",
                                    "--passphrase-file old -k alice.pem"}) {
    EXPECT_TRUE(fails("P=old totient rekey -p " + options + " a.age b.age", "--new-passphrase-file",
                      wrong_usage));
  }
}

TEST_F(Rekey, TakesKeysToAPassphraseAndBack) {
  EXPECT_TRUE(succeeds(R"sh(
    echo first > first; echo second > second
    totient rekey -k alice.pem --new-passphrase-file first a.age
    totient rekey --passphrase-file first --new-passphrase-file second a.age
    [[ $(totient inspect a.age) == *'recipient:       scrypt'* ]]
    $REKEY --passphrase-file second a.age b.age)sh"));
  EXPECT_TRUE(is_bobs_alone("a.age"));
  EXPECT_TRUE(is_bobs_alone("b.age"));
}

TEST_F(Rekey, FollowsLinksAndTakesEachFileOnce) {
  EXPECT_EQ(output_of(R"sh(
    ln -s a.age link; ln -s . here
    $REKEY link a.age ./a.age here/link 2>&1; readlink link)sh"),
            "totient: rekeyed 1 file\na.age\n");
  EXPECT_TRUE(is_bobs_alone("a.age"));

  ASSERT_TRUE(succeeds("ln b.age twin"));
  EXPECT_TRUE(fails("$REKEY b.age", "other hard links"));
  EXPECT_TRUE(
      succeeds("$REKEY --force b.age twin 2> said; grep 'warning: b.age has other hard' said"));
  EXPECT_TRUE(is_bobs_alone("b.age"));
  EXPECT_TRUE(is_bobs_alone("twin"));
}

TEST_F(Rekey, KeepsTheModeTheAclAndTheOwner) {
  require_program("setfacl");
  ASSERT_TRUE(succeeds("chmod 640 a.age; setfacl -m u:1234:r b.age; setfacl -dm u:99:rw ."));
  if (geteuid() == 0) {
    ASSERT_TRUE(succeeds("chown 12:34 a.age"));
    EXPECT_TRUE(fails(on_disk("nochown") + "$REKEY a.age", "would not keep its owner"));
  }
  const std::string before = output_of("getfacl -n a.age b.age");
  EXPECT_EQ(output_of("$REKEY a.age b.age; getfacl -n a.age b.age"), before);
  EXPECT_TRUE(is_bobs_alone("a.age"));
}

TEST_F(Rekey, AFullDiskLeavesEveryFile) {
  for (const char* fault : {"full", "sync", "basic full", "basic sync"})
    EXPECT_TRUE(fails(on_disk(fault) + "$REKEY a.age b.age", "rekeyed 0 of 2 files")) << fault;
}

TEST_F(Rekey, StreamsALargeFileInLittleMemory) {
  EXPECT_TRUE(succeeds(R"sh(
    for format in age cms; do
      head -c 80M /dev/zero | totient encrypt -r alice.pub.pem --format $format -fo large
      (cap 64 60; TMPDIR=/nowhere $REKEY --threads 1 large)
      totient decrypt -k bob.pem --check large
    done)sh"));
}

// The first run stops before its first sync, when it has read both files.
TEST_F(Rekey, KeepsWhatHappenedToAFileMeanwhile) {
  const Outcome outcome = run("cp a.age c.age; cp a.age d.age\n" + on_disk("stop=1") +
                              R"sh(totient rekey -k alice.pem -r alice.pub.pem --threads 1 ?.age &
    until [[ $(cut -d ' ' -f 3 /proc/$!/stat) == T ]]; do sleep 0.01; done
    $REKEY -q a.age; echo more >> b.age; rm c.age
    kill -CONT $!; wait $!)sh");
  EXPECT_EQ(outcome.status, 1);
  for (const char* part : {"a.age was changed meanwhile", "b.age was changed meanwhile",
                           "cannot rewrite c.age", "rekeyed 1 of 4 files"})
    EXPECT_NE(outcome.err.find(part), std::string::npos) << part << " in " << outcome.err;
  EXPECT_TRUE(is_bobs_alone("a.age"));
  EXPECT_TRUE(read("b.age").ends_with("more\n"));
  EXPECT_FALSE(names().contains("c.age"));
}

TEST_F(Rekey, AnInterruptLeavesNoHiddenFile) {
  EXPECT_TRUE(fails(on_disk("basic stop=1") + R"sh($REKEY ?.age &
    until [[ $(cut -d ' ' -f 3 /proc/$!/stat) == T ]]; do sleep 0.01; done
    ls .totient-* > /dev/null
    kill -TERM $!; kill -CONT $!; wait $!)sh",
                    "", 128 + SIGTERM));
}

// The parameter is the kind of file system: see faulty_disk.cpp.
class RekeyUnderFire : public Rekey, public testing::WithParamInterface<std::string> {
 protected:
  // Has strace do that at each system call in turn, from the first look at where a file leads.
  // Calls about memory and signals are left out, since they change nothing that outlasts the
  // process. Then each file must be the old one, or whole and new, and `check` must pass.
  void at_every_call(const std::string& injection, const std::string& check) {
    require_program("strace");
    set("INJECTION", injection);
    set("DISK_FAULTS", GetParam());
    EXPECT_TRUE(succeeds("check() { " + check + R"sh(; }
      export ASAN_OPTIONS=${ASAN_OPTIONS-}:detect_leaks=0  # which needs ptrace for itself
      echo text > data
      totient encrypt -r alice.pub.pem -o old data
      traced() {
        rm -f .totient-* ?.age; cp old a.age; cp old b.age
        # The pipe stays open until whatever cleans up after the command has done so.
        strace -o trace -E LD_PRELOAD=$FAULTY_DISK "$@" \
          totient rekey --force --threads 1 -k alice.pem -r bob.pub.pem a.age b.age 2>&1 | cat > said
      }
      traced -e trace=%file,%desc,%process,%network
      awk -F '(' '{ n[$1]++ } /^readlink/ { begun = 1 }
                  begun && /^[a-z]/ && !/^(exit|mmap)/ { print $1, n[$1] }' trace > calls
      outcomes=
      while read -r call number; do
        status=0; traced -e trace=$call -e inject=$call:$INJECTION:when=$number || status=$?
        echo "at $call $number" >&2
        new=
        for file in a.age b.age; do
          cmp -s $file old && continue
          [[ $(totient decrypt -k bob.pem $file) == text ]]
          new+=$file
        done
        [[ $status != 0 || $new == a.ageb.age ]]
        check
        outcomes+="<$new>"
      done < calls
      [[ $outcomes == *'<>'* || $outcomes == *'<b.age>'* ]]
      [[ $outcomes == *'<a.age>'* && $outcomes == *'<a.ageb.age>'* ]])sh"));
  }
};

INSTANTIATE_TEST_SUITE_P(, RekeyUnderFire, testing::Values("usual", "basic"),
                         [](const auto& file_system) { return file_system.param; });

// With no unnamed files, an empty one may stay.
TEST_P(RekeyUnderFire, SigkillAtAnySystemCallLosesNoFile) {
  at_every_call("signal=KILL", R"sh(
    (( status == 137 ))
    for left in .totient-*; do [[ ! -e $left || ($DISK_FAULTS == basic && ! -s $left) ]]; done)sh");
}

TEST_P(RekeyUnderFire, AFailureOfAnySystemCallLosesNoFile) {
  at_every_call("error=EIO", "(( status <= 1 ))");
}

}  // namespace
}  // namespace totient::test
