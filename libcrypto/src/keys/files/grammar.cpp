#include "keys/files/grammar.hpp"

#include <algorithm>
#include <set>

#include "encoding/pem.hpp"
#include "keys/scanner/scanner.hpp"
#include "totient/crypto/text.hpp"

namespace totient::crypto {
namespace {

using Form = Item::Form;
using json::Value;

constexpr std::string_view blanks = " \t\r\v\f\x1a\xc2\xa0";
constexpr std::string_view blank_lines = "\n \t\r\v\f\x1a\xc2\xa0";

InputError outside_grammar(const std::string& place, bool takes_signers = false) {
  return {
      Error::Code::ambiguous,
      place + ": this file holds more than one key, and this has no place in a list of keys",
      std::string(
          "remove it or put # before it; a list has only PEM blocks, age keys and SSH lines, each "
          "from the start of a line, and any other key needs a file of its own") +
          (takes_signers ? "; in allowed_signers, every line names an address or none does" : "")};
}

std::string line_of(Text part, Text text) {
  return "line " + std::to_string(1 + text.before(part).line_breaks());
}

// A comment line, and with a BEGIN line the body up to its END line, though that has no marks.
Text comment_at(Text rest) {
  const Text line = rest.line();
  const Text body = rest.from(line.size());
  const std::size_t end = body.shape.find_first_not_of("A=\r\n");
  const bool is_block = line.past("# \t").starts_with("-----BEGIN") &&
                        body.from(end).past("# \t").starts_with("-----END");
  return is_block ? rest.first(line.size() + end + body.from(end).line().size()) : line;
}

void blank_comment_lines(KeyText& text) {
  for (Text rest = text.view(); !(rest = rest.past(blank_lines)).empty();
       rest = rest.from(rest.line().size())) {
    if (rest.shape.starts_with('#')) text.blank(comment_at(rest));
  }
}

// A # inside a word, as in a URL, or before a short number, as in "key #2", begins no comment.
bool is_comment_mark(char before, Text after) {
  const Text word = after.word();
  const auto is_numeral = [](std::uint8_t c) { return pem::is_one_of(c, "0123456789"); };
  return word.empty() ||
         (before != Text::digit &&
          (word.size() > 3 || !std::ranges::all_of(bytes_of(word.chars), is_numeral)));
}

// Follows a line through the text between its items. A # hides the rest of the line or, in a
// string, the rest of that string.
class CommentTracker {
 public:
  void pass(Text text) {
    for (std::size_t at = 0; at < text.size(); ++at) {
      const char last = at == 0 ? ' ' : text.shape[at - 1];
      if (text.shape[at] == '"' && last != '\\') {
        is_in_string_ = !is_in_string_;
        hides_string_ = false;
      } else if (text.shape[at] == '#' && is_comment_mark(last, text.from(at + 1))) {
        (is_in_string_ ? hides_string_ : hides_line_) = true;
      }
    }
  }

  [[nodiscard]] bool hides() const { return hides_line_ || hides_string_; }

 private:
  bool is_in_string_ = false;
  bool hides_string_ = false;
  bool hides_line_ = false;
};

Items without_commented(Items items) {
  CommentTracker line;
  std::erase_if(items, [&](const Item& item) {
    if (item.line == 0 || starts_with(item.lead, "\n")) line = {};
    line.pass(KeyText(item.lead).view());
    return line.hides();
  });
  return items;
}

Entry entry_of(const Item& item, std::string_view lead) try {
  return {item, ssh::LineTerms::found_in(lead)};
} catch (const InputError& error) {
  throw at_place(item.place(), error);
}

// With no grammar to say where an SSH key's options end, all that stands before it is searched.
Parsed as_no_list(const Items& items, const InputError& why) {
  Parsed parsed{{}, why};
  for (const Item& item : items) {
    if (item.form == Form::ssh_key && ssh::ends_in_unknown_option(text_of(item.lead))) {
      throw InputError(Error::Code::ambiguous,
                       item.place() + ": the key has an option that SSH does not know",
                       "it may have been meant to limit the key, so correct it or remove it");
    }
    parsed.entries.push_back(entry_of(item, item.is_private ? "" : text_of(item.lead)));
  }
  return parsed;
}

// Reads a text line by line. Each line must begin with an item, or with the fields that SSH allows
// before one.
class ListReader {
 public:
  ListReader(Text text, bool takes_signers)
      : text_(text), items_(without_commented(items_of(text))), takes_signers_(takes_signers) {}

