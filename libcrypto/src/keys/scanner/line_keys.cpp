// The keys that take one line: SSH's public keys, and age's own.
#include <algorithm>
#include <array>

#include "encoding/bech32.hpp"
#include "encoding/pem.hpp"
#include "keys/age/age_keys.hpp"
#include "keys/scanner/forms.hpp"
#include "keys/ssh/ssh.hpp"

namespace totient::crypto::forms {
namespace {

// Prose may show how a key begins.
bool is_elided(Text text) {
  const Text after = text.from(text.word().size());
  return text.word().size() < 60 &&
         (after.shape.starts_with("...") || after.shape.starts_with("…"));
}

bool starts_as_type(ByteView name) {
  return std::ranges::any_of(
      std::array<std::string_view, 5>{"ssh-", "ecdsa", "sk-", "rsa-s", "x509v"},
      [&](std::string_view family) { return starts_with(name, family); });
}

// An SSH key's base64 begins with the length and the name of its type.
bool is_blob(Text text) {
  if (text.word().size() < 12 || !text.starts_with("AAAA") || is_elided(text)) return false;
  const std::optional<SecretBytes> start = pem::decode_body(text.chars.substr(0, 12));
  return start && start->size() == 9 && starts_as_type(ByteView(*start).subspan(4));
}

// What follows the name of a type may be a key even if it is no whole one.
bool was_blob(Text text) {
  constexpr std::size_t longer_than_words = 40;
  const std::size_t size = text.word().size();
  const bool is_cut_at_once =
      size < 4 && text.starts_with("A") && !text.first(8).line().from(size).has_words();
  return !is_elided(text) &&
         (is_cut_at_once || text.starts_with("AAAA") || size >= longer_than_words);
}

Item ssh_item(Text type, Text base64, Text comment) {
  return {.kind = Item::Kind::key,
          .thing = "an SSH key",
          .decode =
              [type = std::string(type.chars), digits = std::string(base64.chars),
               details = KeyDetails{.comment = std::string(comment.chars)}](Reading& reading) {
                return ssh::decode_line(type, digits, reading.settings()).with_details(details);
              },
          .form = Item::Form::ssh_key};
}

// The rest of the line, or of the string that the key is in.
Text comment_after(Text after, Text line_before) {
  constexpr std::size_t longest = 4096;
  Text line = after.first(longest).line();
  if (line_before.shape.ends_with('"')) line = line.first(line.shape.find('"'));
  line = line.first(line.shape.find_last_not_of(" \t\r") + 1);
  return line.from(line.shape.starts_with(' ') ? 1 : npos);
}

}  // namespace

Match ssh_key(const Spot& spot) {
  constexpr std::string_view gap = " \t\xc2\xa0";
  constexpr std::size_t longest_type = 64;
  Text type;
  Text key = spot.rest;
  if (key.word().size() >= 7 && starts_as_type(bytes_of(key.chars))) {
    type = key.first(key.first(longest_type).shape.find_first_not_of("A@."));
    key = key.from(std::min(type.size(), longest_type)).past(gap);
    if (spot.rest.before(key).size() <= type.size() || !was_blob(key)) return std::nullopt;
  } else if (!is_blob(key)) {
    return std::nullopt;
  }
  const Text after = key.from(key.word().size()).past("=");
  Item item = ssh_item(type, key.before(after), comment_after(after, spot.line_before));
  if (type.empty()) item.form = Item::Form::other;
  return Found{spot.rest.before(after).size(), {std::move(item)}};
}

// Headers come first, and may have lost their line breaks. One of them may quote another key.
Item ssh_block(Text body) {
  Text key;
  for (Text rest = body; !(rest = rest.from(rest.shape.find(Text::digit))).empty();
       rest = rest.from(rest.word().size())) {
    if (is_blob(rest)) key = rest;
  }
  const Text headers = key.empty() ? key : body.before(key);
  const std::size_t line_start = headers.shape.rfind('\n');
  const Text earlier = headers.first(line_start);
  const bool is_in_header =
      line_start != npos && (headers.from(line_start).has_words() ||
                             earlier.shape.ends_with('\\') || earlier.shape.ends_with("\\\r"));
  if (!key.empty() && !is_in_header) return ssh_item({}, key, {});
  return Item::damaged(
      {Error::Code::damaged, "the SSH key's first bytes are damaged", pem::copy_hint});
}

Match age_key(const Spot& spot) {
  constexpr std::size_t longer_than_names = 24;
  const Text word = spot.rest.word();
  if (word.size() < longer_than_names || is_elided(spot.rest)) return std::nullopt;
  // `cat` joins a line to the last word of a file that has no line end.
  const Text tail = word.from(word.size() - std::min(word.size(), age::recipient_size));
  const bool is_joined = !age::starts_as_key(word) && tail.starts_with("age1") &&
                         bech32::decode("age", tail.from(4).chars);
  if (!is_joined && !age::starts_as_key(word)) return std::nullopt;
  const Text key = is_joined ? tail : word;
  return Found{word.size(),
               {{.kind = Item::Kind::key,
                 .thing = "an age key",
                 .decode =
                     [text = copy_of(key)](Reading& reading) {
                       return age::decode_key(KeyText(text).view(), reading.settings().engine);
                     },
                 .is_private = key.starts_in_any_case_with("age-"),
                 .form = is_joined ? Item::Form::other : Item::Form::age_key}}};
}

}  // namespace totient::crypto::forms
