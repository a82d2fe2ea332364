#include "keys/ssh/options.hpp"

#include <fnmatch.h>

#include <algorithm>
#include <cctype>
#include <vector>

#include "encoding/unicode.hpp"
#include "keys/base/timestamp.hpp"
#include "totient/crypto/text.hpp"
#include "totient/error.hpp"

namespace totient::crypto::ssh {
namespace {

constexpr std::size_t npos = std::string_view::npos;

constexpr std::size_t longest_list = 4096;

// A name that takes a value ends in "=".
constexpr std::string_view names_of_sshd =
    " agent-forwarding no-agent-forwarding cert-authority command= environment= expiry-time= from="
    " permitlisten= permitopen= port-forwarding no-port-forwarding principals= pty no-pty restrict"
    " touch-required no-touch-required tunnel= user-rc no-user-rc verify-required"
    " no-verify-required x11-forwarding no-x11-forwarding ";
constexpr std::string_view names_of_signer =
    " cert-authority namespaces= valid-after= valid-before= ";

std::vector<std::string_view> split(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> parts;
  for (;; text.remove_prefix(parts.back().size() + 1)) {
    parts.push_back(text.substr(0, size_before(text, separators)));
    if (parts.back().size() == text.size()) return parts;
  }
}

// As in sshd, a value ends at its first quote that has no backslash, and the option ends with it.
struct Option {
  explicit Option(std::string_view text) : name(lower_case(text)), is_whole(!text.ends_with('=')) {
    const std::size_t equals = text.find("=\"");
    if (equals == npos) return;
    std::size_t end = text.find('"', equals + 2);
    while (end != npos && text[end - 1] == '\\') end = text.find('"', end + 1);
    name.resize(equals + 1);
    is_whole = end == text.size() - 1;
    if (is_whole) value = text.substr(equals + 2, end - equals - 2);
  }

  [[nodiscard]] bool is_among(std::string_view names) const {
    return names.find(' ' + name + ' ') != npos;
  }

