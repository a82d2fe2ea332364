#pragma once

#include <map>
#include <optional>
#include <string>

namespace totient::app {

/// The names and values in a file such as openssl.cnf, and in those that it includes.
class Configuration {
 public:
  using Section = std::map<std::string, std::string>;

  /// An empty one.
  Configuration() = default;
  /// A file that cannot be read is an Error. A missing one that it includes is not, as in OpenSSL.
  explicit Configuration(const std::string& path);

  /// Names before any heading are in the section "default". A value that uses a variable is an
  /// Error.
  [[nodiscard]] std::optional<std::string> value(const std::string& section,
                                                 const std::string& name) const;
  /// With the values as they were written.
  [[nodiscard]] Section section(const std::string& name) const;

  /// A value as it must be written, to be read as `text`.
  static std::string quoted(std::string_view text);

 private:
  void read(const std::string& path, std::size_t depth);
  void include(const std::string& path, std::size_t depth);

  std::map<std::string, Section> sections_;
  std::string current_ = "default";
};

}  // namespace totient::app
