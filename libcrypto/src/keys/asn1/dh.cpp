// PKCS#3, and X9.42 as RFC 3279 2.3.3 has it.
#include <utility>

#include "keys/asn1/schemes.hpp"

namespace totient::crypto::dh {
namespace {

using der::Reader;
using der::Tag;

constexpr std::string_view pkcs3 = "1.2.840.113549.1.3.1";
constexpr std::string_view x942 = "1.2.840.10046.2.1";

Group decode_group(Reader numbers, bool has_q, const Settings& settings) {
  Parameters parameters{numbers.integer(), numbers.integer()};
  if (has_q) parameters.q = numbers.integer();
  numbers.skip_optional(Tag::integer);              // PKCS#3's exponent length, or X9.42's cofactor
  if (has_q) numbers.skip_optional(Tag::sequence);  // how p was generated
  numbers.expect_end();
  return Group(std::move(parameters), settings);
}

big::Secret only_integer(ByteView der) {
  Reader reader(der);
  big::Secret value = reader.secret_integer();
  reader.expect_end();
  return value;
}

SecretBytes algorithm_of(const Group& group) {
  return der::algorithm(group.parameters().q ? x942 : pkcs3, encode_parameters(group));
}

}  // namespace

std::optional<Group> decode_algorithm(der::Algorithm algorithm, const Settings& settings) {
  if (algorithm.id != pkcs3 && algorithm.id != x942) return std::nullopt;
  return decode_group(algorithm.parameters.last_sequence(), algorithm.id == x942, settings);
}

Group decode_parameters(ByteView der, const Settings& settings) {
  const Reader numbers = Reader(der, "group").last_sequence();
  Reader ahead = numbers;
  ahead.skip_any();
  ahead.skip_any();
  return decode_group(numbers, !ahead.at_end() && ahead.count() > max_bits, settings);
}

PublicKey decode_public(ByteView numbers, const Group& group) {
  return {group, only_integer(numbers).to_integer_vartime()};
}

PrivateKey decode_private(ByteView numbers, const Group& group) {
  return {group, only_integer(numbers)};
}

SecretBytes encode_parameters(const Group& group) {
  const auto& [p, g, q] = group.parameters();
  return der::sequence({der::integer(p), der::integer(g), q ? der::integer(*q) : SecretBytes()});
}

SecretBytes encode_algorithm(const PublicKey& key) { return algorithm_of(key.group()); }

SecretBytes encode_algorithm(const PrivateKey& key) { return algorithm_of(key.group()); }

SecretBytes encode_numbers(const PublicKey& key) { return der::integer(key.y()); }

SecretBytes encode_numbers(const PrivateKey& key) { return der::integer_vartime(key.x()); }

}  // namespace totient::crypto::dh
