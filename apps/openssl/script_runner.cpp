#include "openssl/script_runner.hpp"

#include <sstream>
#include <utility>

#include "base/argument_text.hpp"
#include "io/program.hpp"

namespace totient::app {
namespace {

using Verdict = Scorecard::Verdict;

// No file of a script is longer.
constexpr std::size_t max_compared_size = std::size_t{1} << 20;

// Empty if they are the same.
std::string difference(const std::string& first, const std::string& second) try {
  const SecretBytes contents = Input(first).read_limited(max_compared_size);
  if (contents.empty()) return first + " is empty";
  return contents == Input(second).read_limited(max_compared_size) ? "" : "the files differ";
} catch (const Error& error) {
  return error.what();
}

void append_output(std::vector<std::string>& details, const std::string& output) {
  constexpr std::size_t most_lines = 6;
  std::istringstream lines(output);
  std::string line;
  for (std::size_t count = 0; count < most_lines && std::getline(lines >> std::ws, line); ++count)
    details.push_back(line.substr(0, 300));
}

}  // namespace

ScriptRunner::ScriptRunner(const TemporaryFolder& folder, std::vector<std::string> totient,
                           std::string openssl)
    : folder_(&folder), totient_(std::move(totient)), openssl_(std::move(openssl)) {}

void ScriptRunner::run(const Feature& feature, Scorecard& scorecard) {
  bool openssl_lacks_it = false;
  for (const auto& [direction, script] : {std::pair("OpenSSL to totient", &feature.from_openssl),
                                          std::pair("totient to OpenSSL", &feature.from_totient)}) {
    if (script->empty()) continue;
    ++scripts_;
    Scorecard::Row row = run(*script, openssl_lacks_it);
    row.name = feature.name;
    row.variant = direction;
    scorecard.add(row);
    if (row.verdict != Verdict::failed) folder_->remove_files(own_prefix());
    openssl_lacks_it = row.verdict == Verdict::skipped;
  }
}

// OpenSSL lacks a feature only if it cannot make the thing itself. Refusing ours is not enough.
Scorecard::Row ScriptRunner::run(const Script& script, bool openssl_lacks_it) {
  std::vector<std::string> details;
  for (const std::string& line : script) {
    const bool must_refuse = line.starts_with("! ");
    const bool may_lack =
        line.starts_with("? ") || (openssl_lacks_it && line.starts_with("openssl "));
    const std::vector<std::string> words = words_of(line);
    std::string typed = "$";
    for (const std::string& word : words) typed += ' ' + shell_word(word);
    details.push_back(typed);

    if (line.starts_with("cmp ")) {
      const std::string fault = difference(words[1], words[2]);
      if (fault.empty()) continue;
      details.push_back(fault);
    } else {
      const ProgramResult result = run_program(words);
      if (must_refuse ? result.refused() && result.code == 1 : result.succeeded()) continue;
      if (may_lack && result.refused())
        return {.name = "",
                .verdict = Verdict::skipped,
                .details = {"this OpenSSL lacks it: " + result.first_line().substr(0, 300)}};
      append_output(details, result.output);
      details.push_back(result.succeeded() ? "it accepted what it should have refused"
                                           : "it " + result.ending());
    }
    return {.name = "", .verdict = Verdict::failed, .details = details};
  }
  return {};
}

std::vector<std::string> ScriptRunner::words_of(const std::string& line) const {
  std::vector<std::string> words;
  std::istringstream stream(line);
  for (std::string word; stream >> word;) {
    if (word == "!" || word == "?") continue;
    const std::size_t file = word.find_first_of("@%");
    if (words.empty() && word == "totient") {
      words = totient_;
    } else if (words.empty() && word == "openssl") {
      words = {openssl_};
    } else if (file != std::string::npos) {
      const std::string name = (word[file] == '@' ? own_prefix() : "") + word.substr(file + 1);
      words.push_back(word.substr(0, file) + folder_->path_of(name));
    } else {
      words.push_back(word);
    }
  }
  return words;
}

}  // namespace totient::app
