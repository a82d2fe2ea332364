// --self-check on every command, proved on totient-faulty.
#include <cmath>

#include "cli/cli_test.hpp"
#include "support/kernel_test.hpp"
#include "support/records.hpp"
#include "support/seeded_random.hpp"

namespace totient::test {
namespace {

// With --allow-weak no key is screened, and so the faults fall in each command's own work.
constexpr std::array apps{
    "keygen --bits 512 --allow-weak --threads 1 -o out",
    "keygen dh --group modp_1536 --allow-weak -o out",
    "key check --allow-weak small.pem",
    "encrypt --allow-weak -r alice.pub.pem -r bob.pub.pem -o out data",
    "decrypt -k alice.pem -o out data.age",
    "rsa encrypt --allow-weak -k bob.pub.pem -o out short",
    "rsa decrypt -k alice.pem -o out block",
    "dh derive --allow-weak -k carol.pem --peer dave.pub.pem -o out",
    "calc 'powmod(@number, -77, 10^200) * isqrt(7^999) / gcd(3^500, 6^400) % lcm(5^99, 2^89-1)'",
    "prime test 0x7fffffffffffffffffffffffffffffff",
    "prime generate --bits 200 --threads 1 -o out",
    "prime generate --bits 64 --safe --threads 1 -o out",
    "keygen fs --bits 512 --allow-weak --threads 1 -o out",
    "sign --allow-weak -k alice.pem -o out data",
    "sign --allow-weak -k small.pem --padding pkcs1 short number block data.age",
    "verify --allow-weak -k alice.pub.pem -s data.sig data",
    "sign --allow-weak -k erin.pem -o out data",
    "verify --allow-weak -k erin.pub.pem -s data.fs data",
    "encrypt --allow-weak --format cms -r alice.pub.pem -o out data",
    "decrypt -k alice.pem -o out data.cms",
    "encrypt -r age.key -r ed25519.ssh -o out short",
    "cert self-sign --allow-weak -k small.pem --subject CN=a -o out"};

class SelfCheckTest : public CliTest {
 protected:
  SelfCheckTest() {
    set("FAULTY", TOTIENT_FAULTY);
    set("TOTIENT_COUNT", "../count");
    write("short", "hello");
    for (const char* name : {"age.key", "ed25519.ssh"}) write(name, released(name));
    write("number", std::string(300, '7'));
    EXPECT_TRUE(
        succeeds("totient encrypt -r alice.pem -o data.age data; totient rsa encrypt -k alice.pem "
                 "-o block short\n"
                 "totient encrypt --format cms -r alice.pem -o data.cms data\n"
                 "totient sign -k alice.pem -o data.sig data\n"
                 "totient keygen fs --bits 512 --allow-weak -o erin.pem\n"
                 "totient sign --allow-weak -k erin.pem -o data.fs data\n"
                 "totient keygen --bits 512 --allow-weak -o small.pem\n"
                 "for who in carol dave; do totient keygen dh --group modp_1536 --allow-weak -o "
                 "$who.pem; done"));
  }

