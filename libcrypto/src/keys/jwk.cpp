#include "keys/jwk.hpp"

#include <utility>

#include "append.hpp"
#include "base64.hpp"
#include "keys/foreign.hpp"
#include "keys/pem.hpp"
#include "keys/schemes.hpp"

namespace totient::crypto::jwk {
namespace {

using big::Mask;
using big::Secret;
using json::Value;

constexpr std::size_t npos = std::string_view::npos;

// Between the two alphabets of base64, in constant time.
SecretBytes translated(ByteView text, std::string_view from, std::string_view to) {
  SecretBytes result(text.begin(), text.end());
  for (std::uint8_t& c : result) {
    for (std::size_t i = 0; i < from.size(); ++i) {
      c = static_cast<std::uint8_t>(Mask::equal(c, bytes_of(from)[i]).select(bytes_of(to)[i], c));
    }
  }
  return result;
}

// Zero if it is left out.
Secret optional_number(const Value& object, const std::string& name) {
  const Value* member = object.member(name);
  if (member == nullptr) return {};
  const auto bytes = pem::decode_body(text_of(translated(bytes_of(member->text), "-_", "+/")));
  if (!bytes || bytes->empty())
    throw InputError("the JSON Web Key's \"" + name + "\" is not a number in base64url");
  return Secret::from_bytes(*bytes);
}

Secret number(const Value& object, const std::string& name) {
  if (object.member(name) == nullptr) throw InputError("the JSON Web Key lacks \"" + name + '"');
  return optional_number(object, name);
}

void collect(Value value, std::vector<Value>& keys) {
  if (value.member("kty") != nullptr) return keys.push_back(std::move(value));
  for (Value& child : value.children) collect(std::move(child), keys);
}

void unescape(SecretBytes& text) {
  SecretBytes plain;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool is_escape = i + 1 < text.size() && pem::is_one_of(text[i], "\\");
    if (is_escape) ++i;
    plain.push_back(is_escape && pem::is_one_of(text[i], "nrt") ? ' ' : text[i]);
  }
  text = std::move(plain);
}

// Reveals each number's length in bytes.
SecretBytes members_vartime(std::initializer_list<std::pair<std::string_view, Secret>> numbers) {
  SecretBytes text;
  for (const auto& [name, value] : numbers) {
    const SecretBytes bytes = value.to_bytes(big::bytes_for(value.trimmed_vartime().width()));
    append(text, {bytes_of(text.empty() ? "\"" : ",\""), bytes_of(name), bytes_of("\":\""),
                  translated(base64::encode(bytes, base64::Padding::omitted), "+/", "-_"),
                  bytes_of("\"")});
  }
  return text;
}

}  // namespace

Found find_keys(SecretBytes& text) {
  if (const std::size_t at = pem::find(text_of(text), {R"(\"kty\")"}); at != npos) {
    // The string that holds the key begins at the last quote that is not escaped.
    const std::size_t start = text_of(text).substr(0, at).rfind("\"{");
    if (start != npos) text.erase(text.begin(), text.begin() + static_cast<std::ptrdiff_t>(start));
    unescape(text);
  }
  Found found;
  std::string_view rest = text_of(text);
  for (std::size_t next = 0; (next = pem::find(rest, {"\"kty\""})) != npos;) {
    const char* const member = rest.data() + next;
    while (rest.data() <= member) {
      const std::size_t start = pem::find({rest.data(), member}, {"{"});
      if (start == npos) return found;
      rest.remove_prefix(start);
      const char* const first = rest.data();
      collect(json::take_value(rest), found.keys);
      found.texts.emplace_back(first, rest.data());
    }
  }
  return found;
}

Key decode(const Value& object, const Settings& settings) {
  const std::string_view type = object.member("kty")->text;
  if (type.find("RSA") == npos && type.find("rsa") == npos)
    refuse_foreign(Foreign::other_algorithm);
  if (type != "RSA") throw InputError(R"(the JSON Web Key's "kty" must be exactly "RSA")");
  const Value* id = object.member("kid");
  const KeyOrigin origin{.comment = std::string(id == nullptr ? "" : id->text)};
  rsa::PublicKey public_key(number(object, "n").to_integer_vartime(),
                            number(object, "e").to_integer_vartime(), settings);
  if (object.member("d") == nullptr && object.member("p") == nullptr)
    return Key(public_key).with_origin(origin);

  rsa::PrivateParts parts{number(object, "d"),           optional_number(object, "p"),
                          optional_number(object, "q"),  optional_number(object, "dp"),
                          optional_number(object, "dq"), optional_number(object, "qi")};
  if (const Value* others = object.member("oth")) {
    for (const Value& other : others->children) {
      parts.others.push_back({number(other, "r"), number(other, "d"), number(other, "t")});
    }
  }
  return Key(rsa::complete(std::move(public_key), std::move(parts))).with_origin(origin);
}

SecretBytes encode(const Key& key) {
  const rsa::PublicKey public_key = key.rsa_public();
  SecretBytes text;
  append(text, {bytes_of(R"({"kty":"RSA",)"),
                members_vartime({{"n", Secret(public_key.n())}, {"e", Secret(public_key.e())}})});
  if (key.is_private()) {
    const auto [d, p, q, dp, dq, q_inverse, others] = key.rsa_private().parts();
    append(text, {bytes_of(","),
                  members_vartime(
                      {{"d", d}, {"p", p}, {"q", q}, {"dp", dp}, {"dq", dq}, {"qi", q_inverse}})});
    std::string_view opening = R"(,"oth":[{)";
    for (const auto& [r, exponent, coefficient] : others) {
      append(text, {bytes_of(std::exchange(opening, "},{")),
                    members_vartime({{"r", r}, {"d", exponent}, {"t", coefficient}})});
    }
    if (!others.empty()) append(text, {bytes_of("}]")});
  }
  append(text, {bytes_of("}\n")});
  return text;
}

}  // namespace totient::crypto::jwk
