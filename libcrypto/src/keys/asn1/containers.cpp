#include "keys/asn1/containers.hpp"

#include <utility>

#include "keys/asn1/schemes.hpp"
#include "keys/base/foreign.hpp"
#include "schemes/x25519/key.hpp"
#include "symmetric/hashes.hpp"
#include "totient/big/prime.hpp"
#include "totient/crypto/hex.hpp"

namespace totient::crypto {

/// A fingerprint is of the key as its file has it, so what an AlgorithmIdentifier states is kept
/// even where we have no use for it, as for the length of a DH exponent.
struct StatedAlgorithm {
  static Key kept_in(Key key, ByteView algorithm) {
    key.algorithm_.assign(algorithm.begin(), algorithm.end());
    return key;
  }

  template <class Numbers>
  static SecretBytes of(const Key& key, const Numbers& numbers) {
    if (key.algorithm_.empty()) return encode_algorithm(numbers);
    return {key.algorithm_.begin(), key.algorithm_.end()};
  }
};

namespace {

using der::Algorithm;
using der::Reader;
using der::Tag;

// A certificate, a request for one and a revocation list begin alike. Only a certificate has a
// version in brackets, or else a period of validity as its fourth field. A request has a name as
// its second, where the others have an algorithm.
Container classify_signed(Reader signed_part) {
  if (signed_part.next_is(der::field(0))) return Container::certificate;
  const bool has_number = signed_part.next_is(Tag::integer);
  signed_part.skip_optional(Tag::integer);
  if (!signed_part.next_is(Tag::sequence)) refuse_foreign(Foreign::other_asn1);
  if (!signed_part.sequence().next_is(Tag::object_id)) {
    if (!has_number) refuse_foreign(Foreign::other_asn1);
    return Container::request;
  }
  signed_part.skip_any();
  if (!signed_part.next_is(Tag::sequence)) refuse_foreign(Foreign::revocation_list);
  return Container::certificate;
}

// After a version.
Container classify_versioned(const big::Integer& version, Reader fields, bool is_cut) {
  if (fields.next_is(Tag::octet_string)) refuse_key_of_type("EC");  // SEC 1
  if (fields.next_is(Tag::integer) || (is_cut && fields.at_end())) return Container::pkcs1_private;
  if (!fields.next_is(Tag::sequence)) refuse_foreign(Foreign::other_asn1);
  if (version == 3) return Container::pkcs12;
  const bool has_algorithm = fields.partial_sequence().next_is(Tag::object_id);
  if (!is_cut && !(has_algorithm && fields.next_is(Tag::octet_string)))
    refuse_foreign(Foreign::other_asn1);
  return Container::pkcs8;
}

// DSA has p, q and g where X9.42 has p, g and q, and only a subgroup's order is short.
Container classify_numbers(const big::Integer& first, Reader fields) {
  const auto is_order = [](const big::Integer& x) {
    return x.bit_length() >= 160 && x.bit_length() <= 512;
  };
  if (!fields.at_end() && !fields.next_is(Tag::integer)) refuse_foreign(Foreign::other_asn1);
  const big::Integer second = fields.integer();
  if (first.bit_length() < 512 && is_order(second)) refuse_foreign(Foreign::other_asn1);  // r and s
  if (fields.at_end()) return second == 2 ? Container::dh_parameters : Container::two_numbers;
  if (!fields.next_is(Tag::integer)) refuse_foreign(Foreign::other_asn1);
  const big::Integer third = fields.integer();
  if (is_order(second) && third.bit_length() > 512) refuse_foreign(Foreign::dsa_parameters);
  if (first < second && is_order(third)) refuse_key_of_type("DSA");  // y, p, q and g
  return Container::dh_parameters;
}

// Of a sequence that starts with an object identifier.
[[noreturn]] void refuse_typed(const std::string& type) {
  if (type.starts_with("2.23.133.10.1.")) refuse_key_of_type(type);
  const bool is_cms =
      type.starts_with("1.2.840.113549.1.7.") || type.starts_with("1.2.840.113549.1.9.16.1.");
  refuse_foreign(is_cms ? Foreign::cms_file : Foreign::other_asn1);
}

// rsaEncryption has two spellings, which must give one fingerprint.
Key with_algorithm(Key key, Reader from) {
  if (Reader(from).sequence().object_id() == der::rsa_encryption) return key;
  return StatedAlgorithm::kept_in(std::move(key), from.whole_element(Tag::sequence));
}

Key private_key_in(const Algorithm& algorithm, ByteView key, const Settings& settings) {
  if (const auto restrictions = rsa::decode_algorithm(algorithm))
    return Key(rsa::decode_private(key, *restrictions, settings));
  if (const auto group = dh::decode_algorithm(algorithm, settings))
    return Key(dh::decode_private(key, *group));
  if (fs::is_algorithm(algorithm)) return Key(fs::decode_private(key, settings));
  refuse_key_of_type(algorithm.id);
}

Key public_key_in(const Algorithm& algorithm, ByteView key, const Settings& settings) {
  if (const auto restrictions = rsa::decode_algorithm(algorithm))
    return Key(rsa::decode_public(key, *restrictions, settings));
  if (const auto group = dh::decode_algorithm(algorithm, settings))
    return Key(dh::decode_public(key, *group));
  if (fs::is_algorithm(algorithm)) return Key(fs::decode_public(key, settings));
  refuse_key_of_type(algorithm.id);
}

Key decode_pkcs8(Reader fields, const Settings& settings) {
  if (fields.integer() > 1)
    throw InputError(Error::Code::unsupported, "the key has an unknown PKCS#8 version");
  const Reader stated = fields;
  const Algorithm algorithm = Algorithm::read(fields);
  const ByteView key = fields.read(Tag::octet_string);
  fields.skip_optional(der::field(0));            // attributes
  fields.skip_optional(der::primitive_field(1));  // the public key
  fields.expect_end();
  return with_algorithm(private_key_in(algorithm, key, settings), stated);
}

// RFC 2986 4.1. Its signature is not checked.
Key decode_request(ByteView der, const Settings& settings) {
  Reader fields = Reader(der, "request").sequence().sequence();
  fields.integer();   // the version
  fields.sequence();  // the subject
  return decode_spki(fields.sequence(), settings)
      .with_details({.request = {der.begin(), der.end()}});
}

}  // namespace

Container classify(ByteView der) {
  const bool is_cut = !Reader(der).is_whole();
  Reader fields = Reader(der).partial_sequence();
  if (fields.next_is(Tag::integer)) {
    const big::Integer first = fields.integer();
    return first < 256 ? classify_versioned(first, fields, is_cut)
                       : classify_numbers(first, fields);
  }
  if (fields.next_is(Tag::object_id)) refuse_typed(fields.object_id());
  if (!fields.next_is(Tag::sequence)) refuse_foreign(Foreign::other_asn1);
  Reader first = fields.partial_sequence();
  if (!first.next_is(Tag::object_id)) return classify_signed(first);
  const std::string algorithm = first.object_id();
  if (algorithm.starts_with("1.2.840.113549.1.5.") || algorithm.starts_with("1.2.840.113549.1.12."))
    return Container::encrypted_pkcs8;
  if (!is_cut && !fields.next_is(Tag::bit_string)) refuse_foreign(Foreign::other_asn1);
  return Container::spki;
}

std::string describe(Container container, ByteView der) {
  if (container == Container::request) return "a certificate request";
  if (container != Container::pkcs8 && container != Container::spki) return key_of_type("RSA");
  Reader fields = Reader(der).partial_sequence();
  fields.skip_optional(Tag::integer);
  return key_of_type(fields.partial_sequence().object_id());
}

// The test is the whole of a key's cost here, so one that is past every limit is spared it.
bool starts_with_prime(ByteView der, const big::Engine& engine) {
  const big::Integer first = Reader(der).partial_sequence().integer();
  return first.bit_length() <= rsa::max_bits && passes_miller_rabin(first, 2, engine);
}

Key decode_container(ByteView der, const Settings& settings) {
  const Reader fields = Reader(der).last_sequence();
  switch (classify(der)) {
    case Container::dh_parameters:  // but labelled as a key, with an exponent of 2
    case Container::two_numbers:
      if (starts_with_prime(der, settings.engine)) refuse_foreign(Foreign::dh_parameters);
      return Key(rsa::decode_public(der, {}, settings));
    case Container::pkcs1_private:
      return Key(rsa::decode_private(der, {}, settings));
    case Container::pkcs8:
      return decode_pkcs8(fields, settings);
    case Container::spki:
      return decode_spki(fields, settings);
    case Container::request:
      return decode_request(der, settings);
    default:
      refuse_foreign(Foreign::other_asn1);
  }
}

Key decode_spki(Reader fields, const Settings& settings) {
  const Reader stated = fields;
  const Algorithm algorithm = Algorithm::read(fields);
  const ByteView key = fields.bit_string();
  fields.expect_end();
  return with_algorithm(public_key_in(algorithm, key, settings), stated);
}

SecretBytes encode_pkcs8(const Key& key) {
  const auto wrap = [&](const auto& private_key) {
    return der::sequence({der::integer(0), StatedAlgorithm::of(key, private_key),
                          der::element(Tag::octet_string, {encode_numbers(private_key)})});
  };
  if (key.type() == KeyType::fs) return wrap(key.fs_private());
  return key.type() == KeyType::rsa ? wrap(key.rsa_private()) : wrap(key.dh_private());
}

SecretBytes encode_spki(const Key& key) {
  if (key.is_on_curve()) {  // RFC 8410 4
    const bool is_edwards = key.type() == KeyType::ed25519;
    return der::sequence({der::algorithm(is_edwards ? "1.3.101.112" : "1.3.101.110"),
                          der::bit_string(is_edwards ? key.curve().edwards : key.curve().point)});
  }
  const auto wrap = [&](const auto& public_key) {
    return der::sequence(
        {StatedAlgorithm::of(key, public_key), der::bit_string(encode_numbers(public_key))});
  };
  if (key.type() == KeyType::fs) return wrap(key.fs_public());
  return key.type() == KeyType::rsa ? wrap(key.rsa_public()) : wrap(key.dh_public());
}

std::string fingerprint_of_numbers(const Key& key) {
  if (key.type() == KeyType::rsa)
    return std::string(text_of(digest(Hash::sha256, {encode_numbers(key.rsa_public())})));
  return StatedAlgorithm::kept_in(key, {}).fingerprint();
}

std::string Key::fingerprint() const {
  return std::string(text_of(to_hex(digest(Hash::sha256, {encode_spki(*this)}))));
}

bool Key::matches(const Key& other) const {
  if (type() != other.type()) return false;
  if (type() == KeyType::dh) return dh_public() == other.dh_public();
  if (type() != KeyType::rsa) return fingerprint() == other.fingerprint();
  return rsa_public().n() == other.rsa_public().n() && rsa_public().e() == other.rsa_public().e();
}

}  // namespace totient::crypto
