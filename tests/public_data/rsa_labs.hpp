// The layout of RSA Laboratories' files.
#pragma once

#include <utility>

#include "support/records.hpp"

namespace totient::test {

// "# Name:" and then lines of hex. Each field named `last` ends a case, which inherits its key.
inline std::vector<Record> read_cases(const std::filesystem::path& path,
                                      std::string_view last = "Encryption") {
  std::vector<Record> cases;
  Record current;
  std::string field;
  const auto end_field = [&] {
    if (std::exchange(field, "") == last) cases.push_back(current);
  };
  for (const std::string& line : lines_of(read_file(path))) {
    if (line.starts_with('#')) {
      end_field();
      if (line.ends_with(':')) current[field = line.substr(2, line.size() - 3)] = "";
    } else if (!field.empty()) {
      current[field] += line;
    }
  }
  end_field();
  return cases;
}

inline crypto::rsa::PrivateKey key_of(const Record& record, const big::Engine& engine) {
  return {{record.number("Modulus"), record.number("Public exponent"), {engine, true}},
          {record.secret("Exponent"), record.secret("Prime 1"), record.secret("Prime 2"),
           record.secret("Prime exponent 1"), record.secret("Prime exponent 2"),
           record.secret("Coefficient")}};
}

}  // namespace totient::test
