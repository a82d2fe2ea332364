// The binary forms: DER, what an OpenSSH private key has inside its PEM, and the files of other
// programs that we can only name.
#include <algorithm>
#include <array>

#include "asn1/ber.hpp"
#include "encoding/pem.hpp"
#include "keys/asn1/certificate.hpp"
#include "keys/asn1/containers.hpp"
#include "keys/asn1/protected.hpp"
#include "keys/pkcs12/pkcs12.hpp"
#include "keys/scanner/forms.hpp"
#include "keys/ssh/ssh.hpp"
#include "keys/ssh/wire.hpp"

namespace totient::crypto::forms {
namespace {

using big::Mask;
using Kind = Item::Kind;
using namespace std::string_view_literals;

Item der_item(ByteView der);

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
  if (contents.empty()) {
    return Item::foreign(bag.type == pkcs12::revocation_bag
                             ? ForeignError(Foreign::revocation_list)
                             : ForeignError::no_key("a secret or an entry of another kind"));
  }
  Item item = der_item(contents);
  if (is_key ? item.kind != Kind::key || !item.is_private : item.kind != Kind::certificate)
    der::fail_encoding("PKCS#12 file", "an entry is not what it says");
  if (!bag.name().empty()) item.name = bag.name();
  if (!is_key) return item;
  item.decode = [decode = item.decode, details = KeyDetails{bag.protection, bag.cost, bag.name()}](
                    Reading& reading) { return decode(reading).with_details(details); };
  return item;
}

Items bags_in(const SecretBytes& file, Reading& reading) {
  Items items;
  for (const pkcs12::Bag& bag : pkcs12::read_bags(file, reading)) items.push_back(bag_item(bag));
  if (items.empty()) items.push_back(Item::foreign(ForeignError::no_key("an empty PKCS#12 file")));
  return items;
}

// SignedData (RFC 5652 5.1), as in a .p7b file.
Items certificates_in(const SecretBytes& cms, Reading& /*reading*/) {
  if (der::Reader(cms).partial_sequence().object_id() != "1.2.840.113549.1.7.2") return {};
  const SecretBytes der = ber::to_der(cms);
  der::Reader info = der::Reader(der, "file").sequence();
  info.object_id();
  der::Reader fields = info.enter(der::field(0)).sequence();
  for (int i = 0; i < 3; ++i) fields.skip_any();  // the version, the hashes and the content
  Items items;
  if (!fields.next_is(der::field(0))) return items;
  for (der::Reader list = fields.enter(der::field(0)); !list.at_end();)
    items.push_back(der_item(list.any_element()));
  std::erase_if(items, [](const Item& item) { return item.unpack != nullptr; });
  return items;
}

Item der_item(ByteView der) try {
  const SecretBytes bytes(der.begin(), der.end());
  const Container container = classify(der);
  switch (container) {
    case Container::pkcs12:
      return {Kind::bundle, "a PKCS#12 file", {}, std::bind_front(bags_in, bytes)};
    case Container::dh_parameters:
    case Container::two_numbers:
      return two_numbers(bytes, container == Container::dh_parameters);
    case Container::certificate:
      return {Kind::certificate,
              "a certificate",
              [bytes](Reading& reading) { return Certificate(bytes).key(reading.settings()); },
              {},
              bytes};
    case Container::encrypted_pkcs8:
      return locked_key(std::bind_front(decode_encrypted_pkcs8, bytes));
    default:
      return {.kind = container == Container::request ? Kind::request : Kind::key,
              .thing = describe(container, der),
              .decode =
                  [bytes](Reading& reading) { return decode_container(bytes, reading.settings()); },
              .is_private = container == Container::pkcs8 || container == Container::pkcs1_private};
  }
} catch (const ForeignError& error) {
  Item item = Item::foreign(error);
  item.is_private = error.is_key();  // only a private key is known for foreign by its first fields
  if (error.kind() == Foreign::cms_file)
    item.unpack = std::bind_front(certificates_in, SecretBytes(der.begin(), der.end()));
  return item;
} catch (const InputError& error) {
  return Item::damaged(error, Kind::scrap);  // among many random bytes, some begin as DER does
}

Item openssh_item(ByteView bytes) {
  return {.kind = Kind::key,
          .thing = "an OpenSSH private key",
          .decode = std::bind_front(ssh::decode_private, SecretBytes(bytes.begin(), bytes.end())),
          .is_private = true};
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

std::optional<Foreign> foreign_file(ByteView bytes) {
  constexpr auto starts = std::to_array<std::pair<std::string_view, Foreign>>({
      {"age-encryption.org/v", Foreign::age_file},
      {"\xfe\xed\xfe\xed", Foreign::java_keystore},
      {"\xce\xce\xce\xce\0"sv, Foreign::java_keystore},
      {"\x1e\xf1\xb5\xb0", Foreign::windows_key},
      {"\x06\x02\0\0\0\xa4\0\0RSA"sv, Foreign::windows_key},
      {"\x07\x02\0\0\0\xa4\0\0RSA"sv, Foreign::windows_key},
      {"\x06\x02\0\0\0\x24\0\0RSA"sv, Foreign::windows_key},
      {"\x07\x02\0\0\0\x24\0\0RSA"sv, Foreign::windows_key},
      {"SSH PRIVATE KEY FILE FORMAT 1", Foreign::ssh1_key},
  });
  for (const auto& [start, kind] : starts) {
    if (starts_with(bytes, start)) return kind;
  }
  return is_pgp_packet(bytes) ? std::optional(Foreign::pgp_key) : std::nullopt;
}

}  // namespace

Item two_numbers(SecretBytes der, bool are_parameters) {
  Item item = Item::foreign(ForeignError(Foreign::dh_parameters));
  item.kind = Kind::parameters;
  if (!are_parameters) {
    item = {Kind::key, "an RSA key",
            [der](Reading& reading) { return decode_container(der, reading.settings()); }};
  }
  item.der = std::move(der);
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
    der::Reader fields = der::Reader(bytes).sequence();
    for (int i = 0; i < 10 && !fields.at_end(); ++i) fields.skip_any();
    return fields.at_end();
  } catch (const InputError&) {
    return false;
  }
}

Match binary(ByteView bytes) {
  if (const std::optional<std::size_t> size = stated_size(bytes)) {
    const ByteView der = bytes.first(std::min(*size, bytes.size()));
    return Found{der.size() + padding_size(bytes.subspan(der.size())), {der_item(der)}};
  }
  if (ssh::is_private_key(bytes)) return Found{bytes.size(), {openssh_item(bytes)}};
  if (const std::optional<Foreign> kind = foreign_file(bytes))
    return Found{bytes.size(), {Item::foreign(ForeignError(*kind))}};
  return std::nullopt;
}

}  // namespace totient::crypto::forms
