// Every app on the kernels that multiply by plans and by Big-Digits. The keys are short, since
// these kernels are slow, and the usual kernel judges each result.
#include "cli/cli_test.hpp"
#include "support/kernel_test.hpp"

namespace totient::test {
namespace {

class SlowKernel : public CliTest, public testing::WithParamInterface<std::string> {
 protected:
  /// Runs a script in which `slow` is the command under test, and `usual` its judge.
  void expect_right(const std::string& script) {
    set("KERNEL", GetParam());
    for (const std::string check : {"", "--self-check"}) {
      set("CHECK", check);
      const Outcome outcome = run(R"(
        slow() { totient --allow-weak --force --kernel $KERNEL $CHECK "$@"; }
        usual() { totient --allow-weak --force --quiet "$@"; }
      )" + script);
      EXPECT_EQ(outcome.status, 0) << outcome.err;
      EXPECT_TRUE(contains(outcome.err, "kernel is not constant-time"));
      EXPECT_TRUE(
          contains(outcome.err, check.empty() ? "" : "products verified on kernel " + GetParam()));
    }
  }
};
INSTANTIATE_TEST_SUITE_P(, SlowKernel, testing::ValuesIn(KernelTest::slow_kernels()),
                         KernelTest::name_of);

TEST_P(SlowKernel, Rsa) {
  expect_right(R"(
    slow keygen --bits 704 -o key.pem; usual key check key.pem
    slow encrypt -r key.pem data | usual decrypt -k key.pem | cmp - data
    usual encrypt -r key.pem data | slow decrypt -k key.pem | cmp - data
    slow sign -k key.pem data | usual verify -k key.pem -s - data
    usual sign -k key.pem data | slow verify -k key.pem -s - data)");
}

TEST_P(SlowKernel, DiffieHellman) {
  expect_right(R"(
    slow keygen dh --group modp_1536 -o ours.pem; usual keygen dh --group modp_1536 -o theirs.pem
    slow dh derive -k ours.pem --peer theirs.pub.pem -o key
    usual dh derive -k theirs.pem --peer ours.pub.pem | cmp - key)");
}

TEST_P(SlowKernel, FiatShamir) {
  expect_right(R"(
    slow keygen fs --bits 512 -o key.pem; usual key check key.pem
    slow sign -k key.pem data | usual verify -k key.pub.pem -s - data
    usual sign -k key.pem data | slow verify -k key.pub.pem -s - data)");
}

TEST_P(SlowKernel, PublicWorkGetsNoWarning) {
  EXPECT_EQ(run("totient key show alice.pub.pem --kernel " + GetParam()).err, "");
}

}  // namespace
}  // namespace totient::test