  /// Leaves no output behind, and tells how many products were computed.
  std::pair<Outcome, std::size_t> run_faulty(const std::string& arguments, std::size_t fault) {
    const std::set<std::string> before = names();
    const Outcome outcome =
        run("TOTIENT_FAULT=" + std::to_string(fault) + " \"$FAULTY\" " + arguments);
    EXPECT_TRUE(outcome.status == 0 || names() == before) << arguments << " left a file";
    for (const std::string& name : names()) {
      if (!before.contains(name)) std::filesystem::remove(path(name));
    }
    return {outcome, std::stoul(read("../count"))};
  }
};

class SelfCheckOnKernel : public SelfCheckTest,
                          public testing::WithParamInterface<std::tuple<std::string, std::string>> {
 protected:
  void SetUp() override {
    if (!big::kernel_available(kernel)) GTEST_SKIP() << "this processor lacks " << kernel;
  }

  // Half are uniform, and half crowd towards the set-up at the start. A search for primes may end
  // before it reaches the fault, which then does not count.
  void expect_faults_caught(const std::string& command, std::size_t products) {
    for (int planted = 0; planted < faults;) {
      const double share = static_cast<double>(random.below(1000)) / 1000;
      const std::size_t fault = planted % 2 == 0
                                    ? 1 + random.below(products)
                                    : static_cast<std::size_t>(std::pow(products, share));
      const auto [outcome, computed] = run_faulty(command, fault);
      if (outcome.status == 0 && computed < fault) continue;
      ++planted;
      ASSERT_EQ(outcome.status, arithmetic_fault) << command << ", product " << fault;
      ASSERT_LT(computed, fault + big::Engine::named(kernel).lanes())
          << "the work went on, past the other lanes";
      ASSERT_EQ(outcome.out, "");
      ASSERT_TRUE(contains(outcome.err, "totient: self-check: a "));
      ASSERT_TRUE(contains(outcome.err, " on kernel "));
    }
  }

  const std::string kernel = std::get<0>(GetParam());
  const std::string options = " --kernel " + kernel + " --self-check=" + std::get<1>(GetParam());
  // The tree is slow, and judges the same witnesses as the other modes.
  const int faults = options.ends_with("tree") ? 5 : 25;
  SeededRandom random{std::hash<std::string>()(options)};
};
INSTANTIATE_TEST_SUITE_P(, SelfCheckOnKernel,
                         testing::Combine(testing::ValuesIn(KernelTest::library_kernels()),
                                          testing::Values("full", "quick", "tree")),
                         [](const auto& test) {
                           return std::get<0>(test.param) + '_' + std::get<1>(test.param);
                         });

TEST_P(SelfCheckOnKernel, EveryAppVerifiesEveryProductAndCatchesEveryFault) {
  const std::string ending = " products verified on kernel " + kernel + '\n';
  for (const char* app : apps) {
    const auto [outcome, products] = run_faulty(app + options, 0);
    ASSERT_EQ(outcome.status, 0) << app << '\n' << outcome.err;
    ASSERT_GT(products, 0U);
    EXPECT_TRUE(outcome.err.ends_with("self-check: " + std::to_string(products).append(ending)))
        << app << " computed " << products << '\n'
        << outcome.err;
    expect_faults_caught(app + options, products);
  }
}

TEST_F(SelfCheckTest, QuickIsOnByDefaultWhereKeysAreUsedAndSaysNothing) {
  for (const std::string app :
       {"encrypt -r alice.pub.pem -o out data", "encrypt -r age.key -o out short",
        "decrypt -k alice.pem -o out data.cms", "rsa encrypt -k bob.pub.pem -o out short",
        "rsa decrypt -k alice.pem -o out block", "sign -k alice.pem -o out data",
        "verify -k alice.pub.pem data", "cert request -k alice.pem --subject CN=a.test -o out",
        "dh derive --allow-weak -k carol.pem --peer dave.pub.pem -o out"}) {
    const auto [outcome, products] = run_faulty(app, 0);
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_FALSE(contains(outcome.err, "self-check"));
    for (const std::size_t fault : {std::size_t{1}, products / 2, products - 5}) {
      const Outcome faulty = run_faulty(app, fault).first;
      EXPECT_EQ(faulty.status, arithmetic_fault) << app << ", product " << fault;
      EXPECT_TRUE(contains(faulty.err, "totient: self-check: a "));
    }
  }
  EXPECT_EQ(run_faulty("speed --seconds 0.01 ffdhe2048-derive", 500).first.status, 0);
}

TEST_F(SelfCheckTest, AFaultOnAnyThreadEndsASearch) {
  for (std::size_t fault = 1000; fault < 1010; ++fault) {
    EXPECT_EQ(run_faulty("prime generate --bits 1024 --safe --self-check", fault).first.status,
              arithmetic_fault);
    EXPECT_EQ(run_faulty("keygen --self-check -o out", fault).first.status, arithmetic_fault);
  }
}

TEST_F(SelfCheckTest, WithoutItAFaultInABatchStillWithholdsEverySignature) {
  const std::string command =
      "sign --self-check=off --allow-weak -k alice.pem short number block data.age";
  const std::size_t middle = run_faulty(command, 0).second / 2;
  for (std::size_t fault = middle; fault < middle + 8; ++fault) {
    EXPECT_EQ(run_faulty(command, fault).first.status, arithmetic_fault);
  }
}

TEST_F(SelfCheckTest, TheFaultsAreReal) {
  EXPECT_EQ(run_faulty("calc '123456789 * 987654321'", 0).first.out, "121932631112635269\n");
  const Outcome unchecked = run_faulty("calc '123456789 * 987654321'", 1).first;
  EXPECT_EQ(unchecked.status, 0);
  EXPECT_NE(unchecked.out, "121932631112635269\n");
}

TEST_F(SelfCheckTest, WithoutItReEncryptionStillCatchesAFaultInRsa) {
  const std::string command = "rsa decrypt --self-check=off -k alice.pem -o out block";
  const Outcome outcome = run_faulty(command, run_faulty(command, 0).second / 2).first;
  EXPECT_EQ(outcome.status, arithmetic_fault);
  EXPECT_TRUE(contains(outcome.err, "an RSA private operation on kernel"));
}

TEST_F(SelfCheckTest, WithoutItAWrongFiatShamirSignatureIsStillWithheld) {
  const std::string command = "sign --self-check=off --allow-weak -k erin.pem -o out data";
  const Outcome outcome = run_faulty(command, run_faulty(command, 0).second - 20).first;
  EXPECT_EQ(outcome.status, arithmetic_fault);
  EXPECT_TRUE(contains(outcome.err, "a Fiat-Shamir response on kernel"));
}

TEST_F(SelfCheckTest, TheProductHasNoFaultSwitch) {
  set("LIBRARY", TOTIENT_BIG_LIBRARY);
  // Under qemu, the commands that the tests run are scripts that start these files.
  set("PRODUCT_FILE", TOTIENT_COMMAND_FILE);
  set("FAULTY_FILE", TOTIENT_FAULTY_FILE);
  EXPECT_EQ(output_of("TOTIENT_FAULT=1 totient calc '6 * 7'"), "42\n");
  const std::string search = "grep -qE 'TOTIENT_FAULT|plant_fault' ";
  EXPECT_EQ(run(search + R"("$FAULTY_FILE")").status, 0);
  EXPECT_EQ(run(search + R"("$PRODUCT_FILE" "$LIBRARY")").status, 1);
}

TEST_F(SelfCheckTest, EachModeGivesTheSameAnswerAndChecksAsMany) {
  std::vector<std::size_t> verified;
  for (const std::string option : {"--self-check", "--self-check=tree", "--self-check=quick"}) {
    const Outcome outcome = run("totient " + option + " rsa decrypt -k alice.pem block");
    EXPECT_EQ(outcome.out, "hello");
    const std::string warning =
        option.ends_with("tree")
            ? "totient: warning: the self-check's tree mode is not constant-time, so its timing "
              "can reveal the secrets that it is given\n"
            : "";
    ASSERT_TRUE(outcome.err.starts_with(warning + "self-check: ")) << outcome.err;
    verified.push_back(std::stoul(outcome.err.substr(warning.size() + 12)));
  }
  EXPECT_EQ(verified[0], verified[1]);
  EXPECT_EQ(verified[0], verified[2]);
}

TEST_F(SelfCheckTest, TheOptionAndItsReport) {
  EXPECT_EQ(output_of("totient calc --self-check 6 '*' 7"), "42\n") << "it takes no next word";
  EXPECT_EQ(run("totient calc 6*7").err, "");
  EXPECT_EQ(run("totient calc --self-check --quiet 6*7").err, "");
  EXPECT_TRUE(fails("totient prime test --self-check 91", "self-check: 10 products verified"));
  for (const std::string mode : {"fast", "sample", "0", "false"}) {
    EXPECT_TRUE(
        fails("totient calc 1 --self-check=" + mode, "full, tree, quick, off", wrong_usage));
  }
  EXPECT_TRUE(contains(output_of("totient --help"), "TOTIENT_SELF_CHECK"));
}

TEST_F(SelfCheckTest, TheVariableTurnsItOnAndTheOptionOverridesIt) {
  const std::string derive = "dh derive -q --allow-weak -k carol.pem --peer dave.pub.pem -o out";
  const std::size_t late = run_faulty(derive, 0).second - 20;
  set("TOTIENT_SELF_CHECK", "off");
  EXPECT_EQ(run_faulty(derive, late).first.status, 0) << "nothing else checks this";
  set("TOTIENT_SELF_CHECK", "quick");
  EXPECT_TRUE(contains(run_faulty(derive, late).first.err, "is wrong, first at digit "));
  EXPECT_TRUE(contains(run_faulty(derive + " --self-check", late).first.err, "is wrong, so the"));
  EXPECT_EQ(run_faulty(derive + " --self-check=off", late).first.status, 0);
  EXPECT_TRUE(contains(run("totient calc 6*7").err, " products verified on kernel "));
  EXPECT_EQ(run("totient help sign").err, "");
  EXPECT_EQ(
      run("TOTIENT_SELF_CHECK= totient calc 6*7; TOTIENT_SELF_CHECK=off totient calc 6*7").err, "");
  EXPECT_TRUE(fails("TOTIENT_SELF_CHECK=1 totient calc 1", "TOTIENT_SELF_CHECK: `1` is not one of",
                    wrong_usage));
  EXPECT_EQ(output_of("TOTIENT_SELF_CHECK=1 totient calc --self-check=quick 1"), "1\n");
}

TEST_F(SelfCheckTest, AModeAfterASpaceGetsAHintUnlessItIsAFile) {
  const std::string hint = "hint: if `tree` is the mode, write --self-check=tree, with no space";
  EXPECT_TRUE(fails("totient --self-check tree calc 1", hint, wrong_usage));
  EXPECT_TRUE(fails("totient keygen --self-check tree -o new.pem", hint, wrong_usage));
  EXPECT_TRUE(fails("totient sign -k alice.pem --self-check tree", hint));
  EXPECT_TRUE(contains(run("totient calc --self-check tree 6*7").err, hint));
  EXPECT_FALSE(contains(run("totient sign -k alice.pem -- --self-check tree").err, "is the mode"));
  write("tree", "a file");
  EXPECT_TRUE(
      succeeds("totient sign -k alice.pem -o tree.sig --self-check tree\n"
               "totient verify -k alice.pem -s tree.sig tree"));
}

}  // namespace
}  // namespace totient::test