  Parsed read() && {
    for (Text rest = text_; !(rest = rest.past(blank_lines)).empty();) {
      if (!take_entry(rest)) return ending_at(rest);
    }
    return {std::move(entries_)};
  }

 private:
  using Fields = std::vector<std::string_view>;

  [[nodiscard]] std::span<const Item> items_in(Text part) const {
    const std::size_t start = text_.before(part).size();
    return {std::ranges::lower_bound(items_, start, {}, &Item::offset),
            std::ranges::lower_bound(items_, start + part.size(), {}, &Item::offset)};
  }

  // Where the grammar ends on stray base64, the file is a list with a damaged entry. Where it ends
  // on other text, the file may be a mail or a configuration, whose base64 is its own affair.
  [[nodiscard]] Parsed ending_at(Text rest) const {
    Parsed parsed = as_no_list(items_, outside_grammar(line_of(rest, text_), takes_signers_));
    const std::span<const Item> first = items_in(rest.first(1));
    if (!first.empty() && first[0].kind == Item::Kind::scrap) return parsed;
    for (Entry& entry : parsed.entries) {
      if (entry.item.kind == Item::Kind::scrap)
        entry.skipped = "base64 or hex that is no whole key";
    }
    return parsed;
  }

  // Moves `rest` past one entry. If the grammar has no such entry, `rest` stays on the line at
  // fault.
  bool take_entry(Text& rest) {
    Fields fields;
    Text key = rest;
    while (items_in(key.first(1)).empty()) {
      const Text field = key.first(ssh::size_before(key.shape, " \t\n"));
      if (field.empty() || field.line_breaks() != 0 || fields.size() == 2) return false;
      fields.push_back(field.chars);
      key = key.from(field.size()).past(blanks);
    }
    const std::span<const Item> items = items_in(key.first(1));
    const Form form = items[0].form;
    const std::optional<std::string_view> principals = principals_in(fields, form);
    if (form == Form::other || !principals) return false;
    for (const Item& item : items) entries_.push_back(entry_of(item, rest.before(key).chars));
    entries_.back().terms.principals = *principals;

    const Text after = key.from(items[0].size);
    rest = after.past(blanks);
    // `cat` joins two blocks if the first has no line end.
    if (form == Form::block && rest.shape.starts_with('-')) return true;
    const Text remark = rest.line();
    const bool has_ssh_comment = form == Form::ssh_key && rest.size() != after.size();
    if (!remark.empty() && !remark.shape.starts_with('#') && !has_ssh_comment) return false;
    // `cat` may also put a whole key into the comment of the one before it. No revocation may be
    // lost so.
    for (const Item& item : items_in(remark)) {
      if (lower_case(text_of(item.lead)).find("@revoked") != npos) return false;
      if (item.kind != Item::Kind::scrap)
        entries_.push_back({.item = item, .skipped = item.thing + " in another key's comment"});
    }
    rest = rest.from(remark.size());
    return true;
  }

  // Nothing if these fields may not stand before a key, and an empty text if they name nobody.
  std::optional<std::string_view> principals_in(const Fields& fields, Form form) {
    if (!fields.empty() && ssh::is_marker(fields[0])) return "";
    if (!fields.empty() && form != Form::ssh_key) return std::nullopt;
    const bool is_plain =
        fields.empty() || (fields.size() == 1 && ssh::are_options_of_sshd(fields[0]));
    const bool is_signer = !is_plain && takes_signers_ && ssh::are_principals(fields[0]) &&
                           (fields.size() == 1 || ssh::are_options_of_signer(fields[1]));
    if (!is_plain && !is_signer) return std::nullopt;
    // A word such as REVOKED would pass for a principal, so all lines must name theirs alike.
    const std::string_view principals = is_plain ? "" : fields[0];
    namings_.emplace(is_plain, principals.find_first_of("@*") != npos);
    return namings_.size() == 1 ? std::optional(principals) : std::nullopt;
  }

