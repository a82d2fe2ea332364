#include "keys/asn1/protected.hpp"

#include <array>

#include "asn1/algorithms.hpp"
#include "encoding/id_table.hpp"
#include "encoding/pem.hpp"
#include "keys/asn1/containers.hpp"
#include "keys/foreign.hpp"
#include "symmetric/passphrases.hpp"
#include "totient/crypto/hex.hpp"

namespace totient::crypto {
namespace {

using der::Algorithm;
using der::CbcAlgorithm;
using der::Reader;
using der::Tag;

constexpr std::string_view pbes2 = "1.2.840.113549.1.5.13";
constexpr std::string_view pbkdf2 = "1.2.840.113549.1.5.12";
constexpr std::string_view scrypt = "1.3.6.1.4.1.11591.4.11";

constexpr IdTable<Hash, 7> hmac_ids{{{{Hash::sha1, "1.2.840.113549.2.7"},
                                      {Hash::sha224, "1.2.840.113549.2.8"},
                                      {Hash::sha256, "1.2.840.113549.2.9"},
                                      {Hash::sha384, "1.2.840.113549.2.10"},
                                      {Hash::sha512, "1.2.840.113549.2.11"},
                                      {Hash::sha512_224, "1.2.840.113549.2.12"},
                                      {Hash::sha512_256, "1.2.840.113549.2.13"}}}};

constexpr std::string_view legacy_header = "DEK-Info:";
constexpr IdTable<BlockCipher, 4> legacy_names{{{{BlockCipher::aes128, "AES-128-CBC"},
                                                 {BlockCipher::aes192, "AES-192-CBC"},
                                                 {BlockCipher::aes256, "AES-256-CBC"},
                                                 {BlockCipher::triple_des, "DES-EDE3-CBC"}}}};

bool is_one_sequence(ByteView bytes) {
  try {
    Reader(bytes).last_sequence();
    return true;
  } catch (const InputError&) {
    return false;
  }
}

struct Sealed {
  Sealed(CbcAlgorithm its_algorithm, ByteView its_ciphertext)
      : algorithm(std::move(its_algorithm)), ciphertext(its_ciphertext) {
    if (ciphertext.empty() || ciphertext.size() % algorithm.iv.size() != 0) {
      der::fail_encoding("key", "it is not whole cipher blocks");
    }
  }

  [[nodiscard]] std::size_t key_size() const { return crypto::key_size(algorithm.cipher); }

  // One wrong key in 256 gives good padding, but hardly any gives DER.
  [[nodiscard]] Key open(ByteView key, const std::string& derivation,
                         const Settings& settings) const {
    const std::optional<SecretBytes> der =
        decrypt_cbc(algorithm.cipher, key, algorithm.iv, ciphertext);
    if (!der || !is_one_sequence(*der)) throw WrongPassphrase();
    return decode_container(*der, settings)
        .with_origin({name_of(algorithm.cipher, CipherMode::cbc) + ", " + derivation});
  }

  CbcAlgorithm algorithm;
  ByteView ciphertext;
};

void check_key_size(Reader& fields, const Sealed& sealed) {
  if (fields.next_is(Tag::integer) && fields.count() != sealed.key_size()) {
    fields.fail("its stated key length does not fit its cipher");
  }
}

Pbkdf2 read_pbkdf2(Reader& fields, const Sealed& sealed) {
  const std::size_t rounds = fields.count();
  check_key_size(fields, sealed);
  if (fields.at_end()) return {Hash::sha1, rounds};
  Algorithm mac = Algorithm::read(fields);
  const std::optional<Hash> hash = hmac_ids.find(mac.id);
  if (!hash) refuse_foreign(Foreign::other_protection);
  mac.expect_no_parameters();
  return {*hash, rounds};
}

Scrypt read_scrypt(Reader& fields, const Sealed& sealed) {
  const Scrypt derivation{fields.count(), fields.count(), fields.count()};
  check_key_size(fields, sealed);
  return derivation;
}

}  // namespace

Key decode_encrypted_pkcs8(ByteView der, Reading& reading) {
  Reader info = Reader(der).last_sequence();
  Algorithm scheme = Algorithm::read(info);
  const ByteView ciphertext = info.public_bytes(Tag::octet_string);
  info.expect_end();
  if (scheme.id != pbes2) refuse_foreign(Foreign::other_protection);

  Reader parts = scheme.parameters.last_sequence();
  Algorithm function = Algorithm::read(parts);
  const std::optional<CbcAlgorithm> cipher = CbcAlgorithm::read(Algorithm::read(parts));
  parts.expect_end();
  if (!cipher || (function.id != pbkdf2 && function.id != scrypt))
    refuse_foreign(Foreign::other_protection);

  const Sealed sealed(*cipher, ciphertext);
  Reader fields = function.parameters.last_sequence();
  const ByteView salt = fields.public_bytes(Tag::octet_string);
  const auto open_with = [&](const auto& derivation) {
    fields.expect_end();
    return sealed.open(derivation.derive(reading.passphrase(), salt, sealed.key_size()),
                       derivation.describe(), reading.settings());
  };
  return function.id == pbkdf2 ? open_with(read_pbkdf2(fields, sealed))
                               : open_with(read_scrypt(fields, sealed));
}

// Every reader of PKCS#8 has PBKDF2, and many lack scrypt. The count is the one that OWASP advises.
SecretBytes encode_encrypted_pkcs8(const Key& key, ByteView passphrase, Random& random) {
  constexpr std::size_t rounds = 600'000;
  constexpr Hash hash = Hash::sha256;
  const SecretBytes plain = encode_pkcs8(key);
  std::array<std::uint8_t, 16> salt{};
  CbcAlgorithm cbc{BlockCipher::aes256, Bytes(16)};
  random.fill(salt);
  random.fill(cbc.iv);
  const SecretBytes function = der::algorithm(
      pbkdf2, der::sequence({der::element(Tag::octet_string, {salt}), der::integer(rounds),
                             der::algorithm(hmac_ids.id_of(hash), der::null())}));
  const SecretBytes derived = Pbkdf2(hash, rounds).derive(passphrase, salt, key_size(cbc.cipher));
  return der::sequence(
      {der::algorithm(pbes2, der::sequence({function, cbc.encode()})),
       der::element(Tag::octet_string, {encrypt_cbc(cbc.cipher, derived, cbc.iv, plain)})});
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
  const Sealed sealed({*cipher, {iv->begin(), iv->end()}}, ciphertext);
  return sealed.open(
      derive_for_legacy_pem(reading.passphrase(), ByteView(*iv).first(8), sealed.key_size()),
      "MD5 (legacy PEM)", reading.settings());
}

}  // namespace totient::crypto
