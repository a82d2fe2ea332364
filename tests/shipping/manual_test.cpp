// Holds the manual to the product.
#include <sstream>

#include "support/records.hpp"
#include "support/shell.hpp"

namespace totient::test {
namespace {

// A block marked `sh` is a script. One marked `console` has commands after "$ ", and what they
// print.
struct Example {
  std::string script;
  std::optional<std::string> output;
};

std::vector<Example> examples_in(const std::filesystem::path& page) {
  std::vector<Example> examples;
  std::istringstream lines(read_file(page));
  for (std::string line; std::getline(lines, line);) {
    if (line != "```sh" && line != "```console") continue;
    Example& example = examples.emplace_back();
    if (line == "```console") example = {"exec 2>&1\n", ""};
    while (std::getline(lines, line) && line != "```") {
      if (example.output && !line.starts_with("$ ")) {
        example.output->append(line).push_back('\n');
      } else {
        example.script.append(line, example.output ? 2 : 0).push_back('\n');
      }
    }
  }
  return examples;
}

// The examples of a page run in order, in a folder that starts with a file to work on.
TEST(Manual, EveryExampleRunsAndPrintsWhatItShows) {
  for (const char* program : {"openssl", "age", "ssh-keygen", "nginx", "curl"})
    require_program(program);
  if (IsSkipped()) return;
  std::vector pages{source_folder() / "README.md"};
  for (const auto& entry : std::filesystem::directory_iterator(source_folder() / "docs")) {
    if (entry.path().extension() == ".md") pages.push_back(entry.path());
  }
  std::size_t count = 0;
  for (const std::filesystem::path& page : pages) {
    // Its examples show the provider at work, which unasked it is only with a vector kernel.
    if (page.filename() == "provider.md" && (!TOTIENT_HAS_PROVIDER || big::Engine().lanes() == 1))
      continue;
    const Shell shell;
    shell.write("report.pdf", sample_data(100'000));
    for (const auto& [script, expected] : examples_in(page)) {
      const std::string output = shell.output_of(script);
      EXPECT_EQ(output, expected.value_or(output)) << page;
      ++count;
    }
  }
  EXPECT_GE(count, 8U);
}

}  // namespace
}  // namespace totient::test
