#include "totient/crypto/sshsig.hpp"

#include <algorithm>
#include <stdexcept>

#include "encoding/id_table.hpp"
#include "encoding/key_text.hpp"
#include "encoding/pem.hpp"
#include "keys/base/foreign.hpp"
#include "keys/ssh/ssh.hpp"
#include "keys/ssh/wire.hpp"
#include "symmetric/hashes.hpp"

namespace totient::crypto::sshsig {
namespace {

constexpr std::string_view magic = "SSHSIG";
constexpr std::string_view magic_in_base64 = "U1NIU0lH";
constexpr std::string_view label = "SSH SIGNATURE";
constexpr std::string_view begin_line = "BEGIN SSH SIGNATURE";
constexpr std::size_t version = 1;

constexpr IdTable<Hash, 2> hash_ids{{{{Hash::sha256, "sha256"}, {Hash::sha512, "sha512"}}}};
constexpr IdTable<Hash, 2> algorithm_ids{
    {{{Hash::sha256, "rsa-sha2-256"}, {Hash::sha512, "rsa-sha2-512"}}}};

InputError damaged() {
  return {Error::Code::damaged, "the SSH signature is damaged or cut short",
          "copy it again, from its BEGIN line to its END line"};
}

std::string shown(std::string_view name) {
  constexpr std::size_t longest = 60;
  return '"' + std::string(name.substr(0, longest)) + '"';
}

void require_valid(const Terms& terms) {
  if (terms.name_space.empty()) throw std::invalid_argument("a namespace is not empty");
  if (terms.hash) static_cast<void>(hash_ids.id_of(*terms.hash));
}

// The fields that the signature and its statement share. The empty one is reserved.
SecretBytes stated_terms(std::string_view name_space, Hash hash) {
  SecretBytes fields;
  append(fields, {ssh::string(name_space), ssh::string(""), ssh::string(hash_ids.id_of(hash))});
  return fields;
}

// What the key itself signs.
SecretBytes statement_of(std::string_view name_space, Hash hash, Source& message) {
  SecretBytes statement;
  append(statement,
         {bytes_of(magic), stated_terms(name_space, hash), ssh::string(digest(hash, message))});
  return statement;
}

SecretBytes blob_in(ByteView file) {
  if (starts_with(file, magic)) return {file.begin(), file.end()};
  const KeyText saved(file);
  Text body = saved.view();
  if (const std::size_t begin = body.chars.find(begin_line); begin != npos) {
    body = body.from(begin + begin_line.size());
    if (body.chars.find(begin_line) != npos) {
      throw InputError(Error::Code::ambiguous, "this file holds more than one SSH signature",
                       "give each a file of its own");
    }
    body = body.from(body.chars.find_first_not_of('-'));
    body = body.first(body.chars.find('-'));
  }
  const std::optional<SecretBytes> blob = pem::decode_body(body.chars);
  if (!blob) throw damaged();
  return *blob;
}

ssh::WireReader fields_after_version(ByteView blob) {
  ssh::WireReader fields(blob, damaged());
  if (text_of(fields.take(magic.size())) != magic) fields.fail();
  if (fields.count() == version) return fields;
  throw InputError(Error::Code::unsupported, "the SSH signature's version is not 1",
                   "it needs a newer program");
}

void require_rsa(ByteView stated) {
  const std::string_view type = ssh::WireReader(stated, damaged()).name();
  if (type != ssh::key_type) {
    const bool is_certificate = type.find("-cert-") != npos;
    throw InputError(Error::Code::unsupported,
                     "the signature was made with " +
                         (is_certificate ? "an OpenSSH certificate" : key_of_type(type)) +
                         ", and totient checks only those of RSA keys",
                     "`ssh-keygen -Y verify` checks it");
  }
}

void require_signer(ByteView stated, const rsa::PublicKey& key) {
  if (std::ranges::equal(stated, ssh::encode_public(key))) return;
  require_rsa(stated);
  throw InputError(Error::Code::bad_signature,
                   "the signature is not by this key: it names " + ssh::fingerprint_of(stated),
                   "`totient key show FILE` prints a key's ssh_fingerprint");
}

Hash hash_named(const IdTable<Hash, 2>& table, std::string_view name) {
  if (const std::optional<Hash> hash = table.find(name)) return *hash;
  throw InputError(Error::Code::unsupported,
                   "the signature uses " + shown(name) + ", where it needs SHA-256 or SHA-512");
}

}  // namespace

Bytes sign(const rsa::PrivateKey& key, Source& message, const Terms& terms, Random& random) {
  require_valid(terms);
  const rsa::Signing signing =
      rsa::completed(key.public_key(), {rsa::SignaturePadding::pkcs1, Hash::sha512});
  const Hash hash = terms.hash.value_or(Hash::sha512);
  SecretBytes signature = ssh::string(algorithm_ids.id_of(Hash::sha512));
  append(signature, {ssh::string(rsa::sign(key, statement_of(terms.name_space, hash, message),
                                           signing, random))});
  SecretBytes blob;
  append(blob, {bytes_of(magic), big_endian<4>(version),
                ssh::string(ssh::encode_public(key.public_key())),
                stated_terms(terms.name_space, hash), ssh::string(signature)});
  const SecretBytes text = pem::encode(label, blob);
  return {text.begin(), text.end()};
}

bool is_signature(ByteView file) try {
  if (starts_with(file, magic)) return true;
  const KeyText saved(file);
  return saved.view().chars.find(begin_line) != npos ||
         saved.view().past(Text::filler).starts_with(magic_in_base64);
} catch (const InputError&) {
  return false;  // a plain signature's bytes may begin as a byte-order mark does
}

std::string signer_of(ByteView signature) {
  const SecretBytes blob = blob_in(signature);
  const ByteView signer = fields_after_version(blob).string();
  require_rsa(signer);
  return ssh::fingerprint_of(signer);
}

void verify(const rsa::PublicKey& key, Source& message, ByteView signature, const Terms& terms) {
  require_valid(terms);
  const SecretBytes blob = blob_in(signature);
  ssh::WireReader fields = fields_after_version(blob);
  const ByteView signer = fields.string();
  const std::string_view name_space = fields.name();
  fields.string();  // reserved, and to be ignored
  const Hash hash = hash_named(hash_ids, fields.name());
  ssh::WireReader inner(fields.string(), damaged());
  fields.expect_end();
  require_signer(signer, key);
  const rsa::Signing signing =
      rsa::completed(key, {rsa::SignaturePadding::pkcs1, hash_named(algorithm_ids, inner.name())});
  const ByteView number = inner.string();
  inner.expect_end();
  if (number.size() > key.size()) inner.fail();

  Bytes block(key.size() - number.size());  // some signers drop leading zeros (RFC 8332 3)
  append(block, {number});
  if (!rsa::verifies(key, statement_of(name_space, hash, message), block, signing)) {
    throw InputError(Error::Code::bad_signature, "the signature is not valid for this file",
                     "the file or the signature was changed");
  }
  if (name_space != terms.name_space) {
    throw InputError(Error::Code::other_signing, "the signature is for the namespace " +
                                                     shown(name_space) + ", and not " +
                                                     shown(terms.name_space));
  }
  if (hash != terms.hash.value_or(hash)) {
    throw InputError(Error::Code::other_signing, "the signature's hash is " +
                                                     std::string(name_of(hash)) + ", and not " +
                                                     std::string(name_of(*terms.hash)));
  }
}

}  // namespace totient::crypto::sshsig
