#include "keys/asn1/certificate.hpp"

#include <algorithm>
#include <cctype>

#include "encoding/unicode.hpp"
#include "keys/asn1/containers.hpp"
#include "keys/base/timestamp.hpp"
#include "symmetric/hashes.hpp"
#include "totient/crypto/hex.hpp"
#include "totient/crypto/text.hpp"

namespace totient::crypto {

using der::Reader;
using der::Tag;

namespace {

// Two names are one whatever their types of string and their letter case (RFC 5280 7.1). This holds
// only for their characters in ASCII.
std::string comparable_name(ByteView der) {
  std::string name;
  for (Reader parts = Reader(der, "certificate").sequence(); !parts.at_end(); name += '\n') {
    for (Reader part = parts.enter(Tag::set); !part.at_end();) {
      Reader attribute = part.sequence();
      name.append(attribute.object_id()) += '=';
      const ByteView value = attribute.any_element();
      const auto type = static_cast<Tag>(value[0]);
      const ByteView text = Reader(value).read(type);
      const std::size_t unit = type == Tag::bmp_string ? 2 : 4;
      const bool is_wide = type == Tag::bmp_string || type == Tag::universal_string;
      name += lower_case(is_wide ? to_utf8(text, unit) : std::string(text_of(text)));
    }
  }
  return name;
}

// A false match needs the same serial number, and only leaves a key out. So this goes by ASCII's
// letters and digits alone, which every encoding shares. The hash bounds a long list's memory.
std::string fingerprint_of_name(std::string name) {
  std::erase_if(name, [](unsigned char c) { return c >= 0x80 || std::isalnum(c) == 0; });
  return std::string(text_of(digest(Hash::sha256, {bytes_of(name)})));
}

}  // namespace

std::vector<std::string> certificates_revoked(ByteView issuer, Reader fields) {
  std::vector<std::string> names;
  while (fields.next_is(Tag::utc_time) || fields.next_is(Tag::generalized_time)) fields.skip_any();
  if (!fields.next_is(Tag::sequence)) return names;
  const std::string name = fingerprint_of_name(comparable_name(issuer));
  for (Reader list = fields.sequence(); !list.at_end();)
    names.emplace_back(text_of(list.sequence().whole_element(Tag::integer))).append(name);
  return names;
}

std::string serial_text(ByteView integer_contents) {
  const bool has_sign_byte = integer_contents.size() > 1 && integer_contents[0] == 0;
  return std::string(text_of(to_hex(integer_contents.subspan(has_sign_byte ? 1 : 0))));
}

// A year of two digits is from 1950 to 2049.
std::optional<std::chrono::sys_seconds> take_time(Reader& fields) {
  const bool is_short = fields.next_is(Tag::utc_time);
  std::string text(text_of(fields.public_bytes(is_short ? Tag::utc_time : Tag::generalized_time)));
  if (is_short) text.insert(0, text < "5" ? "20" : "19");
  return parse_timestamp(text);
}

// RFC 5280 4.1.2.5: a year has two digits until 2049, and then four.
SecretBytes encode_time(std::chrono::sys_seconds time) {
  using namespace std::chrono;
  if (time < sys_days(year(1950) / 1 / 1) || time >= sys_days(year(10000) / 1 / 1))
    throw InputError(Error::Code::past_limit, "a certificate's dates run from 1950 to 9999");
  const sys_days day = floor<days>(time);
  const year_month_day date(day);
  const hh_mm_ss clock(time - day);
  std::string text = std::to_string(static_cast<int>(date.year()));
  for (const long part : std::initializer_list<long>{
           static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()),
           clock.hours().count(), clock.minutes().count(), clock.seconds().count()}) {
    text += std::to_string(100 + part).substr(1);
  }
  text += 'Z';
  return date.year() < year(2050) ? der::element(der::Tag::utc_time, {bytes_of(text).subspan(2)})
                                  : der::element(der::Tag::generalized_time, {bytes_of(text)});
}

