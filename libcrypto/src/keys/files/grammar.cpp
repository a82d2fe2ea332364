// The grammar of a list. It names what is allowed, since nobody can foresee every way to cross out
// a key.
#include <algorithm>
#include <ctime>
#include <set>

#include "encoding/pem.hpp"
#include "keys/base/foreign.hpp"
#include "keys/files/entry.hpp"
#include "keys/formats/formats.hpp"
#include "keys/scanner/scanner.hpp"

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

// A comment line, and with a BEGIN line the body up to its END line, though that has no marks. Age
// keys between two banners look like a body, and are none. Nor is what `cat` joined to an END line.
Text comment_at(Text rest) {
  const auto is_body = [](Text line) {
    const Text digits = line.past(blanks).short_of(blanks);
    return digits.shape.find_first_not_of("A=") == npos &&
           !digits.starts_in_any_case_with("age1") && !digits.starts_in_any_case_with("age-");
  };
  const Text line = rest.line();
  if (!line.past("# \t").starts_with("-----BEGIN")) return line;
  Text end = rest.after(line).from(1);
  while (!end.empty() && is_body(end.line())) end = end.after(end.line()).from(1);
  end = end.line().past(blanks);
  const bool is_block =
      end.past("# \t").starts_with("-----END") &&
      (end.shape.starts_with('#') || end.short_of(blanks).chars.ends_with("-----"));
  return is_block ? rest.before(rest.after(end)) : line;
}

// Moves the comment lines to a text of their own, so that nothing in one can run on into an entry.
// Both texts keep every line end.
KeyText take_comment_lines(KeyText& text) {
  KeyText comments = text;
  for (Text rest = comments.view(); !(rest = rest.past(blank_lines)).empty();) {
    const bool is_comment = rest.shape.starts_with('#');
    const Text part = is_comment ? comment_at(rest) : rest.line();
    (is_comment ? text : comments).blank(comments.view().before(part).size(), part.size());
    rest = rest.after(part);
  }
  return comments;
}

// A # inside a word, as in a URL, or before a short number, as in "key #2", begins no comment.
bool is_comment_mark(char before, Text after) {
  const Text word = after.word();
  const auto is_numeral = [](std::uint8_t c) { return pem::is_one_of(c, "0123456789"); };
  return word.empty() ||
         (before != Text::digit &&
          (word.size() > 3 || !std::ranges::all_of(bytes_of(word.chars), is_numeral)));
}

// What a line has said so far, in the text between its items.
struct LineSoFar {
  // A # hides the rest of the line or, in a string, the rest of that string.
  void pass(Text lead) {
    for (std::size_t at = 0; at < lead.size(); ++at) {
      const char last = at == 0 ? ' ' : lead.shape[at - 1];
      if (lead.shape[at] == '"' && last != '\\') {
        is_in_string = !is_in_string;
        hides_string = false;
      } else if (lead.shape[at] == '#' && is_comment_mark(last, lead.from(at + 1))) {
        (is_in_string ? hides_string : hides_line) = true;
      }
    }
  }

  [[nodiscard]] bool hides() const { return hides_line || hides_string; }

  bool is_in_string = false;
  bool hides_string = false;
  bool hides_line = false;
  ssh::LineTerms terms = {};
};

void heed(ssh::LineTerms& terms, std::string_view text, const Item& item) try {
  terms.heed(text);
} catch (const InputError& error) {
  throw at_place(item, error);
}

// Sets aside each item that a # hides, at any depth of wrapping. The others get all the terms that
// stand before them on their line, since with no grammar nothing says where a key's options end.
Parsed sort_out(Items items) {
  Parsed parsed;
  std::vector<LineSoFar> lines;  // the file's own, and one in each wrapping
  for (Item& item : items) {
    lines.resize(item.leads.size());
    ssh::LineTerms terms;
    bool is_hidden = false;
    for (std::size_t depth = 0; depth < lines.size(); ++depth) {
      LineSoFar& line = lines[depth];
      if (starts_with(item.leads[depth], "\n")) line = {.terms = terms};
      line.pass(KeyText(item.leads[depth]).view());
      is_hidden = is_hidden || line.hides();
      if (!is_hidden && !item.is_private) heed(line.terms, text_of(item.leads[depth]), item);
      terms = line.terms;
    }
    parsed.hides_key_in_text = parsed.hides_key_in_text || (is_hidden && item.shows_key());
    is_hidden ? parsed.commented.push_back(std::move(item))
              : parsed.entries.push_back({std::move(item), terms});
  }
  return parsed;
}