  Text text_;
  Items items_;
  bool takes_signers_;
  Entries entries_;
  std::set<std::pair<bool, bool>> namings_;  // whether a line names nobody, and whether an address
};

Parsed read_text(ByteView file, bool takes_signers);

// Other JSON has a member of that name too.
bool is_key_set(const Value& root) {
  const Value* keys = root.member("keys");
  return keys != nullptr && keys->kind == Value::Kind::array &&
         (keys->children.empty() || std::ranges::any_of(keys->children, [](const Value& each) {
            return each.member("kty") != nullptr || each.member("n") != nullptr;
          }));
}

// RFC 7517 5.
Parsed read_key_set(const Value& root) {
  root.require_distinct_names();
  if (root.member("kty") != nullptr) {
    throw InputError(Error::Code::ambiguous, "the JSON can be read as one key or as a set of keys",
                     R"(it must have "kty" or "keys", and not both)");
  }
  Parsed parsed;
  for (const Value& object : root.member("keys")->children) {
    require_item_count(parsed.entries.size() + 1);
    Item& item = parsed.entries.emplace_back(Entry{item_of_jwk(object)}).item;
    item.line = object.line + 1;
    item.entry = parsed.entries.size();
  }
  if (parsed.entries.empty()) throw ForeignError::no_key("an empty JWK set");
  return parsed;
}

// In other arrays, a "key" is the name of a setting.
bool is_key_array(const Value& root) {
  return root.kind == Value::Kind::array &&
         std::ranges::all_of(root.children,
                             [](const Value& each) {
                               return each.member("key") != nullptr &&
                                      each.member("key")->kind == Value::Kind::string;
                             }) &&
         std::ranges::any_of(root.children, [](const Value& each) {
           return !items_of(KeyText(each.member("key")->text).view()).empty();
         });
}

// Each object's "key" is read as a line of a list would be.
Parsed read_key_array(const Value& root) {
  Parsed parsed;
  for (std::size_t i = 0; i < root.children.size(); ++i) {
    const Value& object = root.children[i];
    object.require_distinct_names();
    Parsed part = read_text(object.member("key")->text, false);
    if (part.why_no_list && !parsed.why_no_list)
      parsed.why_no_list = outside_grammar("entry " + std::to_string(i + 1));
    for (Entry& entry : part.entries) {
      entry.item.line = object.line + 1;
      entry.item.entry = i + 1;
      parsed.entries.push_back(std::move(entry));
    }
  }
  return parsed;
}

// A file that begins as JSON must be whole, or it may be a set that has lost all keys but one.
std::optional<Parsed> read_json(Text text) {
  const Text start = text.past(blank_lines);
  const std::string opening =
      std::string(start.first(1).shape).append(start.from(1).past(blank_lines).first(1).shape);
  if (opening != "{\"" && opening != "[{") return std::nullopt;
  std::string_view rest = text.chars;
  const Value root = json::take_value(rest);
  if (!is_key_set(root) && !is_key_array(root)) return std::nullopt;
  Parsed parsed = is_key_set(root) ? read_key_set(root) : read_key_array(root);
  const Text after = text.from(text.size() - rest.size()).past(blank_lines);
  if (!after.empty()) parsed.why_no_list = outside_grammar(line_of(after, text));
  if (!items_of(after).empty()) throw InputError(*parsed.why_no_list);
  return parsed;
}

Parsed read_text(ByteView file, bool takes_signers) {
  KeyText text(file);
  blank_comment_lines(text);
  if (std::optional<Parsed> parsed = read_json(text.view())) return *std::move(parsed);
  return ListReader(text.view(), takes_signers).read();
}

}  // namespace

Parsed parse_key_file(ByteView file, bool takes_signers) {
  require_key_file_size(file);
  if (is_all_text(file)) return read_text(file, takes_signers);
  const Items items = without_commented(items_of(file));
  if (items.size() == 1) return {{Entry{items[0]}}};
  return as_no_list(items, outside_grammar("binary data"));
}

}  // namespace totient::crypto