Certificate::Certificate(ByteView der) : der_(der.begin(), der.end()) {
  Reader fields = Reader(der, "certificate").sequence().sequence();
  is_version_1_ = !fields.next_is(der::field(0));
  fields.skip_optional(der::field(0));
  const ByteView serial = fields.whole_element(Tag::integer);
  fields.sequence();  // the signature's algorithm
  const ByteView issuer = fields.whole_element(Tag::sequence);
  issuer_ = comparable_name(issuer);
  listed_name_ = std::string(text_of(serial)) + fingerprint_of_name(issuer_);
  Reader dates = fields.sequence();
  dates.skip_any();
  // A date that cannot be read counts as past.
  not_after_ = take_time(dates).value_or(std::chrono::sys_seconds::min());
  subject_ = comparable_name(fields.whole_element(Tag::sequence));
  append(key_info_, {fields.whole_element(Tag::sequence)});
  append(id_.issuer_and_serial, {der::sequence({issuer, serial})});

  fields.skip_optional(der::primitive_field(1));
  fields.skip_optional(der::primitive_field(2));
  if (fields.next_is(der::field(3))) {
    for (Reader list = fields.enter(der::field(3)).last_sequence(); !list.at_end();) {
      Reader extension = list.sequence();
      const std::string id = extension.object_id();
      extension.skip_optional(Tag::boolean);  // whether it is critical
      read_extension(id, extension.public_bytes(Tag::octet_string));
    }
  }
  fields.expect_end();
}

// RFC 5280 4.2.1.
void Certificate::read_extension(const std::string& id, ByteView value) {
  Reader contents(value, "certificate");
  if (id == "2.5.29.14" && id_.key_identifier.empty()) {
    append(id_.key_identifier, {contents.public_bytes(Tag::octet_string)});
  } else if (id == "2.5.29.35" && contents.next_is(Tag::sequence)) {
    Reader fields = contents.sequence();
    if (fields.next_is(der::primitive_field(0)))
      append(issuer_key_identifier_, {fields.public_bytes(der::primitive_field(0))});
  } else if (id == "2.5.29.19" && contents.next_is(Tag::sequence)) {
    Reader fields = contents.sequence();
    const ByteView flag = fields.next_is(Tag::boolean) ? fields.read(Tag::boolean) : ByteView();
    is_marked_ca_ = !flag.empty() && flag[0] != 0;
  } else if (id == "2.5.29.15" && contents.next_is(Tag::bit_string)) {
    const ByteView bits = contents.read(Tag::bit_string);
    usage_ = bits.size() > 1 ? bits[1] : 0U;
  }
}

bool Certificate::has_issued(const Certificate& other) const {
  return other.issuer_ == subject_ &&
         (other.issuer_key_identifier_.empty() || id_.key_identifier.empty() ||
          other.issuer_key_identifier_ == id_.key_identifier);
}

// `openssl req -x509` marks all that it makes as a CA, and version 1 has no place for the mark. So
// neither says anything of a self-signed certificate.
Role Certificate::role_among(std::span<const Certificate> all) const {
  constexpr unsigned signs_certificates = 0x04;
  const auto is_issued = [&](const Certificate& other) {
    return has_issued(other) && !other.has_issued(other);
  };
  if (std::ranges::any_of(all, is_issued)) return Role::issuer;
  if ((usage_.value_or(0) & signs_certificates) != 0 && is_marked_ca_.value_or(true))
    return Role::authority;
  const bool is_marked = is_marked_ca_.value_or(false);
  if (!has_issued(*this)) return is_marked ? Role::authority : Role::leaf;
  return is_marked || is_version_1_ ? Role::root_or_leaf : Role::leaf;
}

Key Certificate::key(const Settings& settings) const {
  return decode_spki(key_info_, settings).with_details({.certificate = der_});
}

std::optional<CertificateId> certificate_id_of(const Key& key) {
  const Bytes& der = key.details().certificate;
  return der.empty() ? std::nullopt : std::optional(Certificate(der).id());
}

}  // namespace totient::crypto
