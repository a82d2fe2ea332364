#include "oracle/worked_table.hpp"

#include <algorithm>
#include <iomanip>
#include <sstream>

namespace totient::app {
namespace {

using big::Oracle;

// The least significant first.
using Cells = std::vector<std::string>;

class Table {
 public:
  explicit Table(std::size_t columns) : columns_(columns) {}

  /// The cells start `shift` columns from the right.
  void add(std::string label, Cells cells, std::size_t shift = 0) {
    cells.insert(cells.begin(), shift, "");
    cells.resize(columns_);
    lines_.emplace_back(std::move(label), std::move(cells));
  }

  void add_gap() { add("", {}); }

  [[nodiscard]] std::string text() const {
    std::size_t label_width = 0;
    std::size_t cell_width = 0;
    for (const auto& [label, cells] : lines_) {
      label_width = std::max(label_width, label.size());
      for (const std::string& cell : cells) cell_width = std::max(cell_width, cell.size());
    }
    std::string text;
    for (const auto& [label, cells] : lines_) {
      std::ostringstream line;
      line << std::left << std::setw(static_cast<int>(label_width + 1)) << label << std::right;
      for (std::size_t place = cells.size(); place-- > 0;) {
        line << std::setw(static_cast<int>(cell_width + 1)) << cells[place];
      }
      text.append(line.view().substr(0, line.view().find_last_not_of(' ') + 1)).push_back('\n');
    }
    return text;
  }

 private:
  std::size_t columns_;
  std::vector<std::pair<std::string, Cells>> lines_;
};

template <class Text>
Cells cells_for(std::size_t places, Text text_at) {
  Cells cells;
  for (std::size_t place = 0; place < places; ++place) cells.push_back(text_at(place));
  return cells;
}

std::string in_decimal(Oracle::Sum x) {
  const std::array limbs{static_cast<big::Limb>(x), static_cast<big::Limb>(x >> big::limb_bits)};
  return big::Integer::from_limbs(limbs).to_string();
}

}  // namespace

std::string worked_table(const Notation& notation, Oracle::DigitView a, Oracle::DigitView b) {
  if (a.size() < b.size()) std::swap(a, b);
  const Oracle oracle = notation.oracle();
  const std::size_t digits = a.size() + b.size();
  const auto name = [&](Oracle::Digit digit) { return notation.text_of({&digit, 1}); };
  const auto names = [&](Oracle::DigitView x) {
    return cells_for(x.size(), [&](std::size_t place) { return name(x[place]); });
  };

  Table table(digits);
  table.add("digit number",
            cells_for(digits, [&](std::size_t place) { return std::to_string(digits - place); }));
  Cells multiplicand = names(a);
  multiplicand.emplace_back("0");
  table.add("multiplicand", multiplicand);
  table.add("multiplier", names(b));

  table.add_gap();
  for (std::size_t shift = b.size(); shift-- > 0;) {
    const auto carry_out_of = [&](std::size_t place) {
      return name(oracle.carry(a.first(place + 1), b[shift]).value);
    };
    table.add("carries for " + name(b[shift]), cells_for(a.size(), carry_out_of), shift + 1);
  }
  table.add_gap();
  for (std::size_t shift = b.size(); shift-- > 0;) {
    table.add("times " + name(b[shift]), names(oracle.row(a, b[shift])), shift);
  }

  table.add_gap();
  const std::vector<Oracle::Sum> sums = oracle.column_sums(a, b, {1, digits});
  table.add("column sums",
            cells_for(digits, [&](std::size_t place) { return in_decimal(sums[place]); }));
  table.add("most carried out", cells_for(digits, [&](std::size_t place) {
              return std::to_string(Oracle::max_carry(a.size(), b.size(), digits - place));
            }));
  table.add("product", names(oracle.product(a, b)));
  return table.text();
}

}  // namespace totient::app
