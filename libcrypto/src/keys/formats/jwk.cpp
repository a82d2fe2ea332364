#include <algorithm>
#include <map>
#include <set>

#include "encoding/base64.hpp"
#include "encoding/pem.hpp"
#include "encoding/unicode.hpp"
#include "keys/asn1/containers.hpp"
#include "keys/base/foreign.hpp"
#include "keys/formats/formats.hpp"
#include "symmetric/hashes.hpp"
#include "totient/crypto/hex.hpp"

namespace totient::crypto {
namespace {

using big::Secret;
using json::Value;

// In the order of `rsa::Numbers`. The first three of each must be there.
constexpr auto member_names =
    std::to_array<std::string_view>({"n", "e", "d", "p", "q", "dp", "dq", "qi"});
constexpr auto other_prime_names = std::to_array<std::string_view>({"r", "d", "t"});
using Names = std::span<const std::string_view>;

InputError flaw_in_jwk(const std::string& flaw) {
  return {Error::Code::damaged, "the JSON Web Key" + flaw};
}

// Padding, the other alphabet and line breaks do no harm.
void take_numbers(const Value& object, Names names, rsa::Numbers& numbers) {
  object.require_distinct_names();
  for (std::size_t i = 0; i < names.size(); ++i) {
    const std::string name = '"' + std::string(names[i]) + '"';
    const Value* member = object.member(names[i]);
    if (member == nullptr && i < 3) throw flaw_in_jwk(" lacks " + name);
    const std::string_view digits = member == nullptr ? "AA" : text_of(member->text);
    const std::optional<SecretBytes> bytes = pem::decode_either_alphabet(digits);
    if (!bytes || bytes->empty() || pem::find(digits, {"\\"}) != npos)
      throw flaw_in_jwk("'s " + name + " is not a number in base64url");
    numbers.push_back(Secret::from_bytes(*bytes));
  }
}

std::string public_text(const Value& string) {
  if (string.kind != Value::Kind::string && string.kind != Value::Kind::null)
    throw flaw_in_jwk("'s \"" + string.name + "\" is no string");
  big::declassify(string.text.data(), string.text.size());
  return std::string(text_of(string.text));
}

// Empty if it is left out.
std::string public_text(const Value& object, std::string_view name) {
  const Value* member = object.member(name);
  return member == nullptr ? "" : public_text(*member);
}

std::optional<std::vector<std::string>> operations_of(const Value& object) {
  const Value* member = object.member("key_ops");
  if (member == nullptr || member->kind == Value::Kind::null) return std::nullopt;
  std::vector<std::string> names(member->children.size());
  std::ranges::transform(member->children, names.begin(),
                         [](const Value& each) { return public_text(each); });
  return names;
}

// Of as many numbers as have names. It reveals each one's length in bytes.
SecretBytes members_vartime(Names names, std::span<const Secret> numbers) {
  SecretBytes text;
  for (std::size_t i = 0; i < std::min(names.size(), numbers.size()); ++i) {
    const Secret& value = numbers[i];
    const SecretBytes bytes = value.to_bytes(big::bytes_for(value.trimmed_vartime().width()));
    append(text, {bytes_of(i == 0 ? "\"" : ",\""), bytes_of(names[i]), bytes_of("\":\""),
                  base64::encode_url(bytes), bytes_of("\"")});
  }
  return text;
}

std::string quoted(const std::string& name, const std::string& value) {
  if (!decode_utf8(bytes_of(value)))
    throw InputError(Error::Code::invalid_value, "the key's \"" + name + "\" is not UTF-8");
  std::string text = "\"";
  for (const std::uint8_t& c : bytes_of(value)) {
    if (c == '"' || c == '\\') text += '\\';
    text += c < ' ' ? "\\u00" + std::string(text_of(to_hex({&c, 1})))
                    : std::string(1, static_cast<char>(c));
  }
  return text + '"';
}

// With a comma after it.
std::string text_member(const std::string& name, const std::string& value) {
  return '"' + name + "\":" + quoted(name, value) + ',';
}

// A public half does the counterpart of what its private key does.
std::string operations_member(const std::vector<std::string>& operations, bool is_private) {
  const std::map<std::string, std::string> counterparts{
      {"sign", "verify"}, {"decrypt", "encrypt"}, {"unwrapKey", "wrapKey"}};
  std::set<std::string> names;
  for (const std::string& name : operations)
    names.insert(!is_private && counterparts.contains(name) ? counterparts.at(name) : name);
  std::string list;
  for (const std::string& name : names)
    list.append(list.empty() ? "" : ",").append(quoted("key_ops", name));
  return R"("key_ops":[)" + list + "],";
}

// RFC 7638.
std::string thumbprint_of(const Key& key) {
  const rsa::Numbers numbers = rsa::numbers_of(key.public_half());
  const SecretBytes n = members_vartime(Names(member_names).first(1), numbers);
  const SecretBytes e = members_vartime(Names(member_names).subspan(1), std::span(numbers).last(1));
  return std::string(text_of(base64::encode_url(
      digest(Hash::sha256, {bytes_of("{"), e, bytes_of(R"(,"kty":"RSA",)"), n, bytes_of("}")}))));
}

std::optional<std::string> kid_of(const Value& object) {
  const Value* member = object.member("kid");
  if (member == nullptr || member->kind != Value::Kind::string) return std::nullopt;
  return public_text(object, "kid");
}

Key decode_jwk(const Value& object, const Settings& settings) {
  const std::string type = public_text(object, "kty");
  object.require_distinct_names();
  if (type.empty()) throw flaw_in_jwk(R"( lacks "kty")");
  if (type.find("RSA") == npos && type.find("rsa") == npos)
    refuse_key_of_type(type == "OKP" ? public_text(object, "crv") : type);
  if (type != "RSA") throw flaw_in_jwk(R"('s "kty" must be exactly "RSA")");
  const KeyDetails details{.comment = kid_of(object).value_or(""),
                           .kid = kid_of(object),
                           .use = public_text(object, "use"),
                           .alg = public_text(object, "alg"),
                           .key_ops = operations_of(object)};
  const bool is_private = object.member("d") != nullptr || object.member("p") != nullptr;
  rsa::Numbers numbers;
  take_numbers(object, Names(member_names).first(is_private ? 8 : 2), numbers);
  if (const Value* others = object.member("oth"); is_private && others != nullptr) {
    for (const Value& other : others->children) take_numbers(other, other_prime_names, numbers);
  }
  return rsa::key_of(numbers, settings).with_details(details);
}

// A member "n" with a long number, in either kind of quotes.
bool is_modulus_member(Text text) {
  return text.shape.size() > 2 && text.shape[2] == text.shape[0] && text.from(1).starts_with("n") &&
         text.from(3).past(" :\"'").word().size() > 64;
}

// The name of a member that only a JWK has.
bool names_key_member(Text text) {
  return (text.shape.starts_with(R"("AAA")") && text.starts_with(R"("kty")")) ||
         is_modulus_member(text);
}

// A comment puts the same mark before each line. Unless every line has it, it is no margin.
SecretBytes without_marks(Text text, Text mark) {
  SecretBytes plain = text.line().copy();
  for (Text rest = text.after(text.line()); !rest.empty(); rest = rest.after(rest.line())) {
    rest = rest.from(1).past(" \t");
    if (!rest.starts_with(mark.chars)) return text.copy();
    append(plain, {bytes_of("\n"), bytes_of(rest.line().from(mark.size()).chars)});
  }
  return plain;
}

}  // namespace

Item item_of_jwk(Value object) {
  const auto kept = std::make_shared<const Value>(std::move(object));
  return {.kind = Item::Kind::key,
          .thing = "a JSON Web Key",
          .decode = [kept](Reading& reading) { return decode_jwk(*kept, reading.settings); },
          .is_private = kept->member("d") != nullptr,
          .name = kid_of(*kept)};
}

// Only an object that is a key is parsed. Any other JSON is text, in which the scan goes on.
Match find_jwk(const Spot& spot) {
  constexpr std::string_view white = " \t\r\n";
  const Text line_start = spot.line_before.first(80).past(white);
  const Text mark = line_start.first(line_start.shape.find_first_of(white));
  const Text inside = spot.rest.from(1).past(white);
  const Text unmarked = inside.from(inside.starts_with(mark.chars) ? mark.size() : 0).past(white);
  if (!inside.shape.starts_with('"') && !unmarked.shape.starts_with('"')) return std::nullopt;

  const std::string_view shape = spot.rest.shape;
  bool is_key = false;
  int depth = 1;
  std::size_t size = 1;
  while (size < shape.size() && depth > 0 && depth <= json::max_nesting && shape[size] != '\\') {
    const char c = shape[size];
    is_key = is_key || (depth == 1 && c == '"' && names_key_member(spot.rest.from(size)));
    if (c == '{' || c == '}') depth += c == '{' ? 1 : -1;
    size += c == '"' ? json::string_size(shape.substr(size)) : 1;
  }
  if (!is_key) return std::nullopt;
  try {
    const SecretBytes object =
        without_marks(spot.rest.first(std::min(size, max_key_file_size)), mark);
    std::string_view text = text_of(object);
    return Found{size, {item_of_jwk(json::take_value(text))}};
  } catch (const InputError& error) {
    const bool is_prose =
        depth == 0 && shape.substr(0, size).find(std::string(20, Text::digit)) == npos;
    return Found{depth == 0 ? size : 1, is_prose ? Items() : Items{Item::damaged(error)}};
  }
}

Match find_stray_modulus(const Spot& spot) {
  if (!is_modulus_member(spot.rest)) return std::nullopt;
  const Text number = spot.rest.from(3).past(" :\"'").word();
  return Found{spot.rest.before(number).size() + number.size(),
               {Item::damaged({Error::Code::damaged, "this is part of a JWK that is not whole JSON",
                               "save the key by itself as JSON, with nothing before its lines"})}};
}

SecretBytes encode_jwk(const Key& key) {
  const rsa::Numbers numbers = rsa::numbers_of(key);
  const KeyDetails& details = key.details();
  std::string start = R"({"kty":"RSA",)";
  if (details.kid) start += text_member("kid", *details.kid);
  if (!details.use.empty()) start += text_member("use", details.use);
  if (!details.alg.empty()) start += text_member("alg", details.alg);
  if (details.key_ops) start += operations_member(*details.key_ops, key.is_private());
  SecretBytes text;
  append(text, {bytes_of(start), members_vartime(member_names, numbers)});
  for (std::size_t i = 8; i < numbers.size(); i += 3) {
    append(text, {bytes_of(i == 8 ? R"(,"oth":[{)" : "},{"),
                  members_vartime(other_prime_names, std::span(numbers).subspan(i))});
  }
  append(text, {bytes_of(numbers.size() > 8 ? "}]}" : "}")});
  return text;
}

Bytes encode_jwk_set(std::span<const Key> keys) {
  std::map<std::string, const Key*> keys_by_kid;
  Bytes text;
  append(text, {bytes_of(R"({"keys":[)")});
  for (const Key& key : keys) {
    KeyDetails details = key.details();
    if (!details.kid) details.kid = thumbprint_of(key);
    const auto [first, is_new] = keys_by_kid.try_emplace(*details.kid, &key);
    if (!first->second->matches(key)) {
      throw InputError(Error::Code::ambiguous,
                       "two different keys have the kid \"" + *details.kid + '"',
                       "a reader of the set could not tell them apart");
    }
    if (!is_new) continue;
    append(text, {bytes_of(keys_by_kid.size() == 1 ? "\n" : ",\n"),
                  encode_jwk(key.public_half().with_details(details))});
  }
  append(text, {bytes_of("\n]}\n")});
  return text;
}

}  // namespace totient::crypto
