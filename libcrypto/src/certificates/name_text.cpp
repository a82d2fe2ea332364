#include "certificates/name_text.hpp"

#include <algorithm>

#include "totient/crypto/hex.hpp"
#include "totient/crypto/text.hpp"
#include "totient/error.hpp"

namespace totient::crypto::x509 {
namespace {

// RFC 4514 3 calls these `escaped` and `special`, and adds the backslash to both.
constexpr std::string_view always_escaped = "\"+,;<>\\";
constexpr std::string_view may_be_escaped = "\"+,;<>\\ #=";

bool is_in(std::string_view set, char c) { return set.find(c) != std::string_view::npos; }

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
  return text.substr(0, text.find_last_not_of(' ') + 1);
}

// Beyond RFC 4514, the comma form may have what keytool and OpenSSL print and RFC 2253 4 allows:
// spaces around a separator, and quotes around a whole value.
class NameScanner {
 public:
  NameScanner(std::string_view text, bool (*is_type)(std::string_view))
      : rest_(text), is_type_(is_type) {
    skip_spaces();
    if (take('/')) separator_ = '/';
  }

  std::vector<RelativeName> scan() && {
    std::vector<RelativeName> names;
    if (trimmed(rest_).empty()) return names;
    do {
      RelativeName& name = names.emplace_back();
      do {
        name.push_back(take_part());
      } while (take('+'));
    } while (take(separator_) && (has_commas() || !trimmed(rest_).empty()));
    // The RFC's order runs from the subject up to its country. A name that starts with the country
    // is in the certificate's own order already, as OpenSSL prints it.
    if (has_commas() && lower_case(names[0][0].type) != "c") std::ranges::reverse(names);
    return names;
  }

 private:
  [[nodiscard]] bool has_commas() const { return separator_ == ','; }

  bool take(char c) {
    if (!rest_.starts_with(c)) return false;
    rest_.remove_prefix(1);
    return true;
  }

  void skip_spaces() { rest_.remove_prefix(std::min(rest_.find_first_not_of(' '), rest_.size())); }

  [[nodiscard]] bool is_before_part(char separator) const {
    if (!rest_.starts_with(separator)) return false;
    const std::size_t equals = rest_.find('=');
    return equals != std::string_view::npos && is_type_(trimmed(rest_.substr(1, equals - 1)));
  }

  [[nodiscard]] bool at_end_of_value() const {
    return rest_.empty() || rest_[0] == separator_ ||
           (has_commas() ? rest_[0] == '+' : is_before_part('+'));
  }

  NamePart take_part() {
    const std::string_view type =
        rest_.substr(0, rest_.find_first_of(std::string{'=', '+', separator_}));
    rest_.remove_prefix(type.size());
    if (!take('=')) {
      throw InputError(
          Error::Code::invalid_value,
          "the subject's part \"" + std::string(trimmed(type)) + "\" is not NAME=VALUE",
          std::string("write it as in CN=example.org, with a backslash before a ") +
              (has_commas() ? "comma or plus" : "slash") + " that is part of a value");
    }
    NamePart part{std::string(trimmed(type))};
    skip_spaces();
    part.is_encoded = has_commas() && take('#');
    if (part.is_encoded) {
      part.value = take_hex_value();
    } else {
      part.value = has_commas() && take('"') ? take_quoted_value() : take_plain_value();
    }
    return part;
  }

  std::string take_hex_value() {
    const std::string_view digits = rest_.substr(0, rest_.find_first_of(",+"));
    rest_.remove_prefix(digits.size());
    return std::string(text_of(from_hex(trimmed(digits)).value_or(SecretBytes())));
  }

  std::string take_quoted_value() {
    std::string value;
    while (!take('"')) {
      if (rest_.empty())
        throw InputError(Error::Code::invalid_value, "a quote in the subject is not closed");
      value += take_character();
    }
    skip_spaces();
    if (!at_end_of_value()) refuse_unescaped('"');
    return value;
  }

  std::string take_plain_value() {
    const std::string_view start = rest_;
    std::string value;
    std::size_t unpadded_size = 0;
    while (!at_end_of_value()) {
      const char next = rest_[0];
      if (has_commas() && next != '\\' && is_in(always_escaped, next)) refuse_unescaped(next);
      // "CN=a/O=b" and "/CN=a,O=b" would otherwise be one long common name.
      if (is_before_part(has_commas() ? '/' : ',')) {
        throw InputError(
            Error::Code::invalid_value, "the subject mixes its separators",
            "write CN=example.org,O=Example or /O=Example/CN=example.org, or \\= within a value");
      }
      value += take_character();
      if (next != ' ') unpadded_size = value.size();
    }
    value.resize(unpadded_size);
    if (start.starts_with('"') && value.find('"', 1) == value.size() - 1) {
      throw InputError(Error::Code::invalid_value,
                       "with slashes, the quotes around " + value + " would be part of the name",
                       "drop them, or put a backslash before each");
    }
    return value;
  }

  // OpenSSL has no hex in the slash form, and would read another name there.
  char take_character() {
    const bool is_escaped = take('\\');
    if (!rest_.empty() &&
        (!is_escaped || rest_[0] == separator_ || is_in(may_be_escaped, rest_[0]))) {
      const char c = rest_[0];
      rest_.remove_prefix(1);
      return c;
    }
    const std::optional<SecretBytes> byte = from_hex(rest_.substr(0, 2));
    if (!has_commas() || !byte || byte->empty()) {
      throw InputError(Error::Code::invalid_value, "a backslash in the subject escapes nothing",
                       "write \\\\ for one that is part of a value");
    }
    rest_.remove_prefix(2);
    return text_of(*byte)[0];
  }

  [[noreturn]] static void refuse_unescaped(char c) {
    throw InputError(Error::Code::invalid_value,
                     std::string("the subject has a ") + c + " that is not escaped",
                     std::string("write \\") + c + " for one that is part of a value");
  }

  std::string_view rest_;
  bool (*is_type_)(std::string_view);
  char separator_ = ',';
};

}  // namespace

std::vector<RelativeName> split_name(std::string_view text, bool (*is_type)(std::string_view)) {
  return NameScanner(text, is_type).scan();
}

// After a slash, a bare equals sign could be taken for mixed separators.
std::string escaped_value(std::string_view value) {
  std::string text;
  for (std::size_t i = 0; i < value.size(); ++i) {
    const char c = value[i];
    if (is_in(always_escaped, c) || (i == 0 && is_in("# ", c)) ||
        (i + 1 == value.size() && c == ' ') || (c == '=' && is_in(text, '/'))) {
      text += '\\';
    }
    text += c;
  }
  return text;
}

}  // namespace totient::crypto::x509
