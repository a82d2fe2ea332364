// `totient interop` and `totient selftest`.
#include <nlohmann/json.hpp>

#include "cli/cli_test.hpp"
#include "support/records.hpp"

namespace totient::test {
namespace {

class InteropCommand : public CliTest {
 protected:
  void SetUp() override {
    require_program("openssl");
    std::filesystem::create_directory(path("tmp dir"));
    set("TMPDIR", path("tmp dir"));
  }

  // Against an openssl that first runs `mischief`, with its last argument in $last. To keep that
  // quick, it lacks DH. Returns the names of the checks that failed.
  std::vector<std::string> failures_under(const std::string& mischief) {
    write("fake; openssl",
          "#!/bin/bash\nlast=${!#}\n[[ $* == *-derive* || $* == *-genparam* || $1 == dhparam || $* "
          "== *-paramfile* ]] && echo no DH && exit 1\n" +
              mischief + "\nexec openssl \"$@\"\n");
    const Outcome outcome =
        run("chmod +x fake*; totient interop --json --openssl './fake; openssl'");
    report = nlohmann::json::parse(outcome.out);
    std::vector<std::string> names;
    for (const nlohmann::json& check : report["checks"]) {
      if (check["result"] == "failed")
        names.push_back(check["name"].get<std::string>() + ": " +
                        check["variant"].get<std::string>());
    }
    EXPECT_EQ(report["failed"], names.size());
    EXPECT_EQ(outcome.status, names.empty() ? 0 : 1);
    EXPECT_EQ(std::filesystem::is_empty(path("tmp dir")), names.empty());
    return names;
  }

  nlohmann::json report;
};

class WholeInterop : public InteropCommand {
 protected:
  void SetUp() override {
    if (is_emulated) GTEST_SKIP() << "the command starts copies of itself";
    InteropCommand::SetUp();
  }
};

TEST_F(WholeInterop, EverythingPassesAndNothingIsLeft) {
  const std::string table = output_of("totient interop");
  EXPECT_TRUE(table.starts_with(output_of("openssl version")));
  EXPECT_TRUE(table.ends_with("\n108 passed, 0 failed, 0 skipped\n")) << table;
  EXPECT_TRUE(std::filesystem::is_empty(path("tmp dir")));
}

TEST_F(WholeInterop, WhatOpenSslLacksIsSkippedByName) {
  EXPECT_EQ(failures_under("[[ $1 == cms ]] && echo 'Invalid command cms' && exit 1"),
            std::vector<std::string>());
  EXPECT_EQ(report["openssl"].get<std::string>() + '\n', output_of("openssl version"));
  EXPECT_EQ(report["checks"].back()["name"], "Signed CMS, attached, PSS, S/MIME");
  EXPECT_EQ(report["checks"].back()["details"][0], "this OpenSSL lacks it: Invalid command cms");
  EXPECT_EQ(report["skipped"], 66);
}

TEST_F(WholeInterop, WrongAnswersAreCaught) {
  EXPECT_EQ(failures_under(R"sh(
    [[ $* == *-sha512*-verify* ]] && echo Verified OK && exit
    [[ $* == *-sha384*-verify* ]] && exit 1
    [[ $* == *-decrypt*:sha1 ]] && exit 0
    [[ $* == *-encrypt*:pkcs1 ]] && set -- "${@/message/other}"
    [[ $* == *-scrypt* ]] && kill -SEGV $$)sh"),
            (std::vector<std::string>{"RSA private key, PKCS#8 under scrypt: OpenSSL to totient",
                                      "RSA block, OAEP with SHA-1: totient to OpenSSL",
                                      "RSA block, PKCS#1 v1.5: OpenSSL to totient",
                                      "Signature, PSS with SHA-512: totient to OpenSSL",
                                      "Signature, PKCS#1 v1.5 with SHA-384: totient to OpenSSL"}));
}

TEST_F(WholeInterop, AFailureShowsCommandsThatRunAgainOnTheKeptFiles) {
  write("idle", "#!/bin/sh\ncase $* in */ours.pem*-pubout*) exit 0;; esac\nexec openssl \"$@\"\n");
  const Outcome outcome =
      run("chmod +x idle; totient interop --openssl ./idle --kernel portable --self-check=quick > "
          "table");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_TRUE(contains(read("table"), "totient --kernel=portable --self-check=quick keygen"));
  EXPECT_TRUE(contains(read("table"), "are kept in " + path("tmp dir").string()));
  EXPECT_TRUE(succeeds(
      R"(sed -n 's|^ *\$ \./idle|openssl|p; s/^ *\$ cmp/cmp/p' table > again; test $(wc -l < again) = 3; bash -e again)"));
}

TEST_F(InteropCommand, ASignalLeavesNothing) {
  write("slow",
        "#!/bin/sh\n[ $1 = version ] && exec openssl version\necho $$ > started\nexec sleep 50\n");
  EXPECT_TRUE(succeeds(R"(
    chmod +x slow; totient interop --openssl ./slow &
    until [ -s started ]; do sleep 0.05; done
    kill $!; wait $! || test $? = 143
    test ! -e /proc/$(cat started))"));
  EXPECT_TRUE(std::filesystem::is_empty(path("tmp dir")));
}

TEST_F(InteropCommand, WhatIsNoOpenSslIsRefused) {
  EXPECT_TRUE(
      fails("totient interop --openssl gone", is_emulated ? "status 127" : "cannot run gone"));
  EXPECT_TRUE(fails("totient interop --openssl true", "printed nothing"));
  EXPECT_TRUE(fails("totient interop --openssl false", "exited with status 1"));
  EXPECT_EQ(run("totient interop --openssl echo").status, 1);
}

using SelfTestCommand = CliTest;

TEST_F(SelfTestCommand, PassesOnEveryKernelWithNoOtherProgram) {
  const nlohmann::json report = nlohmann::json::parse(
      output_of("command=$(command -v totient); PATH= $command selftest --json"));
  std::vector<std::string_view> kernels = big::kernel_names();
  std::erase_if(kernels, std::not_fn(big::kernel_available));
  EXPECT_EQ(report["kernels"], nlohmann::json(kernels));
  EXPECT_EQ(report["passed"], 10 + kernels.size());
  EXPECT_EQ(report["failed"], 0);
}

// Its search for primes varies in length, so the last tenth is left alone.
TEST_F(SelfTestCommand, FailsOnAFaultInAnyProduct) {
  set("FAULTY", TOTIENT_FAULTY);
  const std::string counts =
      output_of(R"(TOTIENT_COUNT=count "$FAULTY" selftest --self-check 2>&1 > table)");
  ASSERT_TRUE(contains(counts, "self-check: " + read("count") + " products verified"));
  for (const std::size_t percent : {0U, 1U, 33U, 90U}) {
    // A search for primes varies in length, so a run may end before it reaches the fault.
    Outcome outcome;
    std::size_t products = std::stoul(read("count"));
    std::size_t fault = 0;
    do {
      fault = 1 + products * percent / 100;
      outcome = run("TOTIENT_COUNT=count TOTIENT_FAULT=" + std::to_string(fault) +
                    R"( "$FAULTY" selftest)");
      products = std::stoul(read("count"));
    } while (products < fault);
    EXPECT_EQ(outcome.status, 3) << fault;
    EXPECT_TRUE(contains(outcome.out, " passed, 1 failed"));
  }
}

}  // namespace
}  // namespace totient::test
