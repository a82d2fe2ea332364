#include "keys/containers.hpp"

#include "keys/foreign.hpp"
#include "keys/schemes.hpp"
#include "totient/big/prime.hpp"

namespace totient::crypto {
namespace {

using der::Algorithm;
using der::Reader;
using der::Tag;

// A certificate, a request for one and a revocation list begin alike. Only a certificate has a
// version in brackets, or else a period of validity as its fourth field.
Container classify_signed(Reader signed_part) {
  if (signed_part.next_is(der::field(0))) return Container::certificate;
  for (int i = 0; i < 3; ++i) signed_part.skip_any();
  if (!signed_part.next_is(Tag::sequence)) refuse_foreign(Foreign::certificate_request);
  return Container::certificate;
}

Container classify_numbers(Reader fields) {
  const big::Integer first = fields.integer();
  if (fields.next_is(Tag::octet_string)) refuse_foreign(Foreign::other_algorithm);  // SEC 1
  if (fields.next_is(Tag::sequence) && first == 3) refuse_foreign(Foreign::pkcs12);
  if (fields.next_is(Tag::sequence)) return Container::pkcs8;
  if (first <= 1) return Container::pkcs1_private;
  // PKCS#3 parameters have the shape of a public key, and a prime modulus would hide nothing.
  const big::Integer second = fields.integer();
  if (!fields.at_end() || second == 2) refuse_foreign(Foreign::dh_parameters);
  return Container::pkcs1_public;
}

Key decode_pkcs1_public(ByteView der, const Settings& settings) {
  rsa::PublicKey key = rsa::decode_public(der, {}, settings);
  if (key.e() < 256 && passes_miller_rabin(key.n(), 2, settings.engine)) {
    refuse_foreign(Foreign::dh_parameters);
  }
  return Key(std::move(key));
}

Key decode_pkcs8(Reader fields, const Settings& settings) {
  if (fields.integer() > 1) throw InputError("the key has an unknown PKCS#8 version");
  const Algorithm algorithm = Algorithm::read(fields);
  const ByteView key = fields.read(Tag::octet_string);
  fields.skip_optional(der::field(0));            // attributes
  fields.skip_optional(der::primitive_field(1));  // the public key
  fields.expect_end();
  if (const auto usage = rsa::decode_algorithm(algorithm))
    return Key(rsa::decode_private(key, *usage, settings));
  if (const auto group = dh::decode_algorithm(algorithm, settings))
    return Key(dh::decode_private(key, *group));
  if (fs::is_algorithm(algorithm)) return Key(fs::decode_private(key, settings));
  refuse_foreign(Foreign::other_algorithm);
}

}  // namespace

Container classify(ByteView der) {
  Reader fields = Reader(der).partial_sequence();
  if (fields.next_is(Tag::integer)) return classify_numbers(fields);
  if (fields.next_is(Tag::object_id)) refuse_foreign(Foreign::cms_file);
  if (!fields.next_is(Tag::sequence)) return Container::unknown;
  const Reader first = fields.partial_sequence();
  if (!first.next_is(Tag::object_id)) return classify_signed(first);
  if (fields.next_is(Tag::bit_string)) return Container::spki;
  return fields.next_is(Tag::octet_string) ? Container::encrypted_pkcs8 : Container::unknown;
}

Key decode_container(ByteView der, const Settings& settings) {
  const Reader fields = Reader(der).last_sequence();
  switch (classify(der)) {
    case Container::pkcs1_public:
      return decode_pkcs1_public(der, settings);
    case Container::pkcs1_private:
      return Key(rsa::decode_private(der, {}, settings));
    case Container::pkcs8:
      return decode_pkcs8(fields, settings);
    case Container::spki:
      return decode_spki(fields, settings);
    default:
      throw InputError("this is ASN.1 data, but not a key");
  }
}

Key decode_spki(Reader fields, const Settings& settings) {
  const Algorithm algorithm = Algorithm::read(fields);
  const ByteView key = fields.bit_string();
  fields.expect_end();
  if (const auto usage = rsa::decode_algorithm(algorithm))
    return Key(rsa::decode_public(key, *usage, settings));
  if (const auto group = dh::decode_algorithm(algorithm, settings))
    return Key(dh::decode_public(key, *group));
  if (fs::is_algorithm(algorithm)) return Key(fs::decode_public(key, settings));
  refuse_foreign(Foreign::other_algorithm);
}

SecretBytes encode_pkcs8(const Key& key) {
  const auto wrap = [](const auto& private_key) {
    return der::sequence({der::integer(0), encode_algorithm(private_key),
                          der::element(Tag::octet_string, {encode_numbers(private_key)})});
  };
  if (key.type() == KeyType::fs) return wrap(key.fs_private());
  return key.type() == KeyType::rsa ? wrap(key.rsa_private()) : wrap(key.dh_private());
}

SecretBytes encode_spki(const Key& key) {
  const auto wrap = [](const auto& public_key) {
    return der::sequence(
        {encode_algorithm(public_key), der::bit_string(encode_numbers(public_key))});
  };
  if (key.type() == KeyType::fs) return wrap(key.fs_public());
  return key.type() == KeyType::rsa ? wrap(key.rsa_public()) : wrap(key.dh_public());
}

}  // namespace totient::crypto
