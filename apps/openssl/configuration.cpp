#include "openssl/configuration.hpp"

#include <algorithm>
#include <filesystem>
#include <set>

#include "base/errors.hpp"
#include "io/text_lines.hpp"

namespace totient::app {
namespace {

constexpr std::size_t max_include_depth = 16;

std::string without_margins(std::string_view text) {
  text = skip_space(text);
  return std::string(text.substr(0, text.find_last_not_of(" \t") + 1));
}

// Calls `take` with each character before the comment, and whether it was quoted or escaped.
// Returns where the comment starts.
template <class Take>
std::size_t scan_value(std::string_view text, Take take) {
  char quote = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (c == '\\' && i + 1 < text.size()) {
      take(text[++i], true);
    } else if (quote == 0 ? c == '"' || c == '\'' : c == quote) {
      quote = quote == 0 ? c : '\0';
    } else if (quote == 0 && c == '#') {
      return i;
    } else {
      take(c, quote != 0);
    }
  }
  return text.size();
}

std::string unquoted(const std::string& written) {
  std::string text;
  scan_value(written, [&](char c, bool is_literal) {
    if (c == '$' && !is_literal) {
      throw Error(
          "the configuration gives `" + written + "` by a variable, which totient does not follow",
          "add the lines of a plain `totient provider config` to it by hand");
    }
    text += c;
  });
  return text;
}

}  // namespace

Configuration::Configuration(const std::string& path) { read(path, 0); }

void Configuration::read(const std::string& path, std::size_t depth) {
  if (depth > max_include_depth) throw Error(path + " includes itself");
  Input input(path);
  TextLines lines(input);
  while (const std::optional<std::string> whole = concerning(path, [&] { return lines.next(); })) {
    const std::string line =
        without_margins(whole->substr(0, scan_value(*whole, [](char, bool) {})));
    const std::size_t equals = line.find('=');
    if (line.starts_with('[')) {
      current_ = without_margins(line.substr(1, line.find(']') - 1));
    } else if (constexpr std::string_view directive = ".include"; line.starts_with(directive)) {
      const std::string rest = without_margins(line.substr(directive.size()));
      include(unquoted(without_margins(rest.substr(rest.starts_with('=') ? 1 : 0))), depth + 1);
    } else if (equals != std::string::npos) {
      const std::string name = without_margins(line.substr(0, equals));
      const std::size_t colons = name.find("::");
      const bool is_here = colons == std::string::npos;
      sections_[is_here ? current_ : name.substr(0, colons)]
               [is_here ? name : name.substr(colons + 2)] =
                   without_margins(line.substr(equals + 1));
    }
  }
}

void Configuration::include(const std::string& path, std::size_t depth) {
  namespace fs = std::filesystem;
  if (fs::is_regular_file(path)) read(path, depth);
  if (!fs::is_directory(path)) return;
  std::set<fs::path> files;
  for (const fs::path& file : fs::directory_iterator(path)) {
    if (file.extension() == ".cnf" || file.extension() == ".conf") files.insert(file);
  }
  for (const fs::path& file : files) read(file, depth);
}

std::optional<std::string> Configuration::value(const std::string& section,
                                                const std::string& name) const {
  const Section values = this->section(section);
  const auto found = values.find(name);
  return found != values.end() ? std::optional(unquoted(found->second)) : std::nullopt;
}

Configuration::Section Configuration::section(const std::string& name) const {
  const auto found = sections_.find(name);
  return found != sections_.end() ? found->second : Section();
}

std::string Configuration::quoted(std::string_view text) {
  if (text.find_first_of("\r\n") != std::string_view::npos)
    throw Error("OpenSSL's configuration cannot name a path that has a line end");
  if (text.find_first_of(" \t#$'\"\\`") == std::string_view::npos) return std::string(text);
  std::string written = "\"";
  for (const char c : text) written.append(c == '"' || c == '\\' ? "\\" : "").push_back(c);
  return written + '"';
}

}  // namespace totient::app
