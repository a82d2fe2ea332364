#include "support/key_forms.hpp"

#include "asn1/algorithms.hpp"
#include "encoding/base64.hpp"
#include "encoding/pem.hpp"
#include "keys/ssh/wire.hpp"
#include "support/seeded_random.hpp"

namespace totient::test {
namespace {

namespace der = crypto::der;

SecretBytes common_name(const std::string& text) {
  constexpr der::Tag utf8_string{0x0c};
  return der::sequence({der::element(
      der::Tag::set,
      {der::sequence({der::object_id("2.5.4.3"), der::element(utf8_string, {bytes_of(text)})})})});
}

SecretBytes extensions_for(const CertificateTerms& terms) {
  const auto extension = [](std::string_view id, ByteView value) {
    return der::sequence({der::object_id(id), der::element(der::Tag::octet_string, {value})});
  };
  const SecretBytes flag =
      *terms.is_authority ? der::element(der::Tag::boolean, {Bytes{0xff}}) : SecretBytes();
  const SecretBytes usage = terms.usage != 0
                                ? extension("2.5.29.15", der::bit_string(Bytes{terms.usage}))
                                : SecretBytes();
  return der::element(der::field(3),
                      {der::sequence({extension("2.5.29.19", der::sequence({flag})), usage})});
}

}  // namespace

// A multiple of 3, so that it is never prime.
crypto::Key numbered_key(int number) {
  Bytes third = SeededRandom(static_cast<std::uint64_t>(number)).bytes(256);
  third.front() = 0x40;
  third.back() |= 1U;
  return crypto::Key(crypto::rsa::PublicKey(3 * big::Integer::from_bytes(third), 65537));
}

std::string text_form(const crypto::Key& key, crypto::KeyFormat format) {
  return std::string(text_of(key.encode(format)));
}

std::string line_form(const crypto::Key& key, crypto::KeyFormat format) {
  std::string line = text_form(key, format);
  line.pop_back();
  return line;
}

std::string body_of(const std::string& pem) {
  const std::size_t start = pem.find('\n') + 1;
  return pem.substr(start, pem.find("-----END") - start);
}

std::string pem_of(std::string_view label, ByteView der) {
  return std::string(text_of(crypto::pem::encode(label, der)));
}

std::string ssh_line_of_type(const std::string& type) {
  SecretBytes wire = crypto::ssh::string(type);
  crypto::append(wire, {crypto::ssh::string(Bytes(32, 9))});
  return type + ' ' + crypto::base64::encode_vartime(wire, crypto::base64::Padding::present);
}

std::string certificate_for(const crypto::Key& key, const CertificateTerms& terms) {
  constexpr der::Tag utc_time{0x17};
  const SecretBytes algorithm = der::algorithm("1.2.840.113549.1.1.11", der::null());
  const SecretBytes time = der::element(utc_time, {bytes_of("100101000000Z")});
  const SecretBytes signed_part = der::sequence(
      {terms.is_authority ? der::element(der::field(0), {der::integer(2)}) : SecretBytes(),
       der::integer(1), algorithm, common_name(terms.issuer),
       der::sequence({time, der::element(utc_time, {bytes_of(terms.not_after)})}),
       common_name(terms.subject), key.encode(crypto::KeyFormat::spki, crypto::KeyEncoding::der),
       terms.is_authority ? extensions_for(terms) : SecretBytes()});
  return pem_of("CERTIFICATE",
                der::sequence({signed_part, algorithm, der::bit_string(Bytes(256, 1))}));
}

}  // namespace totient::test
