#include "encoding/key_text.hpp"
#include "envelopes/age/header.hpp"
#include "envelopes/age/stanzas.hpp"
#include "keys/findings.hpp"
#include "totient/crypto/stream_adapters.hpp"

namespace totient::crypto::age {
namespace {

// `age -p` is how age protects a file of identities. Any other age file is left for the readers
// to name.
std::optional<SecretBytes> unlocked(ByteView file, const AskPassphrase& ask) {
  const bool is_age = starts_with(file, format_name) ||
                      KeyText(file).view().past(" \t\r\n").starts_with("-----BEGIN AGE ENCRYPTED");
  if (!is_age || file.size() > max_key_file_size) return std::nullopt;
  MemorySource source(file);
  MemorySink contents;
  try {
    decrypt_with({passphrase_identity(ask)}, source, contents);
  } catch (const InputError& error) {
    if (error.code() != Error::Code::no_matching_key) throw;
    return std::nullopt;
  }
  return contents.bytes();
}

}  // namespace

KeyPair KeyPair::of(const Key& key) {
  key.rsa_public().require_may_encrypt();
  return ssh_rsa_pair(key);
}

KeyRing KeyRing::read(ByteView file, const KeyFile::Query& query) {
  const std::optional<SecretBytes> contents = unlocked(file, query.ask);
  const Findings findings(contents ? ByteView(*contents) : file, query, Findings::Aim::with_curves);
  KeyFile others = findings.file();
  KeyRing ring{std::move(others.keys), {}, std::move(others.skipped)};
  for (const CurveKey& key : findings.curve_keys())
    ring.curve_keys.push_back(key.ssh_wire.empty() ? x25519_pair(key) : ssh_ed25519_pair(key));
  return ring;
}

}  // namespace totient::crypto::age
