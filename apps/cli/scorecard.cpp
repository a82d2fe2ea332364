#include "cli/scorecard.hpp"

#include <algorithm>
#include <array>

#include "cli/facts.hpp"
#include "io/printable.hpp"

namespace totient::app {
namespace {

// In the order of Verdict.
constexpr std::array<const char*, 3> verdict_names{"passed", "failed", "skipped"};
constexpr std::array<const char*, 3> verdict_marks{"ok", "FAILED", "skipped"};

std::string in_column(std::string text, std::size_t width) {
  text.resize(std::max(width, text.size() + 1), ' ');
  return text;
}

}  // namespace

Scorecard::Scorecard(Context& context, bool is_json)
    : output_(context.open_output(standard_stream)), is_json_(is_json) {}

void Scorecard::print(const std::string& line) {
  if (!is_json_) output_.write(bytes_of(escaped(line) + '\n'));
}

void Scorecard::add_fact(const std::string& field, nlohmann::ordered_json value,
                         const std::string& line) {
  facts_[field] = std::move(value);
  print(line);
}

void Scorecard::add(const Row& row) {
  rows_.push_back(row);
  print(in_column(row.name, 48) + in_column(row.variant, 20) +
        verdict_marks.at(static_cast<std::size_t>(row.verdict)));
  for (const std::string& detail : row.details) print("    " + detail);
}

std::size_t Scorecard::count(Verdict verdict) const {
  return static_cast<std::size_t>(std::ranges::count(rows_, verdict, &Row::verdict));
}

void Scorecard::finish() {
  std::string totals;
  for (std::size_t i = 0; i < verdict_names.size(); ++i) {
    const std::size_t total = count(static_cast<Verdict>(i));
    facts_[verdict_names.at(i)] = total;
    totals.append(i == 0 ? "" : ", ")
        .append(std::to_string(total))
        .append(" ")
        .append(verdict_names.at(i));
  }
  print(totals);
  if (is_json_) {
    for (const Row& row : rows_) {
      facts_["checks"].push_back(
          {{"name", row.name},
           {"variant", row.variant},
           {"result", verdict_names.at(static_cast<std::size_t>(row.verdict))},
           {"details", row.details}});
    }
    output_.write(bytes_of(json_line(facts_)));
  }
  output_.commit();
}

}  // namespace totient::app
