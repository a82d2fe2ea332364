// Our own format, which docs/formats.md gives.
#include <utility>

#include "encoding/append.hpp"
#include "keys/asn1/schemes.hpp"

namespace totient::crypto::fs {
namespace {

using der::Reader;

// Anyone may name an object by a random UUID (X.667).
constexpr std::string_view id = "2.25.301568545338333560276796819671518047445";
constexpr int fs_key_version = 1;

PublicKey take_public(Reader& from, const Settings& settings) {
  Reader fields = from.sequence();
  big::Integer n = fields.integer();
  std::vector<big::Integer> values;
  for (Reader list = fields.last_sequence(); !list.at_end();) values.push_back(list.integer());
  return {std::move(n), std::move(values), settings};
}

}  // namespace

bool is_algorithm(der::Algorithm algorithm) {
  if (algorithm.id != id) return false;
  if (algorithm.parameters.integer() != fs_key_version) {
    throw InputError(Error::Code::unsupported, "the Fiat-Shamir key has a version other than 1",
                     "a newer totient may read it");
  }
  algorithm.parameters.expect_end();
  return true;
}

PublicKey decode_public(ByteView numbers, const Settings& settings) {
  Reader reader(numbers);
  PublicKey key = take_public(reader, settings);
  reader.expect_end();
  return key;
}

PrivateKey decode_private(ByteView numbers, const Settings& settings) {
  Reader fields = Reader(numbers).last_sequence();
  PublicKey public_key = take_public(fields, settings);
  std::vector<big::Secret> secrets;
  for (Reader list = fields.last_sequence(); !list.at_end();)
    secrets.push_back(list.secret_integer());
  return {std::move(public_key), std::move(secrets)};
}

SecretBytes encode_algorithm(const PublicKey& /*key*/) {
  return der::algorithm(id, der::integer(fs_key_version));
}

SecretBytes encode_algorithm(const PrivateKey& key) { return encode_algorithm(key.public_key()); }

SecretBytes encode_numbers(const PublicKey& key) {
  SecretBytes values;
  for (const big::Integer& value : key.values()) append(values, {der::integer(value)});
  return der::sequence({der::integer(key.n()), der::sequence({values})});
}

SecretBytes encode_numbers(const PrivateKey& key) {
  SecretBytes secrets;
  for (const big::Secret& secret : key.secrets()) append(secrets, {der::integer_vartime(secret)});
  return der::sequence({encode_numbers(key.public_key()), der::sequence({secrets})});
}

}  // namespace totient::crypto::fs
