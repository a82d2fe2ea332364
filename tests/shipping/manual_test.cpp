// Holds the manual to the product.
#include <algorithm>
#include <array>
#include <sstream>

#include "support/errors.hpp"
#include "support/records.hpp"
#include "support/shell.hpp"

namespace totient::test {
namespace {

constexpr std::array pages_with_examples{"README",   "keys",       "files",   "sending",
                                         "signing",  "provider",   "library", "openssl",
                                         "security", "algorithms", "oracle",  "constants"};

std::filesystem::path page_named(const std::string& name) {
  return source_folder() / (name == "README" ? "." : "docs") / (name + ".md");
}

// The lines between two fences.
struct Block {
  std::string language;
  std::vector<std::string> lines;
};

std::vector<Block> blocks_in(const std::filesystem::path& page) {
  std::vector<Block> blocks;
  std::istringstream lines(read_file(page));
  for (std::string line; std::getline(lines, line);) {
    if (!line.starts_with("```")) continue;
    Block& block = blocks.emplace_back(Block{line.substr(3), {}});
    while (std::getline(lines, line) && line != "```") block.lines.push_back(line);
  }
  return blocks;
}

std::string text_of_lines(const std::vector<std::string>& lines) {
  std::string text;
  for (const std::string& line : lines) text.append(line).push_back('\n');
  return text;
}

// Each command follows "$ ", and all that it prints follows the command.
void run_on_one_computer(const Shell& shell, const Block& block) {
  std::vector<std::string> script{"exec 2>&1"};
  std::vector<std::string> shown;
  for (const std::string& line : block.lines) {
    if (line.starts_with("$ ")) {
      script.push_back(line.substr(2));
    } else {
      shown.push_back(line);
    }
  }
  EXPECT_EQ(shell.output_of(text_of_lines(script)), text_of_lines(shown));
}

// One command follows "alice$ " and one "bob$ ", with some of what they print. The first listens,
// here on loopback, and its real address and code stand in for those that the page shows. Bob's
// folder is his own, and must end up with Alice's file.
void run_on_two_computers(Shell& shell, const Block& block) {
  std::vector<std::string> commands;
  std::vector<std::string> shown;
  for (const std::string& line : block.lines) {
    if (line.starts_with("alice$ ") || line.starts_with("bob$ ")) {
      commands.push_back(line);
    } else {
      shown.push_back(line);
    }
  }
  ASSERT_EQ(commands.size(), 2U);
  shell.set("FIRST", commands[0]);
  shell.set("SECOND", commands[1]);
  const std::string printed = shell.output_of(R"sh(
    rm -rf bob first.log; mkdir bob
    type_in() ( [[ $1 == alice* ]] || cd bob; eval "${1#* }" )
    type_in "$FIRST --bind 127.0.0.1 --timeout 60" &> first.log &
    until code=$(grep -soP '\d{3}-\d{3}-\d{3}' first.log); do kill -0 $!; sleep 0.05; done
    address=$(sed -n 's/^listening on //p' first.log)
    type_in "$(sed "s/192.0.2.7:40123/$address/; s/482-119-305/$code/" <<< "$SECOND")" 2>&1
    wait $!
    cmp report.pdf "$(find bob -name report.pdf)"
    sed "s/$address/192.0.2.7:40123/; s/$code/482-119-305/" first.log)sh");
  for (const std::string& line : shown) EXPECT_TRUE(contains(printed, line + '\n'));
}

// The page compiles a program from docs/examples against an installed totient.
void prepare_for_the_library(Shell& shell) {
  shell.set("SOURCE", source_folder());
  shell.set("BUILD", TOTIENT_BUILD);
  const std::string libraries = shell.output_of(R"sh(
    cmake --install "$BUILD" --prefix "$PWD/prefix" > /dev/null
    cp "$SOURCE"/docs/examples/*.cpp .
    find "$PWD/prefix" -name pkgconfig -printf %h)sh");
  shell.set("PKG_CONFIG_PATH", libraries + "/pkgconfig");
  shell.set("LD_LIBRARY_PATH", libraries);
}

class ManualPage : public testing::TestWithParam<const char*> {
 protected:
  void SetUp() override {
    // Its examples show the provider at work, which unasked it is only with a vector kernel.
    if (name == "provider" && (!TOTIENT_HAS_PROVIDER || big::Engine().lanes() == 1))
      GTEST_SKIP() << "the provider does no work here";
    std::string text;
    for (const Block& block : blocks) text += text_of_lines(block.lines);
    for (const std::string program :
         {"openssl", "age-keygen", "ssh-keygen", "nginx", "curl", "pkg-config"}) {
      if (text.find(program + " -") != std::string::npos) require_program(program);
    }
  }

  const std::string name = GetParam();
  const std::vector<Block> blocks = blocks_in(page_named(name));
};

// The examples of a page run in order, in a folder that starts with a file to work on.
TEST_P(ManualPage, ExamplesRunAndPrintWhatTheyShow) {
  ASSERT_FALSE(blocks.empty());
  Shell shell;
  shell.write("report.pdf", sample_data(100'000));
  if (name == "library") prepare_for_the_library(shell);
  for (const Block& block : blocks) {
    const std::string text = text_of_lines(block.lines);
    if (block.language == "sh") {
      EXPECT_TRUE(shell.succeeds(text));
    } else if (block.language == "cpp") {
      EXPECT_EQ(text, shell.read("sign.cpp"));
    } else if (block.language != "console") {
      ADD_FAILURE() << "no test runs this block:\n" << text;
    } else if (text.starts_with("$ ")) {
      run_on_one_computer(shell, block);
    } else {
      run_on_two_computers(shell, block);
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Manual, ManualPage, testing::ValuesIn(pages_with_examples),
                         [](const auto& page) { return std::string(page.param); });

// An indented block is not run, so it may hold only what builds totient or changes the system.
TEST(Manual, NoWrittenExampleEscapesTheTests) {
  std::vector<std::string> names{"README"};
  for (const auto& entry : std::filesystem::directory_iterator(source_folder() / "docs")) {
    if (entry.path().extension() == ".md" && entry.path().stem() != "reference")
      names.push_back(entry.path().stem());
  }
  for (const std::string& name : names) {
    EXPECT_EQ(std::ranges::count(pages_with_examples, name) == 0,
              blocks_in(page_named(name)).empty())
        << name;
    EXPECT_EQ(read_file(page_named(name)).find("\n    totient "), std::string::npos) << name;
  }
}

}  // namespace
}  // namespace totient::test
