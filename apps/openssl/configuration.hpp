#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace totient::app {

/// The names and values in a file such as openssl.cnf, and in those that it includes.
class Configuration {
 public:
  using Section = std::map<std::string, std::string>;

  /// An empty one.
  Configuration() = default;
  /// It is an Error if OpenSSL could not include the file, or might read it otherwise than this
  /// class does. A missing file that it includes is no Error, as in OpenSSL.
  explicit Configuration(const std::string& path);

  /// Names before any heading are in the section "default". A value that uses a variable is an
  /// Error.
  [[nodiscard]] std::optional<std::string> value(const std::string& section,
                                                 const std::string& name) const;
  /// With the values as they were written.
  [[nodiscard]] Section section(const std::string& name) const;
  /// Whether a file at `path` is a part of this configuration, or would be once it was written.
  [[nodiscard]] bool includes(const std::filesystem::path& path) const;

  /// A value as it must be written, to be read as `text`.
  static std::string quoted(std::string_view text);

 private:
  /// Of a file, among the inclusions that lead to it.
  struct Nesting {
    std::size_t depth = 0;
    bool is_in_folder = false;
  };

  void read(const std::string& path, Nesting nesting);
  void read_line(std::string_view line, const std::string& place, Nesting nesting);
  void include(const std::filesystem::path& path, Nesting nesting);

  std::map<std::string, Section> sections_;
  std::string current_ = "default";
  std::vector<std::filesystem::path> included_;  // files and folders, whether or not they exist
};

}  // namespace totient::app
