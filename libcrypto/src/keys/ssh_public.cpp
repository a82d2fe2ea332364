
#include "base64.hpp"
#include "keys/foreign.hpp"
#include "keys/pem.hpp"
#include "keys/ssh.hpp"
#include "keys/ssh_wire.hpp"
#include "symmetric/hashes.hpp"

namespace totient::crypto::ssh {
namespace {

constexpr std::size_t npos = std::string_view::npos;

InputError damaged() {
  return {"the ssh-rsa key is damaged or cut short", "the whole key must be on one line"};
}

// A key's base64 begins with the length and the name of its type. The name alone could be prose.
std::size_t find_key(std::string_view text) {
  for (std::size_t at = text.find("AAAA"); at != npos; at = text.find("AAAA", at + 1)) {
    Bytes start;
    if (!base64::decode_vartime(text.substr(at, 12), base64::Padding::omitted, start) ||
        start.size() < 9)
      continue;
    const std::string_view type = text_of(start).substr(4);
    if (type.starts_with("ssh-") || type.starts_with("ecdsa") || type.starts_with("sk-")) return at;
  }
  return npos;
}

// JSON may have escaped the slashes.
std::size_t base64_length(std::string_view text) {
  std::size_t length = 0;
  while (length < text.size() && (base64::is_digit(bytes_of(text)[length]).reveal() ||
                                  text[length] == '=' || text.substr(length, 2) == "\\/")) {
    ++length;
  }
  return length;
}

Key decode_base64(std::string_view text, const Settings& settings) {
  const std::optional<SecretBytes> wire = pem::decode_body(text);
  if (wire) return Key(decode_public(*wire, settings));
  if (!text.starts_with("AAAAB3NzaC1yc2EA")) refuse_foreign(Foreign::other_algorithm);
  throw damaged();
}

}  // namespace

SecretBytes encode_public(const rsa::PublicKey& key) {
  SecretBytes wire;
  append(wire, {string(key_type), number_vartime(big::Secret(key.e())),
                number_vartime(big::Secret(key.n()))});
  return wire;
}

rsa::PublicKey decode_public(ByteView wire, const Settings& settings) {
  WireReader fields(wire, damaged());
  const std::string_view type = fields.name();
  if (type.find("-cert-") != npos) refuse_foreign(Foreign::ssh_certificate);
  if (type != key_type) refuse_foreign(Foreign::other_algorithm);
  big::Integer e = fields.number().to_integer_vartime();
  big::Integer n = fields.number().to_integer_vartime();
  fields.expect_end();
  return {std::move(n), std::move(e), settings};
}

SecretBytes key_digest(const rsa::PublicKey& key) {
  return digest(Hash::sha256, {encode_public(key)});
}

std::string encode_line(const rsa::PublicKey& key) {
  return std::string(key_type) + ' ' +
         base64::encode_vartime(encode_public(key), base64::Padding::present) + '\n';
}

Key Field::decode(const Settings& settings) const {
  return decode_base64(base64, settings).with_origin({.comment = std::string(comment)});
}

std::vector<Field> fields_in(std::string_view line) {
  std::vector<Field> fields;
  for (std::size_t at = find_key(line); at != npos; at = find_key(line)) {
    line.remove_prefix(at);
    fields.push_back({line.substr(0, base64_length(line)), {}});
    line.remove_prefix(fields.back().base64.size());
  }
  if (fields.size() == 1 && line.starts_with(' '))
    fields[0].comment = line.substr(1, line.find_last_not_of(" \t"));
  return fields;
}

// Headers come first, and may have lost their line breaks.
Key decode_block(std::string_view body, const Settings& settings) {
  const std::size_t at = find_key(body);
  if (at == npos) refuse_foreign(Foreign::ssh2_private_key);
  return decode_base64(body.substr(at), settings);
}

}  // namespace totient::crypto::ssh
