#include "cms/recipients.hpp"

#include <algorithm>
#include <stdexcept>

#include "append.hpp"
#include "id_table.hpp"
#include "keys/schemes.hpp"
#include "rsa/pkcs1.hpp"
#include "symmetric/hashes.hpp"

namespace totient::crypto::cms {
namespace {

using der::Tag;

constexpr std::string_view rsaes_oaep = "1.2.840.113549.1.1.7";
constexpr std::string_view label_specified = "1.2.840.113549.1.1.9";
constexpr IdTable<BlockCipher, 3> key_wrap_ids{
    {{{BlockCipher::aes128, "2.16.840.1.101.3.4.1.5"},
      {BlockCipher::aes192, "2.16.840.1.101.3.4.1.25"},
      {BlockCipher::aes256, "2.16.840.1.101.3.4.1.45"}}}};
constexpr Tag by_key_identifier = der::primitive_field(0);
constexpr Tag key_agreement = der::field(1);
constexpr Tag key_wrap = der::field(2);
constexpr Tag password = der::field(3);

void enforce_recipient_limit(std::size_t count) {
  if (count <= max_recipients) return;
  throw InputError("the file is past the limit of " + std::to_string(max_recipients) +
                   " recipients");
}

// RFC 5280 4.2.1.2's first method, which most certificates follow. Nothing rests on SHA-1's
// strength.
SecretBytes identifier_of(const rsa::PublicKey& key) {
  return digest(Hash::sha1, {encode_numbers(key)});
}

BlockCipher cipher_for(ByteView secret) {
  for (const auto& row : key_wrap_ids.rows) {
    if (key_size(row.first) == secret.size()) return row.first;
  }
  throw std::invalid_argument("a secret has 16, 24 or 32 bytes");
}

SecretBytes encode_key_transport(const Key& key, ByteView content_key, Random& random) {
  const rsa::PublicKey rsa = key.rsa_public();
  const std::optional<CertificateId>& certificate = key.origin().certificate;
  const SecretBytes by_hash = der::element(by_key_identifier, {identifier_of(rsa)});
  const der::PaddingHashes hashes{Hash::sha256, Hash::sha256};
  return der::sequence(
      {der::integer(certificate ? 0 : 2),
       certificate ? ByteView(certificate->issuer_and_serial) : ByteView(by_hash),
       der::algorithm(rsaes_oaep, der::sequence({hashes.encode()})),
       der::element(Tag::octet_string, {rsa::encrypt(rsa, content_key, {hashes.hash}, random)})});
}

// A secret has no name, but the format needs one.
SecretBytes encode_key_wrap(ByteView secret, ByteView content_key) {
  const BlockCipher cipher = cipher_for(secret);
  return der::element(
      key_wrap,
      {der::integer(4), der::sequence({der::element(Tag::octet_string, {bytes_of("totient")})}),
       der::algorithm(key_wrap_ids.id_of(cipher)),
       der::element(Tag::octet_string, {wrap_key(cipher, secret, content_key)})});
}

// RFC 8017 A.2.1.
rsa::Oaep read_oaep(der::Reader parameters) {
  if (parameters.at_end() || parameters.next_is(Tag::null)) return {Hash::sha1};
  der::Reader fields = parameters.last_sequence();
  const auto hashes = der::PaddingHashes::read(fields);
  rsa::Oaep oaep{hashes.hash, hashes.mgf1_hash};
  if (!fields.at_end()) {
    der::Reader source = fields.enter(der::field(2));
    auto label = der::Algorithm::read(source);
    if (label.id != label_specified) fields.fail("an OAEP label has an unknown source");
    append(oaep.label, {label.parameters.public_bytes(Tag::octet_string)});
  }
  fields.expect_end();
  return oaep;
}

Bytes last_string(der::Reader& fields) {
  const ByteView bytes = fields.public_bytes(Tag::octet_string);
  fields.expect_end();
  return {bytes.begin(), bytes.end()};
}

// RFC 3218 2.3.2: bad padding gives a random key, and the work goes on.
Candidate unwrap_pkcs1(const rsa::PrivateKey& key, ByteView wrapped, std::size_t key_size) {
  const SecretBytes block = key.raw_private(wrapped);
  const rsa::Pkcs1Padding padding(block);
  Candidate candidate{SecretBytes(key_size),
                      padding.is_valid & big::Mask::equal(padding.message_size, key_size)};
  system_random().fill(candidate.key);
  assign_if(candidate.is_valid, candidate.key, ByteView(block).last(key_size));
  return candidate;
}

}  // namespace

SecretBytes encode_recipients(const Keys& recipients, ByteView content_key, Random& random) {
  enforce_recipient_limit(recipients.rsa.size() + (recipients.secret ? 1 : 0));
  std::vector<SecretBytes> infos;
  infos.reserve(recipients.rsa.size() + 1);
  for (const Key& key : recipients.rsa)
    infos.push_back(encode_key_transport(key, content_key, random));
  if (recipients.secret) infos.push_back(encode_key_wrap(*recipients.secret, content_key));
  if (infos.empty()) throw std::invalid_argument("a file needs a recipient");

  std::ranges::sort(infos, {},
                    [](const SecretBytes& info) { return text_of(info); });  // as DER does
  SecretBytes set;
  for (const SecretBytes& info : infos) append(set, {info});
  return der::element(Tag::set, {set});
}

Recipients::Recipients(ByteView der) {
  for (der::Reader set = der::Reader(der, "file").enter(Tag::set); !set.at_end();) {
    enforce_recipient_limit(descriptions_.size() + 1);
    descriptions_.push_back(read(set));
  }
  if (descriptions_.empty()) der::fail_encoding("file", "it has no recipient");
}

std::string Recipients::read(der::Reader& set) {
  if (set.next_is(Tag::sequence)) return read_key_transport(set.sequence());
  if (set.next_is(key_wrap)) return read_key_wrap(set.enter(key_wrap));
  const char* kind = "one of an unknown kind";
  if (set.next_is(key_agreement)) kind = "an EC or DH key (which totient cannot use)";
  if (set.next_is(password)) kind = "a password (which totient cannot use)";
  set.skip_any();
  return kind;
}

std::string Recipients::read_key_transport(der::Reader fields) {
  fields.read(Tag::integer);
  ToRsaKey recipient;
  if (fields.next_is(by_key_identifier)) {
    append(recipient.name.key_identifier, {fields.public_bytes(by_key_identifier)});
  } else {
    append(recipient.name.issuer_and_serial, {fields.whole_element(Tag::sequence)});
  }
  const auto algorithm = der::Algorithm::read(fields);
  recipient.wrapped = last_string(fields);
  if (algorithm.id != rsaes_oaep && algorithm.id != der::rsa_encryption)
    return "a key for " + algorithm.id;
  try {
    if (algorithm.id == rsaes_oaep) recipient.oaep = read_oaep(algorithm.parameters);
  } catch (const InputError& error) {
    return std::string("an RSA key (but ") + error.what() + ')';  // the others can still decrypt
  }
  to_rsa_keys_.push_back(recipient);
  return "an RSA key of " + std::to_string(8 * recipient.wrapped.size()) + " bits";
}

std::string Recipients::read_key_wrap(der::Reader fields) {
  fields.read(Tag::integer);
  fields.sequence();
  const std::string id = der::Algorithm::read(fields).id;
  const std::optional<BlockCipher> cipher = key_wrap_ids.find(id);
  if (!cipher) return "a secret for " + id;
  to_secrets_.push_back({*cipher, last_string(fields)});
  return "a shared secret of " + std::to_string(key_size(*cipher)) + " bytes";
}

std::string Recipients::describe() const {
  constexpr std::size_t max_listed = 8;
  const std::size_t count = descriptions_.size();
  std::string text =
      count == 1 ? "it has one recipient: " : "it has " + std::to_string(count) + " recipients: ";
  for (std::size_t i = 0; i < std::min(count, max_listed); ++i) {
    text.append(i == 0 ? "" : ", ").append(descriptions_[i]);
  }
  return count > max_listed ? text + " and others" : text;
}

bool Recipients::ToRsaKey::fits(const rsa::PublicKey& key) const {
  return wrapped.size() == key.size() && big::Integer::from_bytes(wrapped) < key.n();
}

bool Recipients::ToRsaKey::names(const Key& key, ByteView its_identifier) const {
  const CertificateId certificate = key.origin().certificate.value_or(CertificateId());
  const auto same = [](ByteView given, ByteView own) {
    return !own.empty() && std::ranges::equal(given, own);
  };
  return same(name.key_identifier, its_identifier) ||
         same(name.key_identifier, certificate.key_identifier) ||
         same(name.issuer_and_serial, certificate.issuer_and_serial);
}

// A key may have many certificates, and we may have none of them. So unless it is named, any
// recipient of its size may be it.
std::vector<const Recipients::ToRsaKey*> Recipients::meant_for(const Key& key) const {
  const rsa::PublicKey rsa = key.rsa_public();
  rsa.require_may_encrypt();
  const SecretBytes identifier = identifier_of(rsa);
  std::vector<const ToRsaKey*> named;
  std::vector<const ToRsaKey*> others;
  for (const ToRsaKey& recipient : to_rsa_keys_) {
    if (recipient.fits(rsa))
      (recipient.names(key, identifier) ? named : others).push_back(&recipient);
  }
  return named.empty() ? others : named;
}

// Key wrap and OAEP carry checks of their own, whose verdicts are safe to act on.
std::optional<SecretBytes> Recipients::unwrap_for_certain(const Keys& keys) const {
  for (const ToSecret& recipient : to_secrets_) {
    if (!keys.secret || cipher_for(*keys.secret) != recipient.cipher) continue;
    if (auto key = unwrap_key(recipient.cipher, *keys.secret, recipient.wrapped)) return key;
  }
  for (const Key& key : keys.rsa) {
    const rsa::PrivateKey rsa = key.rsa_private();
    for (const ToRsaKey* recipient : meant_for(key)) {
      try {
        if (recipient->oaep) return rsa::decrypt(rsa, recipient->wrapped, *recipient->oaep);
      } catch (const InputError&) {
        continue;
      }
    }
  }
  return std::nullopt;
}

std::vector<Candidate> Recipients::unwrap(const Keys& keys, std::size_t key_size) const {
  if (keys.rsa.empty() && !keys.secret) throw std::invalid_argument("decryption needs a key");
  if (const std::optional<SecretBytes> key = unwrap_for_certain(keys)) {
    if (key->size() != key_size)
      der::fail_encoding("file", "the content's key does not fit its cipher");
    return {{*key, ~big::Mask()}};
  }
  std::vector<Candidate> candidates;
  for (const Key& key : keys.rsa) {
    const rsa::PrivateKey rsa = key.rsa_private();
    for (const ToRsaKey* recipient : meant_for(key)) {
      if (!recipient->oaep) candidates.push_back(unwrap_pkcs1(rsa, recipient->wrapped, key_size));
    }
  }
  if (!candidates.empty()) return candidates;
  for (const Key& key : keys.rsa) {
    const SecretBytes identifier = identifier_of(key.rsa_public());
    if (std::ranges::any_of(to_rsa_keys_,
                            [&](const ToRsaKey& each) { return each.names(key, identifier); })) {
      throw InputError("the file was changed: it names the key, but does not open",
                       "get another copy of the file");
    }
  }
  throw NoMatchingKey(describe());
}

}  // namespace totient::crypto::cms
