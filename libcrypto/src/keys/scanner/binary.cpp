// The binary forms: DER, what an OpenSSH private key has inside its PEM, and the files of other
// programs that we can only name.
#include <algorithm>

#include "asn1/ber.hpp"
#include "encoding/pem.hpp"
#include "keys/asn1/certificate.hpp"
#include "keys/asn1/containers.hpp"
#include "keys/asn1/protected.hpp"
#include "keys/base/foreign.hpp"
#include "keys/pkcs12/pkcs12.hpp"
#include "keys/scanner/forms.hpp"
#include "keys/ssh/ssh.hpp"
#include "keys/ssh/wire.hpp"

namespace totient::crypto {
namespace {

using big::Mask;
using der::Reader;
using der::Tag;
using Kind = Item::Kind;
using namespace std::string_view_literals;

Item der_item(ByteView bytes);

// Cards and flash fill a record with zeros or ones, a cipher with a count, and an editor adds a
// line end.
std::size_t padding_size(ByteView rest) {
  constexpr std::size_t largest_block = 32;
  if (rest.size() <= largest_block &&
      big::equal(rest, Bytes(rest.size(), static_cast<std::uint8_t>(rest.size()))).reveal()) {
    return rest.size();
  }
  std::size_t size = 0;
  while (size < rest.size() && pem::is_one_of(rest[size], "\0\x80\xff \t\r\n\x1a"sv)) ++size;
  return size;
}

Item bag_item(const pkcs12::Bag& bag) {
  const bool is_key = bag.type == pkcs12::key_bag;
  const ByteView contents = is_key ? bag.value : bag.certificate();
  if (const ByteView list = bag.revocation_list(); !list.empty()) {
    Item item = foreign_item(foreign::revocation_list);
    item.revokes = der_item(list).revokes;
    return item;
  }
  if (contents.empty()) return foreign_item({Kind::no_key, "a secret or an entry of another kind"});
  Item item = der_item(contents);
  if (is_key ? item.kind != Kind::key || !item.is_private : item.kind != Kind::certificate)
    der::fail_encoding("PKCS#12 file", "an entry is not what it says");
  if (!bag.name().empty()) item.name = bag.name();
  if (!is_key) return item;
  KeyDetails details = bag.details;
  details.comment = bag.name();
  item.decode = [decode = item.decode, details](Reading& reading) {
    return decode(reading).with_details(details);
  };
  return item;
}

Items bags_in(const SecretBytes& file, Reading& reading) {
  Items items;
  for (const pkcs12::Bag& bag : pkcs12::read_bags(file, reading)) items.push_back(bag_item(bag));
  if (items.empty()) items.push_back(foreign_item({Kind::no_key, "an empty PKCS#12 file"}));
  return items;
}

// SignedData (RFC 5652 5.1), as in a .p7b file.
Items signed_data_in(const SecretBytes& cms, Reading& /*reading*/) {
  const SecretBytes der = ber::to_der(cms);
  Reader info = Reader(der, "file").sequence();
  info.object_id();
  Reader fields = info.enter(der::field(0)).sequence();
  for (int i = 0; i < 3; ++i) fields.skip_any();  // the version, the hashes and the content
  Items items;
  if (!fields.next_is(der::field(0))) return items;
  for (Reader list = fields.enter(der::field(0)); !list.at_end();)
    items.push_back(der_item(list.any_element()));
  std::erase_if(items, [](const Item& item) { return item.unpack != nullptr; });
  return items;
}

// RFC 2986 4.1. Its signature is not checked.
Key decode_request(ByteView der, const Settings& settings) {
  Reader fields = Reader(der, "request").last_sequence().sequence();
  fields.integer();   // the version
  fields.sequence();  // the subject
  return decode_spki(fields.whole_element(Tag::sequence), settings)
      .with_details({.request = {der.begin(), der.end()}});
}

Key decode_certificate(ByteView der, const Settings& settings) {
  return Certificate(der).key(settings);
}

// This serves for parameters that are labelled as a key, too.
Key decode_two_numbers(ByteView der, const Settings& settings) {
  if (starts_with_prime(der, settings.engine)) throw ForeignError(foreign::dh_parameters);
  return rsa::decode_pkcs1(der, Half::open, settings);
}

Item decoded_by(Key (*decode)(ByteView, const Settings&), const SecretBytes& der, Item item) {
  item.decode = [decode, der](Reading& reading) { return decode(der, reading.settings); };
  return item;
}

// A public key has an AlgorithmIdentifier, so only a private one is foreign by its first fields.
Item foreign_key(std::string_view type) {
  Item item = foreign_item(foreign::other_key(key_of_type(type)));
  item.is_private = true;
  return item;
}

// The next four tell what a sequence is by its first fields, even if the rest is missing.

// A certificate, a request for one and a revocation list begin alike. Only a certificate has a
// version in brackets, or else a period of validity as its fourth field. A request has a name as
// its second, where the others have an algorithm.
Item signed_item(const SecretBytes& der, Reader signed_part) {
  if (!signed_part.next_is(der::field(0))) {
    const bool has_number = signed_part.next_is(Tag::integer);
    signed_part.skip_optional(Tag::integer);
    if (!signed_part.next_is(Tag::sequence)) return foreign_item(foreign::asn1);
    if (!signed_part.sequence().next_is(Tag::object_id)) {
      return has_number ? decoded_by(decode_request, der, {Kind::request, "a certificate request"})
                        : foreign_item(foreign::asn1);
    }
    const ByteView issuer = signed_part.any_element();
    if (!signed_part.next_is(Tag::sequence)) {
      Item list = foreign_item(foreign::revocation_list);
      list.revokes = certificates_revoked(issuer, signed_part);
      return list;
    }
  }
  return decoded_by(decode_certificate, der,
                    {.kind = Kind::certificate, .thing = "a certificate", .der = der});
}

// After a version.
Item versioned_item(const SecretBytes& der, const big::Integer& version, Reader fields) {
  const bool is_cut = !Reader(der).is_whole();
  std::string type = "RSA";
  if (fields.next_is(Tag::octet_string)) return foreign_key("EC");  // SEC 1
  if (fields.next_is(Tag::sequence)) {
    if (version == 3)
      return {
          .kind = Kind::bundle, .thing = "a PKCS#12 file", .unpack = std::bind_front(bags_in, der)};
    Reader algorithm = fields.partial_sequence();
    if (!is_cut && !(algorithm.next_is(Tag::object_id) && fields.next_is(Tag::octet_string)))
      return foreign_item(foreign::asn1);
    type = algorithm.object_id();
  } else if (!fields.next_is(Tag::integer) && !(is_cut && fields.at_end())) {
    return foreign_item(foreign::asn1);
  }
  return decoded_by(decode_private_key, der, {Kind::key, key_of_type(type), {}, true});
}

// DSA has p, q and g where X9.42 has p, g and q, and only a subgroup's order is short.
Item numbers_item(const SecretBytes& der, const big::Integer& first, Reader fields) {
  const auto is_order = [](const big::Integer& x) {
    return x.bit_length() >= 160 && x.bit_length() <= 512;
  };
  if (!fields.at_end() && !fields.next_is(Tag::integer)) return foreign_item(foreign::asn1);
  const big::Integer second = fields.integer();
  if (first.bit_length() < 512 && is_order(second)) return foreign_item(foreign::asn1);  // r and s
  if (fields.at_end()) return two_numbers(der, second == 2);
  if (!fields.next_is(Tag::integer)) return foreign_item(foreign::asn1);
  const big::Integer third = fields.integer();
  if (is_order(second) && third.bit_length() > 512) return foreign_item(foreign::dsa_parameters);
  if (first < second && is_order(third)) return foreign_key("DSA");  // y, p, q and g
  return two_numbers(der, true);
}

// After an object identifier.
Item typed_item(const SecretBytes& der, const std::string& type) {
  if (type.starts_with("2.23.133.10.1.")) return foreign_key(type);
  const bool is_cms =
      type.starts_with("1.2.840.113549.1.7.") || type.starts_with("1.2.840.113549.1.9.16.1.");
  Item item = foreign_item(is_cms ? foreign::cms_file : foreign::asn1);
  if (type == "1.2.840.113549.1.7.2") item.unpack = std::bind_front(signed_data_in, der);
  return item;
}

Item der_item(ByteView bytes) try {
  const SecretBytes der(bytes.begin(), bytes.end());
  Reader fields = Reader(der).partial_sequence();
  if (fields.next_is(Tag::integer)) {
    const big::Integer first = fields.integer();
    return first < 256 ? versioned_item(der, first, fields) : numbers_item(der, first, fields);
  }
  if (fields.next_is(Tag::object_id)) return typed_item(der, fields.object_id());
  if (!fields.next_is(Tag::sequence)) return foreign_item(foreign::asn1);
  Reader first = fields.partial_sequence();
  if (!first.next_is(Tag::object_id)) return signed_item(der, first);
  const std::string algorithm = first.object_id();
  if (algorithm.starts_with("1.2.840.113549.1.5.") || algorithm.starts_with("1.2.840.113549.1.12."))
    return locked_key(std::bind_front(decode_encrypted_pkcs8, der));
  if (Reader(der).is_whole() && !fields.next_is(Tag::bit_string))
    return foreign_item(foreign::asn1);
  return decoded_by(decode_spki, der, {Kind::key, key_of_type(algorithm)});
} catch (const InputError& error) {
  return Item::damaged(error, Kind::scrap);  // among many random bytes, some begin as DER does
}

// A key packet of version 4 (RFC 9580 5.5.2), as GnuPG exports it: a tag, a length, the version, a
// time and an algorithm.
bool is_pgp_packet(ByteView bytes) {
  const auto has_header = [&](std::string_view tags, std::size_t size) {
    return bytes.size() > size + 40 && pem::is_one_of(bytes[0], tags) &&
           (Mask::equal(bytes[size], 4) & Mask::less(bytes[1], size == 2 ? 256 : 16)).reveal() &&
           pem::is_one_of(bytes[size + 5], size == 2 ? "\x13\x16" : "\x01\x11");
  };
  return has_header("\x95\x99", 3) || has_header("\x94\x98", 2);
}

constexpr auto foreign_starts = std::to_array<std::pair<std::string_view, Foreign>>({
    {"age-encryption.org/v", foreign::age_file},
    {"\xfe\xed\xfe\xed", foreign::keystore},
    {"\xce\xce\xce\xce\0"sv, foreign::keystore},
    {"\x1e\xf1\xb5\xb0", foreign::windows_key},
    {"\x06\x02\0\0\0\xa4\0\0RSA"sv, foreign::windows_key},
    {"\x07\x02\0\0\0\xa4\0\0RSA"sv, foreign::windows_key},
    {"\x06\x02\0\0\0\x24\0\0RSA"sv, foreign::windows_key},
    {"\x07\x02\0\0\0\x24\0\0RSA"sv, foreign::windows_key},
    {"SSH PRIVATE KEY FILE FORMAT 1", foreign::ssh1_key},
});

}  // namespace

Item two_numbers(const SecretBytes& der, bool are_parameters) {
  Item item = are_parameters ? foreign_item(foreign::dh_parameters)
                             : decoded_by(decode_two_numbers, der, {Kind::key, "an RSA key"});
  item.der = der;
  return item;
}

Item locked_key(std::function<Key(Reading&)> decode) {
  return {.kind = Kind::key,
          .thing = "a protected private key",
          .decode = std::move(decode),
          .is_private = true,
          .is_opaque = true};
}

// A sequence starts with the character '0', but no text goes on with a length and then a tag.
std::optional<std::size_t> stated_size(ByteView bytes) {
  if (bytes.size() < 5) return std::nullopt;
  const auto is_first_field = [&](std::size_t at) {
    return Mask::equal(bytes[at], 0x02) | Mask::equal(bytes[at], 0x06) |
           Mask::equal(bytes[at], 0x30);
  };
  const Mask is_short = Mask::less(bytes[1], 0x80) & is_first_field(2) &
                        (~Mask::equal(bytes[2], 0x30) | Mask::equal(bytes[4], 0x06)) &
                        Mask::less(bytes[3], bytes[1]);
  const Mask is_long = Mask::less(bytes[1] - big::Limb{0x80}, 4);
  if (!(Mask::equal(bytes[0], 0x30) & (is_short | is_long)).reveal()) return std::nullopt;

  big::declassify(bytes.data(), 2);  // a tag and a length
  if (bytes[1] < 0x80) return 2U + bytes[1];
  const std::size_t header = 2U + bytes[1] - 0x80U;
  if (header >= bytes.size() || !is_first_field(header).reveal()) return std::nullopt;
  big::declassify(bytes.data(), header);
  return header == 2 ? npos : header + from_big_endian(bytes.subspan(2, header - 2));
}

bool is_whole_der(ByteView bytes) {
  const std::size_t size = stated_size(bytes).value_or(npos);
  if (size > bytes.size()) return false;
  try {
    Reader fields = Reader(bytes).sequence();
    for (int i = 0; i < 10 && !fields.at_end(); ++i) fields.skip_any();
    return fields.at_end();
  } catch (const InputError&) {
    return false;
  }
}

Match find_binary(ByteView bytes) {
  if (const std::optional<std::size_t> size = stated_size(bytes)) {
    const ByteView der = bytes.first(std::min(*size, bytes.size()));
    return Found{der.size() + padding_size(bytes.subspan(der.size())), {der_item(der)}};
  }
  for (const auto& [start, thing] : foreign_starts) {
    if (starts_with(bytes, start)) return Found{bytes.size(), {foreign_item(thing)}};
  }
  if (is_pgp_packet(bytes)) return Found{bytes.size(), {foreign_item(foreign::pgp_key)}};
  return ssh::find_private(bytes);
}

}  // namespace totient::crypto
