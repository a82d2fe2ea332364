#include "openssl/configuration.hpp"

#include <algorithm>
#include <sstream>

#include "base/argument_text.hpp"
#include "base/errors.hpp"
#include "io/input.hpp"
#include "totient/crypto/text.hpp"

namespace totient::app {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t max_include_depth = 16;
constexpr std::size_t max_file_size = std::size_t{16} << 20;
constexpr std::size_t max_links = 40;
constexpr const char* blanks = " \t\r";

std::string_view without_margins(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
  return text.substr(0, text.find_last_not_of(blanks) + 1);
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

std::string unquoted(std::string_view written) {
  std::string text;
  scan_value(written, [&](char c, bool is_literal) {
    if (c == '$' && !is_literal) {
      throw CommandError("the configuration gives `" + std::string(written) +
                             "` by a variable, which totient does not follow",
                         "write the value out");
    }
    text += c;
  });
  return text;
}

// A path, and then each that its links lead to, even if the last does not exist.
std::vector<fs::path> link_chain(const fs::path& path) {
  std::vector chain{absolute(path)};
  while (chain.size() <= max_links && is_symlink(chain.back()))
    chain.push_back(chain.back().parent_path() / read_symlink(chain.back()));
  return chain;
}

fs::path resolved(const fs::path& path) {
  const fs::path whole = weakly_canonical(link_chain(path).back());
  return whole.has_filename() ? whole : whole.parent_path();
}

// The links in /proc, which /dev/stdin leads to, mean something else to each process.
bool is_the_same_for_all_programs(const fs::path& path) {
  const auto is_in_proc = [](const fs::path& link) {
    return resolved(link.parent_path()).string().starts_with("/proc/");
  };
  return (!exists(path) || is_regular_file(path) || path == "/dev/null") &&
         std::ranges::none_of(link_chain(path), is_in_proc);
}

// OpenSSL would ignore the whole file for what this refuses, and say nothing.
std::string includable_text(const std::string& path) {
  if (!is_the_same_for_all_programs(path))
    throw CommandError(path + " is not a regular file that other programs could include");
  Input input(path);
  const SecretBytes bytes = input.read_limited(max_file_size);
  std::string text(text_of(bytes));
  if (text.size() > max_file_size) throw CommandError(path + " is past the limit of 16 MiB");
  if (text.starts_with("\xef\xbb\xbf") || text.find('\0') != std::string::npos) {
    throw CommandError(
        "OpenSSL cannot include " + path + ", which has a byte-order mark or is not UTF-8",
        "save it as UTF-8 without that mark");
  }
  const std::string_view first_line = std::string_view(text).substr(0, text.find('\n'));
  if (first_line.find_first_not_of('\r', first_line.find('\r')) != std::string_view::npos) {
    throw CommandError("OpenSSL cannot read " + path + ", whose lines end in CR alone",
                       "save it with LF or CRLF line ends");
  }
  return text;
}

// These two change nothing about absolute paths, or about values without variables.
void require_harmless_pragma(std::string_view pragma, const std::string& place) {
  const std::string name(without_margins(pragma.substr(0, pragma.find(':'))));
  if (name == "abspath" || name == "dollarid") return;
  throw CommandError(place + " has `.pragma " + name + "`, which totient does not follow",
                     "remove that line, and give each .include an absolute path");
}

bool is_read_from_folder(const fs::path& file) {
  const std::string ending = crypto::lower_case(file.extension().string());
  return ending == ".cnf" || ending == ".conf";
}

}  // namespace

Configuration::Configuration(const std::string& path) : included_{path} { read(path, {}); }

// A backslash joins a line to the next, unless another stands before it.
void Configuration::read(const std::string& path, Nesting nesting) {
  if (nesting.depth > max_include_depth) throw CommandError(path + " includes itself");
  std::istringstream lines(includable_text(path) + "\n\n");
  std::string whole;
  std::size_t number = 0;
  for (std::string line; std::getline(lines, line);) {
    ++number;
    whole += line.substr(0, line.find_last_not_of('\r') + 1);
    if (whole.ends_with('\\') && !whole.ends_with("\\\\")) {
      whole.pop_back();
      continue;
    }
    whole.resize(scan_value(whole, [](char, bool) {}));
    read_line(without_margins(whole), "line " + std::to_string(number) + " of " + path, nesting);
    whole.clear();
  }
}

void Configuration::read_line(std::string_view line, const std::string& place, Nesting nesting) {
  if (line.empty()) return;
  if (const std::size_t end = line.find(']'); line.starts_with('[') && end != std::string::npos) {
    current_ = unquoted(without_margins(line.substr(1, end - 1)));
    return;
  }
  std::string name(line.substr(0, line.find_first_of(" \t=")));
  std::string_view rest = without_margins(line.substr(name.size()));
  const bool has_equals = rest.starts_with('=');
  rest = without_margins(rest.substr(has_equals ? 1 : 0));
  std::string section = current_;
  if (const std::size_t colons = name.find("::"); colons != std::string::npos) {
    section = name.substr(0, colons);
    name.erase(0, colons + 2);
  }

  if (name == ".pragma") {
    require_harmless_pragma(rest, place);
  } else if (name == ".include") {
    const fs::path path = unquoted(rest);
    if (path.is_relative()) {
      throw CommandError(place + " includes " + path.string() +
                             ", which each program looks for in its own working folder or in "
                             "OPENSSL_CONF_INCLUDE, and totient does not follow that",
                         "give that .include an absolute path");
    }
    include(path, {nesting.depth + 1, nesting.is_in_folder});
  } else if (has_equals) {
    sections_[section][name] = rest;
  } else {
    throw CommandError(place +
                       " is neither a heading nor NAME = VALUE, so OpenSSL refuses the file");
  }
}

// OpenSSL takes a folder's files unsorted, and skips a folder that one of them includes.
void Configuration::include(const fs::path& path, Nesting nesting) {
  included_.push_back(path);
  if (!is_directory(path)) {
    if (exists(path)) read(path, nesting);
  } else if (!nesting.is_in_folder) {
    for (const fs::path& file : fs::directory_iterator(path)) {
      if (is_read_from_folder(file)) include(file, {nesting.depth, true});
    }
  }
}

bool Configuration::includes(const fs::path& path) const {
  const fs::path file = resolved(path);
  return std::ranges::any_of(included_, [&](const fs::path& part) {
    const auto holds = [&](const fs::path& entry) {
      return is_read_from_folder(entry) && resolved(entry.parent_path()) == resolved(part);
    };
    return resolved(part) == file || holds(absolute(path)) || holds(file);
  });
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
    throw CommandError("OpenSSL's configuration cannot name a path that has a line end");
  if (text.find_first_of(" \t#$'\"\\`") == std::string_view::npos) return std::string(text);
  std::string written = "\"";
  for (const char c : text) written.append(c == '"' || c == '\\' ? "\\" : "").push_back(c);
  return written + '"';
}

}  // namespace totient::app
