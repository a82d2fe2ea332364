// The help, the reference, the man page and the completion, which all come from the declarations.
#include <sstream>

#include "support/errors.hpp"
#include "support/records.hpp"
#include "support/shell.hpp"

namespace totient::test {
namespace {

class Reference : public testing::Test, public Shell {
 protected:
  Reference() { set("SOURCE", source_folder()); }

  [[nodiscard]] std::vector<std::string> commands() const {
    return lines_of(output_of(R"(echo totient; sed -n 's/^### //p' "$SOURCE/docs/reference.md")"));
  }
};

TEST_F(Reference, TheCommittedCopiesAreCurrent) {
  set("GENERATOR", TOTIENT_REFERENCE);
  EXPECT_EQ(output_of(R"sh(
    "$GENERATOR" .
    find * -type f | sort | while read -r file; do
      cmp -s "$file" "$SOURCE/$file" && echo "$file" || echo "$file is stale: run scripts/reference"
    done)sh"),
            "apps/completion/totient.bash\napps/completion/totient.zsh\ndocs/reference.md\n"
            "docs/totient.1\n");
}

TEST_F(Reference, TheManPageHasNoFault) {
  require_program("groff");
  const Outcome outcome = run(R"(groff -man -ww -Tascii -P-cbou "$SOURCE/docs/totient.1")");
  EXPECT_EQ(outcome.err, "");
  EXPECT_TRUE(contains(outcome.out, "$ totient prime test '2^127 - 1'"));
}

// What a transcript's commands are, as a script, and what it shows them to print.
struct Example {
  explicit Example(const std::string& transcript) {
    std::istringstream lines(transcript);
    for (std::string line; std::getline(lines, line);) {
      line.erase(0, 2);
      const bool continues = script.ends_with("\\\n");
      if (line.starts_with("alice$ ")) {
        script.append("listen ").append(line, 7).push_back('\n');
      } else if (line.starts_with("bob$ ")) {
        script.append("connect ").append(line, 5).push_back('\n');
      } else if (line.starts_with("$ ") || continues) {
        script.append(line, continues ? 0 : 2).push_back('\n');
      } else {
        shown.append(line).push_back('\n');
      }
    }
  }

