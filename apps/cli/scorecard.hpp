#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "cli/context.hpp"

namespace totient::app {

/// The results of a series of checks: a table that is printed as it grows, or one JSON object at
/// the end.
class Scorecard {
 public:
  enum class Verdict { passed, failed, skipped };

  struct Row {
    std::string name;
    std::string variant = {};  ///< the second column
    Verdict verdict = Verdict::passed;
    std::vector<std::string> details = {};  ///< lines that say why, unless it passed
  };

  Scorecard(Context& context, bool is_json);

  /// A field of the JSON object. The table shows `line` in its place.
  void add_fact(const std::string& field, nlohmann::ordered_json value, const std::string& line);
  void add(const Row& row);

  [[nodiscard]] std::size_t count(Verdict verdict) const;
  /// Prints the totals.
  void finish();

 private:
  void print(const std::string& line);

  Output output_;
  bool is_json_;
  nlohmann::ordered_json facts_;
  std::vector<Row> rows_;
};

}  // namespace totient::app
