#include "keys/age/age_keys.hpp"

#include "encoding/bech32.hpp"
#include "keys/base/foreign.hpp"
#include "schemes/x25519/key.hpp"
#include "schemes/x25519/x25519.hpp"

namespace totient::crypto::age {
namespace {

constexpr std::string_view identity_prefix = "age-secret-key-";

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
  throw ForeignError::other_age_key(name == "pq" || name == "tagpq"
                                        ? "a post-quantum age recipient"
                                        : "a recipient for the plugin age-plugin-" + name);
}

}  // namespace

// The program of a plugin has the same name as its identities, in lower case.
bool starts_as_key(Text word) {
  return word.starts_in_any_case_with("age1") || word.starts_in_any_case_with(identity_prefix) ||
         word.starts_with("AGE-PLUGIN-");
}

Key decode_key(Text word, const big::Engine& engine) {
  if (word.starts_in_any_case_with("age1")) return decode_recipient(word, engine);
  if (word.starts_with("AGE-PLUGIN-"))
    throw ForeignError::other_age_key("an age plugin's identity");
  const Text rest = word.from(identity_prefix.size());
  if (rest.starts_in_any_case_with("pq-"))
    throw ForeignError::other_age_key("a post-quantum age identity");
  return Key(x25519::Key::from_scalar(
      decode_digits(identity_prefix, rest.from(rest.starts_with("1") ? 1 : 0), "identity"),
      engine));
}

SecretBytes encode_recipient(const x25519::Key& key) {
  SecretBytes line = bech32::encode("age", key.point);
  line.push_back('\n');
  return line;
}

}  // namespace totient::crypto::age
