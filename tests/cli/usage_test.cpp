// The command line itself: options, help, kernels and exit statuses.
#include <nlohmann/json.hpp>

#include "cli/cli_test.hpp"
#include "totient/big/engine.hpp"

namespace totient::test {
namespace {

using Usage = CliTest;

TEST_F(Usage, EveryCommandHasHelp) {
  for (const std::string command :
       {"keygen",       "key",        "key show",       "key check",       "key public",
        "encrypt",      "decrypt",    "rsa encrypt",    "rsa decrypt",     "dh derive",
        "calc",         "prime test", "prime generate", "speed",           "key convert",
        "sign",         "verify",     "dh params",      "dh listen",       "dh connect",
        "fs verify",    "fs prove",   "oracle check",   "constant encode", "constant multiply",
        "constant emit"}) {
    EXPECT_TRUE(contains(output_of("totient " + command + " --help"), "Usage: totient " + command));
  }
  EXPECT_TRUE(contains(output_of("totient -h"), "Exit status"));
  EXPECT_TRUE(output_of("totient --version").starts_with("totient "));
}

TEST_F(Usage, HelpIsACommandToo) {
  for (const std::string command : {"", "key", "key show", "calc", "help"}) {
    for (const std::string help : {"totient help ", "totient -q help "})
      EXPECT_EQ(output_of(help + command), output_of("totient " + command + " --help"));
  }
  EXPECT_EQ(output_of("totient help --values --format encrypt"), "age\ncms\nsmime\n");
  EXPECT_EQ(output_of("totient help key show --values self-check"), "full\ntree\nquick\noff\n");
  EXPECT_TRUE(fails("totient help key shwo", "`totient key shwo` is not a command", wrong_usage));
  EXPECT_TRUE(fails("totient help --values --group sign", "--group is not an option", wrong_usage));
}

TEST_F(Usage, AnUnknownOptionIsBlamedAlone) {
  for (const std::string arguments :
       {"encrypt --colour red -r alice.pem data", "encrypt -r alice.pem --colour=red data"}) {
    EXPECT_EQ(run("totient " + arguments).err,
              "totient: --colour is not an option of `totient encrypt`\nhint: see `totient encrypt "
              "--help`\n");
  }
  EXPECT_TRUE(fails("totient --colour red encrypt", ": --colour is not an option", wrong_usage));
  EXPECT_TRUE(fails("totient encrypt -azr alice.pem data", ": -z is not an option", wrong_usage));
  EXPECT_TRUE(fails("totient --armor key show alice.pem",
                    ": --armor is not an option of `totient key show`", wrong_usage));
}

TEST_F(Usage, MistakesAreNamed) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "a command is needed"},
      {"key", "one of show, check, match"},
      {"encrpyt data", "`totient encrpyt` is not a command"},
      {"encrypt data", "--recipient or --secret is required"},
      {"encrypt -r", "--recipient"},
      {"encrypt -r alice.pem --colour data", "--colour"},
      {"encrypt -r alice.pem data data", "not expected"},
      {"encrypt -r alice.pem -o one -o two data", "--output"},
      {"encrypt -r alice.pem -o '' data", "the value is empty"},
      {"encrypt -r alice.pem --output= data", "the value is empty"},
      {"--output= encrypt -r alice.pem data", "the value is empty"},
      {"encrypt -r alice.pem --armor= data", "--armor is not an option that takes an empty value"},
      {"encrypt -r alice.pem --armor=no data", "--armor: it takes no value"},
      {"keygen --ouptut new.pem", "--ouptut is not an option"},
      {"--base 2 clac 1", "`totient clac` is not a command"},
      {"--base 2 --colour calc 1", "--colour is not an option"},
      {"prime test -q7", "-7 is not an option"},
      {"key audit", "PATH is required"},
      {"calc --Base 16 1", "--Base"},
      {"prime test -V 7", "-V"},
      {"encrypt -r - < alice.pem", "standard input can supply only one"},
      {"decrypt data", "--key or --secret is required"},
      {"keygen", "--output is required"},
      {"keygen ec -o new.pem", "ec is not one of rsa, dh"},
      {"keygen --bits many -o new.pem", "many is not a whole number"},
      {"keygen --bits -2048 -o new.pem", "--bits"},
      {"keygen --bits 99999999999999999999 -o new.pem", "not a whole number in range"},
      {"keygen --group ffdhe2048 -o new.pem", "--group is for DH keys"},
      {"keygen dh --bits 2048 -o new.pem", "--bits is for RSA and"},
      {"keygen dh --group ffdhe1024 -o new.pem", "not one of ffdhe2048"},
      {"key public --format ssh --der alice.pem", "no DER form"},
      {"rsa encrypt -k alice.pem --hash md5", "no hash is named md5"},
      {"rsa encrypt -k alice.pem --label abc", "pairs of hex digits"},
      {"dh derive -k a --peer b --raw --info x", "--info has no effect"},
      {"dh derive -k a --peer b --strip-zeros", "--strip-zeros needs --raw"},
      {"dh params", "give one of --group, --params and --generate"},
      {"dh params --group ffdhe2048 --generate 2048", "give one of"},
      {"dh listen --port 0 -o key", "give both --key and --peer, or else --anonymous"},
      {"dh listen --port 0 -o key --anonymous -k alice.pem", "give both"},
      {"dh listen --port 65536 -o key --anonymous", "from 0 to 65535"},
      {"dh connect localhost -o key --anonymous", "is not HOST:PORT"},
      {"dh connect ::1:80 -o key --anonymous", "goes in brackets"},
      {"encrypt --secret data --format age", "--secret needs the cms format"},
      {"rsa encrypt -k alice.pem --padding pkcs1 --hash sha1", "are for OAEP"},
      {"sign -k alice.pem --hash sha1 data", "SHA-1 is for verifying only"},
      {"sign -k alice.pem --padding pkcs1 --salt-length 0 data", "are for PSS"},
      {"key convert --format jwk --protect alice.pem", "cannot be protected"},
      {"keygen --passphrase-env PATH -o new.pem", "add --protect"},
      {"key show --passphrase-env PATH --passphrase-file data alice.pem", "give only one"},
      {"speed rsa-private", "nothing to time named rsa-private"},
      {"speed --seconds 0", "not a positive number"},
      {"--threads 0 key show alice.pem", "at least 1"},
      {"--kernel fast key show alice.pem", "no kernel is named fast"}};
  for (const auto& [arguments, cause] : cases) {
    EXPECT_TRUE(fails("totient " + arguments, cause, wrong_usage));
  }
}