  std::string script;
  std::string shown;
};

// Alice listens on loopback, and her real address and code stand in for those that are shown. Bob
// has her files in a folder of his own, but for the one that she sends.
constexpr const char* two_computers = R"sh(
  listen() {
    local words=" $* "
    words=${words/ --bind 0.0.0.0/}
    ${words/--port 7000/--port 0 --bind 127.0.0.1 --timeout 60} &> alice.log &
    until grep -qs '^listening on ' alice.log; do kill -0 $!; sleep 0.05; done
  }
  connect() {
    local words=$* code=
    if [[ $words == *482-119-305* ]]; then
      until code=$(grep -m1 -oP '\d{3}-\d{3}-\d{3}' alice.log); do kill -0 $!; sleep 0.05; done
    fi
    words=${words/alice.example:7000/$(sed -n 's/^listening on //p' alice.log)}
    mkdir bob; cp *.pem bob
    (cd bob; ${words/482-119-305/$code})
    wait $!
  }
  exec 2>&1
)sh";

void expect_it_to_run(const Example& example) {
  Shell shell;
  shell.write_rsa_key("alice", 2048);
  shell.write_rsa_key("bob", 2048);
  shell.write("report.pdf", sample_data(100'000));
  if (!example.shown.starts_with("New passphrase:")) {
    const std::string printed = shell.output_of(two_computers + example.script);
    EXPECT_EQ(printed, example.shown.empty() ? printed : example.shown);
    return;
  }
  const std::string screen =
      shell.at_terminal(lines_of(example.script).at(0), {"five words\n", "five words\n"});
  for (const std::string& prompt : lines_of(example.shown + "status 0\n"))
    EXPECT_TRUE(contains(screen, prompt));
}

TEST_F(Reference, EachHelpEndsOnAnExampleThatRuns) {
  require_program("openssl");
  const bool provider_works = TOTIENT_HAS_PROVIDER && big::Engine().lanes() > 1;
  ASSERT_GE(commands().size(), 50U);
  for (const std::string& command : commands()) {
    SCOPED_TRACE(command);
    const Example example(output_of(command + " --help | sed '1,/^Example:$/d'"));
    EXPECT_TRUE(contains(example.script, command));
    if (provider_works || !command.starts_with("totient provider")) expect_it_to_run(example);
  }
}

TEST_F(Reference, TheHelpGroupsTheCommandsByJobAndFitsATerminal) {
  EXPECT_TRUE(output_of("totient --help | grep '^[A-Z].*:$'")
                  .starts_with("Keys:\nFiles:\nSending:\nSigning:\nA faster server:\n"));
  for (const std::string& command : commands())
    EXPECT_EQ(output_of(command + " --help | sed '/^Example:$/,$d; /.\\{81\\}/!d'"), "") << command;
}

// Each line is typed into a real shell, and is followed by a tab.
class Completion : public Reference {
 protected:
  void expect_completions(const std::string& shell, const std::string& setup) {
    const std::vector<std::pair<std::string, std::string>> cases{
        {"keyg", "keygen "},
        {"--quiet dh li", "--quiet dh listen "},
        {"--kernel adx key sho", "--kernel adx key show "},
        {"dh derive -k key --str", "dh derive -k key --strip-zeros "},
        {"help key sho", "help key show "},
        {"key public --format pk", "key public --format pkcs1 "},
        {"key public --format=xm", "key public --format=xml "},
        {"keygen dh --group modp_2", "keygen dh --group modp_2048 "},
        {"sign --kernel av", "sign --kernel avx2 "},
        {"--self-check sig", "--self-check sign "},
        {"sign --self-check=t", "sign --self-check=tree "},
        {"sign -k my", "sign -k my\\ key.pem "},
        {"encrypt my", "encrypt my\\ key.pem "},
        {"keygen --bits my", "keygen --bits my"}};
    std::string typed;
    std::string completed;
    for (const auto& [start, whole] : cases) {
      typed.append("totient ").append(start).append("\t\x14");
      completed.append("totient ").append(whole).push_back('\n');
    }
    write("my key.pem", "");
    write("setup", setup);
    write("typed", typed + "exit\n");
    set("COMMAND", shell);
    // The keys wait for the prompt, since until then the terminal itself would act on them.
    ASSERT_TRUE(succeeds(R"sh(
      : > screen
      { echo source ./setup; until grep -q 'ready>' screen || ((SECONDS > 60)); do sleep 0.02; done
        cat typed; until [[ -e ended ]] || ((SECONDS > 60)); do sleep 0.02; done; } |
        TERM=vt100 HOME=$PWD script -qfc "$COMMAND; : > ended" /dev/null > screen)sh"));
    EXPECT_EQ(read("lines"), completed);
  }
};

TEST_F(Completion, InBash) {
  require_program("script");
  expect_completions("bash --norc -i", R"sh(
    source "$SOURCE/apps/completion/totient.bash"
    bind -x '"\C-t": echo "$READLINE_LINE" >> lines; READLINE_LINE='
    PS1='ready>')sh");
}

TEST_F(Completion, InZsh) {
  for (const char* program : {"script", "zsh"}) require_program(program);
  expect_completions("zsh -fi", R"sh(
    mkdir functions; cp "$SOURCE/apps/completion/totient.zsh" functions/_totient
    fpath=($PWD/functions $fpath); autoload compinit; compinit -u -D
    report() { print -r -- $BUFFER >> lines; BUFFER= }; zle -N report; bindkey -e '^T' report
    PS1='ready>')sh");
}

}  // namespace
}  // namespace totient::test
