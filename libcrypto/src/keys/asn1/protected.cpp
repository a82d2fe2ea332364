#include "keys/asn1/protected.hpp"

#include <algorithm>

#include "encoding/id_table.hpp"
#include "encoding/pem.hpp"
#include "keys/asn1/containers.hpp"
#include "keys/base/foreign.hpp"
#include "symmetric/passphrases.hpp"
#include "totient/crypto/hex.hpp"

namespace totient::crypto {
namespace {

constexpr std::string_view legacy_header = "DEK-Info:";
constexpr IdTable<BlockCipher, 4> legacy_names{{{{BlockCipher::aes128, "AES-128-CBC"},
                                                 {BlockCipher::aes192, "AES-192-CBC"},
                                                 {BlockCipher::aes256, "AES-256-CBC"},
                                                 {BlockCipher::triple_des, "DES-EDE3-CBC"}}}};

// One wrong key in 256 gives good padding, but hardly any gives DER.
bool is_one_sequence(const std::optional<SecretBytes>& bytes) {
  try {
    if (bytes) der::Reader(*bytes).last_sequence();
    return bytes.has_value();
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace

Pbe read_encrypted_pkcs8(ByteView der) {
  der::Reader info = der::Reader(der).last_sequence();
  const der::Algorithm scheme = der::Algorithm::read(info);
  const ByteView ciphertext = info.public_bytes(der::Tag::octet_string);
  info.expect_end();
  return {scheme, ciphertext};
}

Key decode_encrypted_pkcs8(ByteView der, Reading& reading) {
  const Pbe sealed = read_encrypted_pkcs8(der);
  for (const Passphrase& passphrase : Passphrase::readings_of(reading.passphrase())) {
    const std::optional<SecretBytes> plain = sealed.open(passphrase);
    if (is_one_sequence(plain)) {
      return decode_container(*plain, reading.settings())
          .with_details({.protection = sealed.describe(), .cost = {sealed.hash()}});
    }
    if (!sealed.takes_wide_passphrase()) break;
  }
  throw wrong_passphrase();
}

SecretBytes encrypt_pkcs8(ByteView plain, ByteView passphrase, const PassphraseHash& hash,
                          Random& random) {
  const Pbe::Sealed sealed = Pbe::seal(plain, passphrase, hash, random);
  return der::sequence({sealed.scheme, der::element(der::Tag::octet_string, {sealed.ciphertext})});
}

bool has_legacy_headers(std::string_view body) {
  return pem::find(body, {legacy_header}) != std::string_view::npos;
}

// "DEK-Info: CIPHER,IV". The cipher gives the IV's length, so this needs no line breaks.
Key decode_legacy_pem(std::string_view body, Reading& reading) {
  const std::size_t after_header = body.find(legacy_header) + legacy_header.size();
  body.remove_prefix(std::min(body.find_first_not_of(" \t", after_header), body.size()));
  const std::string_view name = body.substr(0, body.find(','));
  const std::optional<BlockCipher> cipher = legacy_names.find(name);
  if (!cipher) refuse_foreign(Foreign::other_protection);

  body.remove_prefix(std::min(name.size() + 1, body.size()));
  const std::size_t digits = 2 * block_size(*cipher);
  const std::optional<SecretBytes> iv = from_hex(body.substr(0, digits));
  if (!iv || body.size() < digits)
    throw InputError(Error::Code::damaged, "the key's DEK-Info line is damaged");
  const SecretBytes ciphertext = pem::decode_or_refuse(body.substr(digits));
  if (ciphertext.empty() || ciphertext.size() % iv->size() != 0)
    der::fail_encoding("key", "it is not whole cipher blocks");

  const SecretBytes key =
      derive_for_legacy_pem(reading.passphrase(), ByteView(*iv).first(8), key_size(*cipher));
  const std::optional<SecretBytes> plain = decrypt_cbc(*cipher, key, *iv, ciphertext);
  if (!is_one_sequence(plain)) throw wrong_passphrase();
  return decode_container(*plain, reading.settings())
      .with_details({.protection = name_of(*cipher, CipherMode::cbc) + ", MD5 (legacy PEM)",
                     .cost = {PassphraseHash{.hash = Hash::sha1}}});
}

}  // namespace totient::crypto