TEST_F(Usage, OptionsStandBeforeOrAfterTheCommand) {
  const std::string expected = output_of("totient key public --format ssh alice.pem");
  for (const std::string arguments :
       {"--kernel barrett --threads 2 -q key public --format ssh alice.pem",
        "key --kernel=barrett public alice.pem --format=ssh --quiet",
        "--format ssh -qo - key public -- alice.pem", "key public --format ssh - < alice.pem"}) {
    EXPECT_EQ(output_of("totient " + arguments), expected) << arguments;
  }
}

TEST_F(Usage, FilesMayHaveAnyName) {
  for (const std::string name :
       {"key", "speed", "encrypt", "two words", "-dash", "[a,b]", "++", "süß"}) {
    set("NAME", name);
    EXPECT_TRUE(succeeds(R"(
      cp -- data "$NAME"
      totient encrypt -r alice.pub.pem -- "$NAME" > sealed
      cp -- alice.pem "$NAME"
      totient -k "$NAME" decrypt sealed | cmp - data
      totient decrypt --force -k alice.pem -o "$NAME" sealed
      cmp -- "$NAME" data)"))
        << name;
  }
}

TEST_F(Usage, OnlyCalcTakesAWordWithAParenthesisForAnExpression) {
  EXPECT_TRUE(succeeds(R"sh(
    totient sign -k alice.pem -o"a(1).sig" data
    totient verify -k alice.pem -s"a(1).sig" data
    totient constant encode -o"a(1).plan" -12; test -s "a(1).plan"
    cp data '[a,b]'; totient sign --each -k alice.pem '[a,b]'; test -s '[a,b].sig')sh"));
  EXPECT_EQ(output_of("totient calc -q '-gcd(4, 6)' --base 2"), "-10\n");
  EXPECT_EQ(output_of("totient --base 2 calc '-powmod(2, 1, 3)' '-isqrt(4)'"), "-100\n");
  EXPECT_TRUE(fails("totient sign -k alice.pem '-z(1)'", "-z is not an option", wrong_usage));
}

TEST_F(Usage, KernelComesFromTheOptionOrElseTheEnvironment) {
  const std::string speed = " speed --seconds 0.001 modexp64 2>&1";
  EXPECT_TRUE(contains(output_of("totient" + speed), big::Engine().kernel_name()));
  EXPECT_TRUE(contains(output_of("TOTIENT_KERNEL= totient" + speed), big::Engine().kernel_name()));
  EXPECT_TRUE(contains(output_of("TOTIENT_KERNEL=barrett totient" + speed), "kernel barrett"));
  EXPECT_TRUE(contains(output_of("TOTIENT_KERNEL=barrett totient --kernel portable" + speed),
                       "kernel portable"));
  EXPECT_TRUE(fails("TOTIENT_KERNEL=fast totient speed", "TOTIENT_KERNEL: no kernel", wrong_usage));
}

TEST_F(Usage, AKernelThatTheProcessorLacksIsAnError) {
  if (big::kernel_available("ifma")) GTEST_SKIP() << "this processor runs every kernel";
  EXPECT_TRUE(fails("totient --kernel ifma key check alice.pem", "cannot run the ifma kernel"));
}

#ifdef __x86_64__
TEST_F(Usage, AProcessorGetsItsKernelWhoeverMadeIt) {
  if (run("[[ -v TOTIENT_SANITIZED ]]").status == 0) GTEST_SKIP() << "no sanitizer runs under qemu";
  require_program("qemu-x86_64");
  const auto speed_on = [&](const std::string& cpu) {
    return output_of("qemu-x86_64 -cpu " + cpu +
                     " $(type -P totient) speed --seconds 0.001 modexp64 2>&1");
  };
  EXPECT_TRUE(contains(speed_on("Dhyana"), "kernel avx2")) << "Hygon";
  EXPECT_TRUE(contains(speed_on("Haswell,vendor=CentaurHauls"), "kernel avx2")) << "Zhaoxin";
  EXPECT_TRUE(contains(speed_on("EPYC"), "kernel fma"));
  EXPECT_TRUE(contains(speed_on("EPYC,-xsave"), "kernel portable")) << "no vector is saved";
  EXPECT_TRUE(contains(speed_on("Nehalem"), "kernel portable"));
}
#endif

TEST_F(Usage, SpeedReportsARateForEachName) {
  const std::vector<std::string> names{"rsa2048-private",      "rsa2048-public",   "rsa2048-keygen",
                                       "ffdhe2048-derive",     "ffdhe2048-keygen", "modexp521",
                                       "rsa2048-private-batch"};
  std::string command = "totient speed --json --seconds 0.001";
  for (const std::string& name : names) command += ' ' + name;
  const auto rates = nlohmann::json::parse(output_of(command));
  EXPECT_EQ(rates.size(), names.size());
  for (const std::string& name : names) EXPECT_GT(rates.at(name).get<double>(), 0) << name;
  EXPECT_TRUE(fails("totient speed rsa1024-private", "--allow-weak"));
}

TEST_F(Usage, MessagesCannotControlTheTerminal) {
  EXPECT_TRUE(fails(R"(totient key show $'no\e[2J\nfile')", R"(no\x1b[2J\x0afile)"));
  EXPECT_TRUE(fails(R"(totient key show $'a\xe2\x80\xaeb')", R"(a\xe2\x80\xaeb)"));
}

}  // namespace
}  // namespace totient::test