  std::string name;
  std::string value;
  bool is_whole;
};

bool are_among(std::string_view field, std::string_view names) {
  return std::ranges::all_of(split(field, ","), [&](std::string_view text) {
    const Option option(text);
    return option.is_whole && option.is_among(names);
  });
}

// A quote, or what grep or diff prints, may touch the first option of a line.
std::string_view without_prefix(std::string_view field) {
  return field.substr(field.substr(0, field.find_first_of("=,")).find_last_of("\"'`:>+") + 1);
}

std::chrono::sys_seconds date_in(const Option& option) {
  if (const auto date = parse_timestamp(option.value)) return *date;
  throw InputError(Error::Code::damaged, "the date after " + option.name + " cannot be read",
                   R"(write it as "YYYYMMDD" or "YYYYMMDDHHMM[SS]", and end it with Z for UTC)");
}

// SSH's patterns have only * and ?.
bool matches(std::string_view pattern, const std::string& name) {
  std::string glob;
  for (const char c : pattern) glob.append(c == '[' || c == '\\' ? "\\" : "").push_back(c);
  return fnmatch(glob.c_str(), name.c_str(), 0) == 0;
}

// A name matches a list if it matches one of its patterns, and none that begins with "!".
bool matches_list(std::string_view patterns, const std::string& name) {
  bool is_allowed = false;
  for (const std::string_view pattern : split(patterns, ",")) {
    const bool is_negated = pattern.starts_with('!');
    if (!matches(pattern.substr(is_negated ? 1 : 0), name)) continue;
    if (is_negated) return false;
    is_allowed = true;
  }
  return is_allowed;
}

std::string_view unquoted(std::string_view field) {
  const bool is_quoted = field.size() > 2 && field.starts_with('"') && field.ends_with('"');
  return is_quoted ? field.substr(1, field.size() - 2) : field;
}

}  // namespace

std::size_t size_before(std::string_view text, std::string_view ends) {
  bool is_in_value = false;
  std::size_t size = 0;
  for (char last = 0; size < text.size(); last = text[size++]) {
    if (text[size] == '"' && (is_in_value ? last != '\\' : last == '=')) {
      is_in_value = !is_in_value;
    } else if (!is_in_value && ends.find(text[size]) != npos) {
      break;
    }
  }
  // A quote that is never closed holds nothing.
  return is_in_value ? std::min(text.find_first_of(ends), text.size()) : size;
}

// `cat` may join a marker to the end of the line before it, and no revocation may be lost so.
void LineTerms::heed(std::string_view text) {
  for (const std::string_view word : split(text, " \t\n,\"'>\xc2\xa0")) {
    const Option option(without_prefix(word));
    const std::string& name = option.name;
    is_revoked = is_revoked || lower_case(word).ends_with("@revoked");
    is_authority = is_authority || name == "@cert-authority" || name == "cert-authority";
    if (name.starts_with("namespaces=")) {
      if (namespaces || option.value.size() > longest_list)
        throw InputError(Error::Code::ambiguous,
                         "a line takes one list of namespaces, of at most 4 KiB");
      namespaces = option.value;
    }
    if (name.starts_with("valid-after=")) not_before = std::max(not_before, date_in(option));
    if (name.starts_with("valid-before=") || name.starts_with("expiry-time="))
      not_after = std::min(not_after, date_in(option));
  }
}

bool LineTerms::allows_namespace(const std::string& name) const {
  return !namespaces || matches_list(*namespaces, name);
}

// A pattern, read as a name, matches itself and every exclusion that covers it.
bool LineTerms::allows_some_principal() const {
  if (principals.find('!') == npos) return true;
  const std::string_view list = unquoted(principals);
  return std::ranges::any_of(split(list, ","), [&](std::string_view pattern) {
    return !pattern.starts_with('!') && matches_list(list, std::string(pattern));
  });
}

bool is_marker(std::string_view field) {
  return lower_case(field) == "@revoked" || lower_case(field) == "@cert-authority";
}

bool are_options_of_sshd(std::string_view field) { return are_among(field, names_of_sshd); }

bool are_options_of_signer(std::string_view field) { return are_among(field, names_of_signer); }

bool ends_in_unknown_option(std::string_view text) {
  const std::size_t end = text.find_last_not_of(" \t") + 1;
  const std::string_view field = without_prefix(split(text.substr(0, end), " \t\n").back());
  if (end == text.size() || are_options_of_sshd(field) || are_options_of_signer(field))
    return false;
  const auto runs_past_value = [](std::string_view part) {
    const Option option(part);
    return !option.is_whole && std::ranges::count(part, '"') > 1 &&
           (option.is_among(names_of_sshd) || option.is_among(names_of_signer));
  };
  return (field.ends_with('"') && field.find("=\"") < field.size() - 2) ||
         std::ranges::any_of(split(field, ","), runs_past_value);
}

// Only the characters of names and patterns are allowed, so that no mark that crosses a line out
// can pass for part of one.
bool are_principals(std::string_view field) {
  // Outside ASCII, this leaves out combining marks and the blocks of punctuation and symbols.
  const auto is_letter = [](char32_t c) {
    if (c < 0x80) return std::isalnum(static_cast<int>(c)) != 0 || c == '*' || c == '?';
    if (c == U'×' || c == U'÷') return false;
    return (c >= 0xc0 && c < 0x2b0) || (c >= 0x370 && c < 0x2000) || (c >= 0x3040 && c < 0xd800);
  };
  const CodePoints name = decode_utf8(bytes_of(unquoted(field))).value_or(CodePoints());
  return !name.empty() && field.size() <= longest_list && is_letter(name[0]) &&
         std::ranges::all_of(name, [&](char32_t c) {
           return is_letter(c) || std::u32string_view(U"@._+-,![]'").find(c) != npos;
         });
}

}  // namespace totient::crypto::ssh