// Reads a text line by line. Each line must begin with an entry, or with the fields that SSH allows
// before one.
struct ListReader {
  using Fields = std::vector<std::string_view>;

  [[nodiscard]] std::span<const Entry> found_in(Text part) const {
    const auto offset_of = [](const Entry& entry) { return entry.item.offset; };
    const std::size_t start = text.before(part).size();
    return {std::ranges::lower_bound(found, start, {}, offset_of),
            std::ranges::lower_bound(found, start + part.size(), {}, offset_of)};
  }

  // Moves `rest` past one entry. If the grammar has no such entry, `rest` stays on the line at
  // fault.
  bool take_entry(Text& rest) {
    Fields fields;
    Text key = rest;
    while (found_in(key.first(1)).empty()) {
      const Text field = key.first(ssh::size_before(key.shape, " \t\n"));
      if (field.empty() || field.line_breaks() != 0 || fields.size() == 2) return false;
      fields.push_back(field.chars);
      key = key.after(field).past(blanks);
    }
    const Item& item = found_in(key.first(1))[0].item;
    const std::optional<std::string_view> principals = principals_in(fields, item.form);
    if (item.form >= Form::marred || !principals) return false;
    ssh::LineTerms terms{.principals = std::string(*principals)};
    heed(terms, rest.before(key).chars, item);
    for (const Entry& entry : found_in(key.first(1))) listed.push_back({entry.item, terms});

    const Text after = key.from(item.size);
    rest = after.past(blanks);
    // `cat` joins two blocks if the first has no line end.
    if (item.form == Form::block && rest.shape.starts_with('-')) return true;
    const Text remark = rest.line();
    const bool has_ssh_comment = item.form == Form::ssh_key && rest.size() != after.size();
    if (!remark.empty() && !remark.shape.starts_with('#') && !has_ssh_comment) return false;
    // `cat` may also put a whole key into the comment of the one before it. No revocation may be
    // lost so.
    for (const Entry& entry : found_in(remark)) {
      if (entry.item.kind == Item::Kind::scrap) continue;
      if (entry.terms.is_revoked) return false;
      listed.push_back({entry.item, {}, entry.item.thing + " in another key's comment"});
    }
    rest = rest.after(remark);
    return true;
  }

  // Nothing if these fields may not stand before a key, and an empty text if they name nobody.
  std::optional<std::string_view> principals_in(const Fields& fields, Form form) {
    if (!fields.empty() && ssh::is_marker(fields[0])) return "";
    if (!fields.empty() && form != Form::ssh_key) return std::nullopt;
    const bool is_plain =
        fields.empty() || (fields.size() == 1 && ssh::are_options_of_sshd(fields[0]));
    const bool is_signer = !is_plain && takes_signers && ssh::are_principals(fields[0]) &&
                           (fields.size() == 1 || ssh::are_options_of_signer(fields[1]));
    if (!is_plain && !is_signer) return std::nullopt;
    // A word such as REVOKED would pass for a principal, so all lines must name theirs alike.
    const std::string_view principals = is_plain ? "" : fields[0];
    namings.emplace(is_plain, principals == "*" || principals.find('@') != npos);
    return namings.size() == 1 ? std::optional(principals) : std::nullopt;
  }

  Text text;
  std::span<const Entry> found;
  bool takes_signers;
  Entries listed = {};
  std::set<std::pair<bool, bool>> namings = {};  // whether a line names nobody, and an address
};

Parsed as_no_list(Parsed parsed, const InputError& why) {
  parsed.why_no_list = why;
  for (const Entry& entry : parsed.entries) {
    const Item& item = entry.item;
    if (item.form == Form::ssh_key && ssh::ends_in_unknown_option(text_of(item.leads[0]))) {
      throw at_place(item, {Error::Code::ambiguous, "the key has an option that SSH does not know",
                            "it may have been meant to limit the key, so correct it or remove it"});
    }
  }
  return parsed;
}

