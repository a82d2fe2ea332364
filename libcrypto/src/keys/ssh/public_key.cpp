#include <algorithm>

#include "encoding/base64.hpp"
#include "encoding/key_text.hpp"
#include "encoding/pem.hpp"
#include "keys/base/foreign.hpp"
#include "keys/ssh/ssh.hpp"
#include "keys/ssh/wire.hpp"
#include "schemes/x25519/key.hpp"
#include "schemes/x25519/x25519.hpp"
#include "symmetric/hashes.hpp"

namespace totient::crypto::ssh {
namespace {

InputError damaged() {
  return {Error::Code::damaged, "the SSH key is damaged or cut short",
          "copy the whole key again, on one line"};
}

}  // namespace

SecretBytes encode_public(const rsa::PublicKey& key) {
  SecretBytes wire;
  append(wire, {string(key_type), number_vartime(big::Secret(key.e())),
                number_vartime(big::Secret(key.n()))});
  return wire;
}

std::string_view type_of(const Key& key) {
  return key.type() == KeyType::ed25519 ? ed25519_type : key_type;
}

// RFC 8709 4 has Ed25519.
SecretBytes encode_public(const Key& key) {
  if (key.type() != KeyType::ed25519) return encode_public(key.rsa_public());
  SecretBytes wire = string(ed25519_type);
  append(wire, {string(key.curve().edwards)});
  return wire;
}

Key decode_public(ByteView wire, const Settings& settings) {
  WireReader fields(wire, damaged());
  const std::string_view type = fields.name();
  if (type.find("-cert-") != npos) refuse_foreign(Foreign::ssh_certificate);
  if (type == ed25519_type) {
    const ByteView point = bytes_of(fields.name());
    fields.expect_end();
    const auto key = point.size() == x25519::size
                         ? x25519::Key::from_edwards(point, settings.engine)
                         : std::nullopt;
    if (!key) fields.fail();
    return Key(*key);
  }
  if (type != key_type) refuse_key_of_type(type);
  big::Integer e = fields.number().to_integer_vartime();
  big::Integer n = fields.number().to_integer_vartime();
  fields.expect_end();
  return Key(rsa::PublicKey(std::move(n), std::move(e), settings));
}

std::string fingerprint_of(ByteView wire) {
  return "SHA256:" + base64::encode_vartime(digest(Hash::sha256, {wire}), base64::Padding::omitted);
}

std::string on_one_line(std::string comment) {
  std::ranges::replace_if(
      comment, [](unsigned char c) { return c < ' ' || c == 0x7f; }, ' ');
  return comment;
}

std::string encode_line(const Key& key) {
  const std::string& comment = key.details().comment;
  return std::string(type_of(key)) + ' ' +
         base64::encode_vartime(encode_public(key), base64::Padding::present) +
         (comment.empty() ? "" : ' ' + on_one_line(comment)) + '\n';
}

Key decode_line(std::string_view type, std::string_view digits, const Settings& settings) {
  const std::optional<SecretBytes> wire = pem::decode_body(digits);
  if (!wire) throw damaged();
  const std::string inside(WireReader(*wire, damaged()).name());
  if (!type.empty() && type != inside && !(type.starts_with("rsa-sha2-") && inside == key_type)) {
    throw InputError(
        Error::Code::ambiguous,
        "the line says " + std::string(type) + ", but its key says " + inside.substr(0, 64),
        "copy the line again from the key's .pub file");
  }
  return decode_public(*wire, settings);
}

}  // namespace totient::crypto::ssh
