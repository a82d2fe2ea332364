#include "support/shell.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdlib>
#include <fstream>
#include <map>
#include <system_error>

#include "support/records.hpp"
#include "support/seeded_random.hpp"

namespace totient::test {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail_system(int error, const char* call) {
  throw std::system_error(error, std::generic_category(), call);
}

// Whatever signals the test runner ignores or blocks, the script starts with none of that.
int run_bash(std::string script) {
  sigset_t signals{};
  posix_spawnattr_t attributes{};
  posix_spawnattr_init(&attributes);
  sigemptyset(&signals);
  posix_spawnattr_setsigmask(&attributes, &signals);
  sigfillset(&signals);
  posix_spawnattr_setsigdefault(&attributes, &signals);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);

  std::string bash = "bash";
  std::string option = "-c";
  const std::array<char*, 4> arguments{bash.data(), option.data(), script.data(), nullptr};
  pid_t child = 0;
  const int error = posix_spawnp(&child, "bash", nullptr, &attributes, arguments.data(), environ);
  posix_spawnattr_destroy(&attributes);
  if (error != 0) fail_system(error, "posix_spawnp");
  int status = 0;
  if (waitpid(child, &status, 0) != child) fail_system(errno, "waitpid");
  return WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
}

std::string in_quotes(const std::string& word) {
  std::string text = "'";
  for (const char c : word) text += c == '\'' ? std::string(R"('\'')") : std::string(1, c);
  return text + '\'';
}

std::map<fs::path, std::string> snapshot(const fs::path& folder) {
  std::map<fs::path, std::string> files;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder)) {
    files[entry.path()] = is_regular_file(entry.symlink_status()) ? read_file(entry.path()) : "";
  }
  return files;
}

testing::AssertionResult surprise(const std::string& script, const Outcome& outcome) {
  return testing::AssertionFailure()
         << '`' << script << "` gave status " << outcome.status << " and said:\n"
         << outcome.err;
}

}  // namespace

Shell::Shell() {
  std::string root = fs::temp_directory_path() / "totient-test-XXXXXX";
  if (mkdtemp(root.data()) == nullptr) fail_system(errno, "mkdtemp");
  root_ = root;
  fs::create_directory(path(""));
  preamble_ =
      "set -euo pipefail; umask 022; unset TOTIENT_KERNEL TOTIENT_SELF_CHECK; export LC_ALL=C\n";
  preamble_ += R"(cap() { [[ -v TOTIENT_SANITIZED ]] || ulimit -v $(($1 << 10)) -t "$2"; }; )";
  preamble_ += "PATH=" + in_quotes(TOTIENT_COMMAND_FOLDER) + ":$PATH; cd " + in_quotes(path("")) +
               "; exec </dev/null >../out 2>../err\n";
}

Shell::~Shell() {
  std::error_code ignored;
  fs::remove_all(root_, ignored);
}

void Shell::set(const std::string& name, const std::string& value) {
  preamble_ += "export " + name + '=' + in_quotes(value) + '\n';
}

Outcome Shell::run(const std::string& script) const {
  const int status = run_bash(preamble_ + script);
  return {status, read_file(root_ / "out"), read_file(root_ / "err")};
}

testing::AssertionResult Shell::succeeds(const std::string& script) const {
  const Outcome outcome = run(script);
  return outcome.status == 0 ? testing::AssertionSuccess() : surprise(script, outcome);
}

testing::AssertionResult Shell::fails(const std::string& script, std::string_view cause,
                                      int status) const {
  const auto before = snapshot(path(""));
  const Outcome outcome = run(script);
  if (outcome.status != status || outcome.err.find(cause) == std::string::npos) {
    return surprise(script, outcome);
  }
  if (snapshot(path("")) != before) return surprise(script, outcome) << "and it changed the folder";
  return testing::AssertionSuccess();
}

std::string Shell::output_of(const std::string& script) const {
  const Outcome outcome = run(script);
  EXPECT_EQ(outcome.status, 0) << surprise(script, outcome).message();
  return outcome.out;
}

std::string Shell::at_terminal(const std::string& command,
                               const std::vector<std::string>& answers) {
  require_program("script");
  set("COMMAND", command);
  std::string typing;
  for (std::size_t i = 0; i < answers.size(); ++i) {
    write("../answer" + std::to_string(i + 1), answers[i]);
    typing.append("answer ").append(std::to_string(i + 1)).append(";");
  }
  return output_of(R"sh(
      : > ../screen
      answer() {
        until (( $(grep -cE 'Passphrase for|New passphrase|same again|replace it|(Enter|Confirm) passphrase' ../screen) >= $1 || SECONDS > 60 )); do sleep 0.01; done
        cat ../answer$1
      }
      finish() { until grep -q status ../screen || (( SECONDS > 60 )); do sleep 0.01; done; }
      { )sh" + typing +
                   R"sh( finish; } |
        SHELL=/bin/bash script -qfc "trap : INT; $COMMAND; last=\$?; stty -a; echo status \$last" /dev/null > ../screen
      cat ../screen)sh");
}

fs::path Shell::path(const std::string& name) const { return root_ / "home" / name; }

std::string Shell::read(const std::string& name) const { return read_file(path(name)); }

void Shell::write(const std::string& name, std::string_view contents) const {
  std::ofstream(path(name), std::ios::binary) << contents;
}

void Shell::write_rsa_key(const std::string& name, std::size_t bits) const {
  const crypto::Key key(own_rsa_key(bits));
  write(name + ".pem", text_of(key.encode(crypto::KeyFormat::pkcs8)));
  write(name + ".pub.pem", text_of(key.encode(crypto::KeyFormat::spki)));
}

fs::perms Shell::mode(const std::string& name) const { return status(path(name)).permissions(); }

std::set<std::string> Shell::names() const {
  std::set<std::string> found;
  for (const auto& entry : fs::directory_iterator(path(""))) found.insert(entry.path().filename());
  return found;
}

std::string sample_data(std::size_t size) {
  Bytes bytes = SeededRandom(size).bytes(size);
  if (size != 0) bytes[0] = 0;
  return std::string(text_of(bytes));
}

void require_program(const std::string& name) {
  // These come with the quick tier's packages. It is the same on a machine that has more.
  static const std::set<std::string> quick_programs{"age", "age-keygen", "cc", "openssl", "script"};
  // NOLINTBEGIN(concurrency-mt-unsafe): nothing changes the environment
  const bool is_left_out =
      std::getenv("TOTIENT_QUICK_TESTS") != nullptr && !quick_programs.contains(name);
  const bool is_ci = std::getenv("CI") != nullptr;
  // NOLINTEND(concurrency-mt-unsafe)
  if (!is_left_out && Shell().succeeds("command -v " + name)) return;
  [&] {
    if (is_left_out) GTEST_SKIP() << name << " is for scripts/test --full";
    if (is_ci) FAIL() << name << " is not installed";
    GTEST_SKIP() << name << " is not installed";
  }();
  // GoogleTest takes this for a result that has been reported already.
  throw testing::AssertionException({testing::TestPartResult::kSkip, __FILE__, __LINE__, ""});
}

}  // namespace totient::test
