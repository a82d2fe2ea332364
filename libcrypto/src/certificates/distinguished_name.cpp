#include <algorithm>
#include <array>
#include <cctype>

#include "certificates/name_text.hpp"
#include "certificates/names.hpp"
#include "encoding/append.hpp"
#include "encoding/unicode.hpp"
#include "totient/crypto/hex.hpp"
#include "totient/crypto/text.hpp"
#include "totient/error.hpp"

namespace totient::crypto::x509 {
namespace {

struct Attribute {
  std::string_view name;
  std::string_view id;
  der::Tag type;
  std::size_t most_characters;
};

constexpr std::string_view common_name_id = "2.5.4.3";
constexpr std::string_view country_id = "2.5.4.6";
constexpr std::string_view mail_address_id = "1.2.840.113549.1.9.1";

// The bounds are those of RFC 5280 A.1. Of two names for one attribute, the first is printed.
constexpr auto attributes = std::to_array<Attribute>({
    {"CN", common_name_id, der::Tag::utf8_string, 64},
    {"O", "2.5.4.10", der::Tag::utf8_string, 64},
    {"OU", "2.5.4.11", der::Tag::utf8_string, 64},
    {"C", country_id, der::Tag::printable_string, 2},
    {"ST", "2.5.4.8", der::Tag::utf8_string, 128},
    {"S", "2.5.4.8", der::Tag::utf8_string, 128},
    {"L", "2.5.4.7", der::Tag::utf8_string, 128},
    {"street", "2.5.4.9", der::Tag::utf8_string, 128},
    {"postalCode", "2.5.4.17", der::Tag::utf8_string, 40},
    {"emailAddress", mail_address_id, der::Tag::ia5_string, 255},
    {"E", mail_address_id, der::Tag::ia5_string, 255},
    {"email", mail_address_id, der::Tag::ia5_string, 255},
    {"serialNumber", "2.5.4.5", der::Tag::printable_string, 64},
    {"title", "2.5.4.12", der::Tag::utf8_string, 64},
    {"T", "2.5.4.12", der::Tag::utf8_string, 64},
    {"GN", "2.5.4.42", der::Tag::utf8_string, 32768},
    {"givenName", "2.5.4.42", der::Tag::utf8_string, 32768},
    {"SN", "2.5.4.4", der::Tag::utf8_string, 32768},
    {"surname", "2.5.4.4", der::Tag::utf8_string, 32768},
    {"DC", "0.9.2342.19200300.100.1.25", der::Tag::ia5_string, 63},
    {"UID", "0.9.2342.19200300.100.1.1", der::Tag::utf8_string, 256},
    {"organizationIdentifier", "2.5.4.97", der::Tag::utf8_string, 64},
});

bool is_object_id(std::string_view text) try {
  return text.size() > 2 && text.find_first_not_of("0123456789.") == std::string_view::npos &&
         der::Reader(der::object_id(text)).object_id() == text;
} catch (const InputError&) {
  return false;
}

// By its name or its identifier. The result refers to `type` if the table lacks it.
std::optional<Attribute> find_attribute(std::string_view type) {
  const auto* found = std::ranges::find_if(attributes, [&](const Attribute& each) {
    return each.id == type || lower_case(each.name) == lower_case(type);
  });
  if (found != attributes.end()) return *found;
  if (is_object_id(type)) return Attribute{type, type, der::Tag::utf8_string, 32768};
  return std::nullopt;
}

bool is_allowed(char32_t c, der::Tag type) {
  if (c < ' ' || c == 0x7f) return false;
  if (c > 0x7f) return type == der::Tag::utf8_string;
  return type != der::Tag::printable_string || std::isalnum(static_cast<int>(c)) != 0 ||
         std::string_view(" '()+,-./:=?").find(static_cast<char>(c)) != std::string_view::npos;
}

void check_value(const Attribute& attribute, std::string_view value) {
  const std::string subject = "the subject's " + std::string(attribute.name);
  const std::optional<CodePoints> characters = decode_utf8(bytes_of(value));
  if (value.empty()) throw InputError(Error::Code::invalid_value, subject + " is empty");
  if (!characters)
    throw InputError(Error::Code::invalid_value, subject + " is not UTF-8",
                     "a backslash and two hex digits make a byte; write \\\\ for a backslash");
  if (attribute.name == "C" && (value.size() != 2 || !std::ranges::all_of(value, [](char c) {
                                  return c >= 'A' && c <= 'Z';
                                }))) {
    throw InputError(Error::Code::invalid_value,
                     subject + " is not a country's two capital letters, such as DE");
  }
  if (characters->size() > attribute.most_characters) {
    throw InputError(
        Error::Code::past_limit,
        subject + " is past the limit of " + std::to_string(attribute.most_characters) +
            " characters",
        attribute.name == "CN" ? "a longer host name can still be an alternative name" : "");
  }
  if (!std::ranges::all_of(*characters, [&](char32_t c) { return is_allowed(c, attribute.type); }))
    throw InputError(Error::Code::invalid_value,
                     subject + " has a character that is not allowed there");
}

// RFC 4514 2.4. A PrintableString may stand where UTF-8 is usual, and keeps its type.
std::string decoded_value(Attribute& attribute, std::string_view encoded) try {
  der::Reader fields(bytes_of(encoded));
  if (attribute.type == der::Tag::utf8_string && fields.next_is(der::Tag::printable_string))
    attribute.type = der::Tag::printable_string;
  std::string value(text_of(fields.read(attribute.type)));
  fields.expect_end();
  return value;
} catch (const InputError&) {
  throw InputError(Error::Code::invalid_value,
                   "the subject's " + std::string(attribute.name) +
                       " starts with #, but is not its kind of string in DER and hex",
                   "write \\# for one that is part of a value");
}

// Returns the part's AttributeTypeAndValue, and notes in `name` what alternative names need.
SecretBytes encode_part(const NamePart& part, DistinguishedName& name) {
  std::optional<Attribute> attribute = find_attribute(part.type);
  if (!attribute) {
    throw InputError(Error::Code::invalid_value, "a subject has no part named \"" + part.type + '"',
                     "the usual ones are CN, O, OU, C, ST, L and emailAddress");
  }
  const std::string value = part.is_encoded ? decoded_value(*attribute, part.value) : part.value;
  check_value(*attribute, value);
  if (attribute->id == common_name_id) name.common_name = value;
  if (attribute->id == mail_address_id) name.mail_addresses.push_back(value);
  return der::sequence(
      {der::object_id(attribute->id), der::element(attribute->type, {bytes_of(value)})});
}

std::string value_text(der::Reader& fields) {
  using enum der::Tag;
  for (const auto& [tag, unit_size] :
       {std::pair{teletex_string, 1U}, {bmp_string, 2U}, {universal_string, 4U}}) {
    if (fields.next_is(tag)) return escaped_value(to_utf8(fields.read(tag), unit_size));
  }
  for (const der::Tag tag : {utf8_string, printable_string, ia5_string}) {
    if (fields.next_is(tag)) return escaped_value(text_of(fields.read(tag)));
  }
  return '#' + std::string(text_of(to_hex(fields.any_element())));
}

std::string describe_part(der::Reader fields) {
  const std::string id = fields.object_id();
  const auto* known = std::ranges::find(attributes, id, &Attribute::id);
  return (known == attributes.end() ? id : std::string(known->name)) + '=' + value_text(fields);
}

}  // namespace

DistinguishedName DistinguishedName::parse(std::string_view text) {
  const auto is_type = [](std::string_view type) { return find_attribute(type).has_value(); };
  DistinguishedName name;
  for (const RelativeName& parts : split_name(text, is_type)) {
    std::vector<SecretBytes> members;
    for (const NamePart& part : parts) members.push_back(encode_part(part, name));
    std::ranges::sort(members, {}, [](const SecretBytes& member) {
      return text_of(member);
    });  // as DER sorts a set
    SecretBytes set;
    for (const SecretBytes& member : members) append(set, {member});
    append(name.parts, {der::element(der::Tag::set, {set})});
  }
  return name;
}

std::string describe_name(der::Reader parts) {
  std::vector<std::string> pieces;  // each with the separator that follows it
  while (!parts.at_end()) {
    char separator = ',';
    for (der::Reader set = parts.enter(der::Tag::set); !set.at_end(); separator = '+')
      pieces.push_back(describe_part(set.sequence()) + separator);
  }
  // A name that starts with C= would be read back in the other order, and one with its OID is not.
  if (pieces.size() > 1 && pieces.back().starts_with("C=")) pieces.back().replace(0, 1, country_id);
  std::string text;
  for (; !pieces.empty(); pieces.pop_back()) text += pieces.back();
  if (!text.empty()) text.pop_back();
  return text;
}

}  // namespace totient::crypto::x509
