#pragma once

#include "cli/scorecard.hpp"
#include "io/temporary_folder.hpp"
#include "openssl/features.hpp"

namespace totient::app {

/// Runs the scripts of features in one folder. The files of a script that fails stay there.
class ScriptRunner {
 public:
  /// Each of the two is a program, with any options that all its commands get.
  ScriptRunner(const TemporaryFolder& folder, std::vector<std::string> totient,
               std::string openssl);

  /// Adds a row for each of the feature's directions.
  void run(const Feature& feature, Scorecard& scorecard);

 private:
  [[nodiscard]] Scorecard::Row run(const Script& script, bool openssl_lacks_it);
  [[nodiscard]] std::vector<std::string> words_of(const std::string& line) const;
  [[nodiscard]] std::string own_prefix() const { return std::to_string(scripts_) + '-'; }

  const TemporaryFolder* folder_;
  std::vector<std::string> totient_;
  std::string openssl_;
  std::size_t scripts_ = 0;
};

}  // namespace totient::app
