#include "encoding/append.hpp"
#include "encoding/bech32.hpp"
#include "encoding/pem.hpp"
#include "keys/base/foreign.hpp"
#include "keys/formats/formats.hpp"
#include "schemes/x25519/key.hpp"
#include "schemes/x25519/x25519.hpp"

namespace totient::crypto {
namespace {

constexpr std::string_view identity_prefix = "age-secret-key-";
constexpr std::size_t recipient_size = 62;

[[noreturn]] void refuse_age_key(const std::string& thing) {
  throw ForeignError({Item::Kind::other_key, thing,
                      "use it with age itself; totient takes X25519, ssh-ed25519 and RSA keys"});
}

SecretBytes decode_digits(std::string_view prefix, Text digits, const std::string& name) {
  constexpr std::size_t whole = 58;
  std::optional<SecretBytes> bytes = bech32::decode(prefix, digits.chars);
  if (bytes && bytes->size() == x25519::size) return *std::move(bytes);
  const char* flaw = "a character is wrong, as its checksum shows";
  if (digits.size() != whole) flaw = digits.size() < whole ? "it is cut short" : "it is too long";
  throw InputError(Error::Code::damaged, "the age " + name + " is damaged: " + flaw,
                   "copy it again, whole and on one line");
}

// No digit of Bech32 is a '1', so a second one ends a longer prefix. But one who types may also put
// it for an 'l', and a key of the usual length must then be called damaged.
Key decode_recipient(Text word, const big::Engine& engine) {
  constexpr std::size_t longest_name = 24;
  const Text digits = word.from(4);
  const std::size_t name_size = digits.chars.substr(0, longest_name).find('1');
  if (name_size == npos || name_size == 0 || word.size() == recipient_size)
    return Key(x25519::Key::from_point(decode_digits("age", digits, "recipient"), engine));
  const std::string name(digits.chars.substr(0, name_size));
  refuse_age_key(name == "pq" || name == "tagpq" ? "a post-quantum age recipient"
                                                 : "a recipient for the plugin age-plugin-" + name);
}

// The program of a plugin has the same name as its identities, in lower case.
bool starts_as_key(Text word) {
  return word.starts_in_any_case_with("age1") || word.starts_in_any_case_with(identity_prefix) ||
         word.starts_with("AGE-PLUGIN-");
}

Key decode_age_key(const SecretBytes& bytes, Reading& reading) {
  const KeyText text(bytes);
  const Text word = text.view();
  const big::Engine& engine = reading.settings.engine;
  if (word.starts_in_any_case_with("age1")) return decode_recipient(word, engine);
  if (word.starts_with("AGE-PLUGIN-")) refuse_age_key("an age plugin's identity");
  const Text rest = word.from(identity_prefix.size());
  if (rest.starts_in_any_case_with("pq-")) refuse_age_key("a post-quantum age identity");
  return Key(x25519::Key::from_scalar(
      decode_digits(identity_prefix, rest.from(rest.starts_with("1") ? 1 : 0), "identity"),
      engine));
}

Item age_item(SecretBytes key, bool is_private, Item::Form form) {
  return {.kind = Item::Kind::key,
          .thing = "an age key",
          .decode = std::bind_front(decode_age_key, std::move(key)),
          .is_private = is_private,
          .form = form};
}

// Its checksum shows a recipient wherever it begins in a word, as after `cat` or between Markdown's
// underscores, and also if a mail program has broken it in two.
Match find_marred_recipient(Text text) {
  const Text word = text.word();
  const Text next = text.after(word).past("=").past(Text::filler).word();
  if (word.size() + next.size() < recipient_size) return std::nullopt;
  SecretBytes both;
  append(both, {bytes_of(word.chars), bytes_of(next.chars)});
  Found all{word.size(), {}};
  for (std::size_t at = 0; at < word.size(); ++at) {
    const std::size_t found = pem::find(text_of(both).substr(at), {"age1", "AGE1"});
    if (found >= word.size() - at) break;
    at += found;
    const std::string_view key = text_of(both).substr(at, recipient_size);
    if (key.size() < recipient_size || !bech32::decode("age", key.substr(4))) continue;
    if (at + key.size() > word.size()) all.size = text.before(next).size() + next.size();
    all.items.push_back(age_item({key.begin(), key.end()}, false, Item::Form::marred));
  }
  return all.items.empty() ? Match() : std::move(all);
}

}  // namespace

// In a sentence, a short word that begins as a key does is a name. On a line of its own it is a key
// that was cut.
Match find_age_key(const Spot& spot) {
  constexpr std::size_t longer_than_names = 24;
  const Text word = spot.rest.word();
  if (word.size() < longer_than_names || !starts_as_key(word)) {
    if (Match marred = find_marred_recipient(spot.rest)) return marred;
    const bool is_cut_key = starts_as_key(word) && !word.starts_with("age1-") &&
                            spot.line_before.past(" \t").empty() &&
                            spot.rest.after(word).past(" \t\r").first(1).past("#\n").empty();
    if (!is_cut_key) return std::nullopt;
  }
  if (is_elided(spot.rest)) return std::nullopt;
  return Found{word.size(),
               {age_item(word.copy(), word.starts_in_any_case_with("age-"), Item::Form::age_key)}};
}

SecretBytes encode_age_recipient(const Key& key) {
  SecretBytes line = bech32::encode("age", key.curve().point);
  line.push_back('\n');
  return line;
}

}  // namespace totient::crypto
