// The keys that are written as named fields: a JWK, PuTTY's file, and .NET's XML.
#include <algorithm>
#include <array>
#include <memory>

#include "encoding/append.hpp"
#include "encoding/pem.hpp"
#include "keys/jwk/jwk.hpp"
#include "keys/scanner/forms.hpp"
#include "keys/ssh/putty.hpp"
#include "keys/xml/xml.hpp"

namespace totient::crypto {

Item item_of_jwk(json::Value object) {
  const auto kept = std::make_shared<const json::Value>(std::move(object));
  return {.kind = Item::Kind::key,
          .thing = "a JSON Web Key",
          .decode = [kept](Reading& reading) { return jwk::decode(*kept, reading.settings()); },
          .name = jwk::kid_of(*kept),
          .is_private = kept->member("d") != nullptr};
}

namespace forms {
namespace {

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

bool is_putty_line(Text line) {
  const Text after = line.from(line.word().size());
  return !line.word().empty() &&
         (after.shape.starts_with(':') ||
          (!after.past("=").has_words() && pem::find(line.chars, {"-"}) == npos));
}

// XML as an attribute holds it, or with the prefix of an XML signature.
Match disguised_xml(const Spot& spot) {
  constexpr std::size_t longest = 16384;
  constexpr auto disguises = std::to_array<std::pair<std::string_view, std::string_view>>(
      {{"&lt;", "<"}, {"&gt;", ">"}, {"<ds:", "<"}, {"</ds:", "</"}});
  const bool is_escaped = spot.rest.starts_with("&lt;RSAKeyValue&gt;");
  if (!is_escaped && !spot.rest.starts_with("<ds:RSAKeyValue")) return std::nullopt;
  const std::string_view name = is_escaped ? "RSAKeyValue&gt;" : "RSAKeyValue";
  const std::size_t end = pem::find(spot.rest.first(longest).from(name.size()).chars, {name});
  if (end == npos) return std::nullopt;

  const Text whole = spot.rest.first(end + 2 * name.size());
  SecretBytes plain;
  for (Text rest = whole; !rest.empty();) {
    const auto* found = std::ranges::find_if(
        disguises, [&](const auto& each) { return rest.starts_with(each.first); });
    append(plain, {bytes_of(found == disguises.end() ? rest.first(1).chars : found->second)});
    rest = rest.from(found == disguises.end() ? 1 : found->first.size());
  }
  return Found{whole.size(), unwrap(plain, spot)};
}

}  // namespace

// Only an object that is a key is parsed. Any other JSON is text, in which the scan goes on.
Match web_key(const Spot& spot) {
  const std::string_view shape = spot.rest.shape;
  if (!spot.rest.from(1).past(Text::filler.substr(0, 4)).shape.starts_with('"'))
    return std::nullopt;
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
    std::string_view text = spot.rest.chars.substr(0, std::min(size, max_key_file_size));
    return Found{size, {item_of_jwk(json::take_value(text))}};
  } catch (const InputError& error) {
    const bool is_prose =
        depth == 0 && shape.substr(0, size).find(std::string(20, Text::digit)) == npos;
    return Found{depth == 0 ? size : 1, is_prose ? Items() : Items{Item::damaged(error)}};
  }
}

Match stray_modulus(const Spot& spot) {
  if (!is_modulus_member(spot.rest)) return std::nullopt;
  const Text number = spot.rest.from(3).past(" :\"'").word();
  return Found{spot.rest.before(number).size() + number.size(),
               {Item::damaged({Error::Code::damaged, "this is part of a JWK that is not whole JSON",
                               "save the key by itself as JSON, with nothing before its lines"})}};
}

// Lines of "Name: value" and of base64, up to the MAC.
Match putty_key(const Spot& spot) {
  constexpr std::string_view start = ssh::putty_start;
  if (spot.rest.word().size() != start.size() + 1 || !spot.rest.starts_with(start) ||
      !spot.rest.from(start.size() + 1).shape.starts_with(':'))
    return std::nullopt;
  const bool is_mention = spot.line_before.shape.rfind(Text::digit) != npos &&
                          pem::find(spot.rest.first(80).chars, {"Encryption:"}) == npos;
  if (is_mention) return std::nullopt;
  Text line = spot.rest.line();
  while (!line.starts_with("Private-MAC:")) {
    const Text next = spot.rest.from(spot.rest.before(line).size() + line.size()).past(" \t\r\n>");
    if (!is_putty_line(next.line()) || next.starts_with(start)) break;
    line = next.line();
  }
  const Text whole = spot.rest.first(spot.rest.before(line).size() + line.size());
  return Found{whole.size(),
               {{.kind = Item::Kind::key,
                 .thing = "a PuTTY key",
                 .decode =
                     [text = copy_of(whole)](Reading& reading) {
                       return ssh::PuttyFile(KeyText(text).view()).key(reading);
                     },
                 .is_private = true}}};
}

// The second name is that of a serialised RSAParameters.
Match xml_key(const Spot& spot) {
  if (Match found = disguised_xml(spot)) return found;
  for (const std::string_view name : {"RSAKeyValue", "RSAParameters"}) {
    if (spot.rest.shape[0] != '<' || !spot.rest.from(1).starts_with(name)) continue;
    const Text inside = spot.rest.from(spot.rest.first(200).shape.find('>')).past("> \t\r\n");
    if (!xml::starts_with_number(inside)) break;
    const std::size_t start = spot.rest.before(inside).size();
    const std::size_t next = pem::find(inside.chars, {name});
    if (next == npos || !inside.from(next - 2).starts_with("</"))
      return Found{start, {Item::damaged({Error::Code::damaged, "the .NET XML key is cut short"})}};
    const Text elements = inside.first(next - 2);
    return Found{start + next + name.size(),
                 {{.kind = Item::Kind::key,
                   .thing = "an RSA key",
                   .decode =
                       [text = copy_of(elements)](Reading& reading) {
                         return xml::decode(KeyText(text).view(), reading.settings());
                       },
                   .is_private = xml::has_private_numbers(elements)}}};
  }
  return std::nullopt;
}

}  // namespace forms
}  // namespace totient::crypto