// Where the grammar ends on stray base64, the file is a list with a damaged entry. Where it ends on
// other text, the file may be a mail or a configuration, whose base64 is its own affair.
Parsed read_lines(Text text, bool takes_signers) {
  Parsed parsed = sort_out(items_of(text));
  ListReader reader{text, parsed.entries, takes_signers};
  Text rest = text.past(blank_lines);
  while (!rest.empty() && reader.take_entry(rest)) rest = rest.past(blank_lines);
  if (rest.empty()) return {std::move(reader.listed), std::move(parsed.commented)};

  const auto is_scrap = [](const Entry& entry) { return entry.item.kind == Item::Kind::scrap; };
  const bool ends_on_scrap = std::ranges::any_of(reader.found_in(rest.first(1)), is_scrap);
  for (Entry& entry : parsed.entries) {
    if (is_scrap(entry) && ends_on_scrap) entry.item.kind = Item::Kind::damaged;
    if (is_scrap(entry)) entry.skipped = "base64 or hex that is no whole key";
  }
  return as_no_list(std::move(parsed), outside_grammar(line_of(rest, text), takes_signers));
}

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
  if (parsed.entries.empty()) throw ForeignError({Item::Kind::no_key, "an empty JWK set"});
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

// GitLab gives a key's end as a time of RFC 3339. One that cannot be read counts as past.
std::chrono::sys_seconds expiry_of(const Value& object) {
  using std::chrono::sys_seconds;
  const Value* const end = object.member("expires_at");
  if (end == nullptr || end->kind == Value::Kind::null) return sys_seconds::max();
  std::string text(text_of(end->text));
  if (const std::size_t dot = text.find('.'); dot != npos)
    text.erase(dot, text.find_first_not_of("0123456789", dot + 1) - dot);
  std::tm parts{};
  if (strptime(text.c_str(), "%FT%T%z", &parts) == nullptr) return sys_seconds::min();
  const std::chrono::seconds offset(parts.tm_gmtoff);
  return sys_seconds(std::chrono::seconds(timegm(&parts))) - offset;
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
      entry.terms.not_after = std::min(entry.terms.not_after, expiry_of(object));
      parsed.entries.push_back(std::move(entry));
    }
    parsed.hides_key_in_text = parsed.hides_key_in_text || part.hides_key_in_text;
    std::ranges::move(part.commented, std::back_inserter(parsed.commented));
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
  const KeyText comments = take_comment_lines(text);
  std::optional<Parsed> parsed = read_json(text.view());
  if (!parsed) parsed = read_lines(text.view(), takes_signers);
  std::ranges::move(items_of(comments.view()), std::back_inserter(parsed->commented));
  return *std::move(parsed);
}

Parsed read_binary(ByteView file) {
  Parsed parsed = sort_out(items_of(file));
  return parsed.entries.size() == 1 && parsed.entries[0].item.line == 0
             ? parsed
             : as_no_list(parsed, outside_grammar("binary data"));
}

// Some editors begin a line at a carriage return, and so show what follows it as no comment.
void require_plainly_commented(const Item& item) {
  if (item.leads.empty() || !item.shows_key()) return;
  const KeyText lead(item.leads[0]);
  const std::string_view shape = lead.view().shape;
  const std::size_t last = shape.find_last_of("#\r\n");
  if (last == npos || last == 0 || shape[last] == '#') return;
  throw at_place(item, {Error::Code::ambiguous, "a carriage return stands between a # and this key",
                        "the file mixes two kinds of line end; save it with one"});
}

}  // namespace

Parsed parse_key_file(ByteView file, bool takes_signers) {
  require_key_file_size(file);
  Parsed parsed = is_all_text(file) ? read_text(file, takes_signers) : read_binary(file);
  std::ranges::for_each(parsed.commented, require_plainly_commented);
  return parsed;
}

bool may_be_crossed_out(const Entry& entry) {
  const Item& item = entry.item;
  if (item.form == Form::marred) return true;
  const bool is_line = item.form == Form::ssh_key || item.form == Form::age_key;
  if (!(is_line || item.is_private) || item.leads.empty()) return false;
  const KeyText lead(item.leads[0]);
  const Text words = lead.view().past(blank_lines).short_of(blanks);
  return !words.empty() && !ssh::are_options_of_sshd(words.chars);
}

}  // namespace totient::crypto
