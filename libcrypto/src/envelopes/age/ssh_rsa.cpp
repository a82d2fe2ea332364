// The ssh-rsa recipient type: "-> ssh-rsa TAG", and the file key under RSAES-OAEP.
#include <algorithm>
#include <stdexcept>

#include "encoding/base64.hpp"
#include "envelopes/age/file.hpp"
#include "envelopes/age/format_error.hpp"
#include "keys/ssh/ssh.hpp"
#include "totient/crypto/age.hpp"

namespace totient::crypto::age {
namespace {

constexpr std::string_view stanza_type = "ssh-rsa";

rsa::Oaep stanza_padding() {
  const ByteView label = bytes_of("age-encryption.org/v1/ssh-rsa");
  return {.hash = Hash::sha256, .label = {label.begin(), label.end()}};
}

std::string describe(const Stanza& stanza) {
  constexpr std::size_t max_length = 40;
  if (stanza.arguments[0] == stanza_type) return "tag " + stanza.arguments[1].substr(0, max_length);
  if (stanza.arguments[0] == "scrypt") return "a passphrase";
  return "type " + stanza.arguments[0].substr(0, max_length);
}

std::string describe(std::span<const Stanza> stanzas) {
  constexpr std::size_t max_listed = 8;
  std::string text = stanzas.size() == 1
                         ? "it names one recipient, with "
                         : "it names " + std::to_string(stanzas.size()) + " recipients, with ";
  for (std::size_t i = 0; i < std::min(stanzas.size(), max_listed); ++i) {
    text += (i == 0 ? "" : ", ") + describe(stanzas[i]);
  }
  return stanzas.size() > max_listed ? text + " and others" : text;
}

SecretBytes unwrap(std::span<const rsa::PrivateKey> keys, std::span<const Stanza> stanzas) {
  bool was_named = false;
  for (const rsa::PrivateKey& key : keys) {
    const std::string tag = recipient_tag(key.public_key());
    for (const Stanza& stanza : stanzas) {
      if (stanza.arguments[0] != stanza_type) continue;
      if (stanza.arguments.size() != 2) {
        throw FormatError(Error::Code::damaged, Stage::header,
                          "the age header is damaged: an ssh-rsa line is malformed");
      }
      if (stanza.arguments[1] != tag) continue;
      try {
        return rsa::decrypt(key, stanza.body, stanza_padding());
      } catch (const InputError&) {
        was_named = true;  // but tags are short, so this stanza may be another key's
      }
    }
  }
  if (!was_named) throw NoMatchingKey(describe(stanzas));
  throw FormatError(Error::Code::decryption_failed, Stage::header,
                    "the age header was changed: it names the key, but does not open");
}

}  // namespace

std::string recipient_tag(const rsa::PublicKey& key) {
  return base64::encode_vartime(ByteView(ssh::key_digest(key)).first(4), base64::Padding::omitted);
}

void encrypt(std::span<const rsa::PublicKey> recipients, Source& plaintext, Sink& out, Armor armor,
             Random& random, const Team& team) {
  if (recipients.empty()) throw std::invalid_argument("a file needs a recipient");
  if (recipients.size() > max_recipients) {
    throw InputError(Error::Code::past_limit,
                     "that is past the limit of " + std::to_string(max_recipients) + " recipients");
  }
  SecretBytes file_key(file_key_size);
  random.fill(file_key);
  std::vector<Stanza> stanzas;
  for (const rsa::PublicKey& key : recipients) {
    stanzas.push_back({{std::string(stanza_type), recipient_tag(key)},
                       rsa::encrypt(key, file_key, stanza_padding(), random)});
  }
  write_file(stanzas, file_key, plaintext, out, armor, random, team);
}

void decrypt(std::span<const rsa::PrivateKey> keys, Source& in, Sink& plaintext, const Team& team) {
  if (keys.empty()) throw std::invalid_argument("decryption needs a key");
  read_file([&](std::span<const Stanza> stanzas) { return unwrap(keys, stanzas); }, in, plaintext,
            team);
}

}  // namespace totient::crypto::age
