#include "keys/asn1/pbe.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "encoding/append.hpp"
#include "encoding/id_table.hpp"
#include "encoding/unicode.hpp"
#include "keys/base/foreign.hpp"

namespace totient::crypto {
namespace {

constexpr std::string_view pbes2_id = "1.2.840.113549.1.5.13";
constexpr std::string_view pbkdf2_id = "1.2.840.113549.1.5.12";
constexpr std::string_view scrypt_id = "1.3.6.1.4.1.11591.4.11";

constexpr IdTable<Hash, 7> hmac_ids{{{{Hash::sha1, "1.2.840.113549.2.7"},
                                      {Hash::sha224, "1.2.840.113549.2.8"},
                                      {Hash::sha256, "1.2.840.113549.2.9"},
                                      {Hash::sha384, "1.2.840.113549.2.10"},
                                      {Hash::sha512, "1.2.840.113549.2.11"},
                                      {Hash::sha512_224, "1.2.840.113549.2.12"},
                                      {Hash::sha512_256, "1.2.840.113549.2.13"}}}};

struct OlderScheme {
  std::string_view id;
  BlockCipher cipher;
  std::size_t key_size;
  std::optional<Pbkdf1::Digest> digest;  // or else PKCS#12's hash, with SHA-1
};

constexpr auto older_schemes = std::to_array<OlderScheme>({
    {"1.2.840.113549.1.5.3", BlockCipher::des, 8, Pbkdf1::Digest::md5},
    {"1.2.840.113549.1.5.6", BlockCipher::rc2, 8, Pbkdf1::Digest::md5},
    {"1.2.840.113549.1.5.10", BlockCipher::des, 8, Pbkdf1::Digest::sha1},
    {"1.2.840.113549.1.5.11", BlockCipher::rc2, 8, Pbkdf1::Digest::sha1},
    {"1.2.840.113549.1.12.1.3", BlockCipher::triple_des, 24, {}},
    {"1.2.840.113549.1.12.1.4", BlockCipher::triple_des, 16, {}},
    {"1.2.840.113549.1.12.1.5", BlockCipher::rc2, 16, {}},
    {"1.2.840.113549.1.12.1.6", BlockCipher::rc2, 5, {}},
});

Bytes take_salt(der::Reader& fields) {
  const ByteView salt = fields.public_bytes(der::Tag::octet_string);
  return {salt.begin(), salt.end()};
}

std::optional<std::size_t> take_key_size(der::Reader& fields) {
  return fields.next_is(der::Tag::integer) ? std::optional(fields.count()) : std::nullopt;
}

void require_key_size(std::optional<std::size_t> stated, std::size_t size) {
  if (stated.value_or(size) != size)
    der::fail_encoding("key", "its stated key length does not fit its cipher");
}

// With the size of its key. DES and RC2 are for key files alone (RFC 8018 B.2.1 and B.2.3).
std::pair<der::CbcAlgorithm, std::size_t> read_cipher(der::Algorithm algorithm) {
  if (const auto cbc = der::CbcAlgorithm::read(algorithm)) return {*cbc, key_size(cbc->cipher)};
  const bool is_rc2 = algorithm.id == "1.2.840.113549.3.2";
  if (!is_rc2 && algorithm.id != "1.3.14.3.2.7") refuse_foreign(Foreign::other_protection);
  der::Reader fields = is_rc2 ? algorithm.parameters.last_sequence() : algorithm.parameters;
  const std::map<std::size_t, std::size_t> sizes_by_version{{160, 5}, {120, 8}, {58, 16}};
  const auto size = sizes_by_version.find(is_rc2 ? fields.count() : 120);
  if (size == sizes_by_version.end()) refuse_foreign(Foreign::other_protection);
  const Bytes iv = take_salt(fields);
  if (iv.size() != 8) fields.fail("an IV has the wrong length");
  return {{is_rc2 ? BlockCipher::rc2 : BlockCipher::des, iv}, size->second};
}

struct Derived {
  SecretBytes function;  // its AlgorithmIdentifier
  SecretBytes key;
};

Derived derive_by(const PassphraseHash& hash, ByteView passphrase, ByteView salt,
                  std::size_t size) {
  const SecretBytes salt_field = der::element(der::Tag::octet_string, {salt});
  if (hash.function == PassphraseHash::Function::scrypt) {
    const std::size_t n = hash.memory / hash.block_size;
    const std::size_t r = hash.block_size / 128;
    return {der::algorithm(scrypt_id, der::sequence({salt_field, der::integer(n), der::integer(r),
                                                     der::integer(hash.rounds)})),
            Scrypt(n, r, hash.rounds).derive(passphrase, salt, size)};
  }
  return {der::algorithm(pbkdf2_id,
                         der::sequence({salt_field, der::integer(hash.rounds),
                                        der::algorithm(hmac_ids.id_of(hash.hash), der::null())})),
          Pbkdf2(hash.hash, hash.rounds).derive(passphrase, salt, size)};
}

}  // namespace

// The standard ends it with a zero. OpenSSL before 1.1 took each byte for a character, and some
// programs leave an empty one without even the zero.
std::vector<Passphrase> Passphrase::readings_of(ByteView bytes) {
  std::vector<Passphrase> readings;
  const auto add = [&](CodePoints characters) {
    characters.push_back(0);
    readings.push_back({{bytes.begin(), bytes.end()}, encode_utf16(characters)});
  };
  const std::optional<CodePoints> characters = decode_utf8(bytes);
  if (characters) add(*characters);
  if (!characters || characters->size() != bytes.size()) add(decode_latin1(bytes));
  if (bytes.empty()) readings.emplace_back();
  return readings;
}

Hash read_hmac(der::Algorithm algorithm) {
  const std::optional<Hash> hash = hmac_ids.find(algorithm.id);
  if (!hash) refuse_foreign(Foreign::other_protection);
  algorithm.expect_no_parameters();
  return *hash;
}

Pbkdf2Terms Pbkdf2Terms::read(der::Algorithm function) {
  if (function.id != pbkdf2_id) refuse_foreign(Foreign::other_protection);
  der::Reader fields = function.parameters.last_sequence();
  const Bytes salt = take_salt(fields);
  const std::size_t rounds = fields.count();
  const std::optional<std::size_t> key_size = take_key_size(fields);
  const Hash hash = fields.at_end() ? Hash::sha1 : read_hmac(der::Algorithm::read(fields));
  fields.expect_end();
  return {salt, {PassphraseHash::Function::pbkdf2, hash, rounds}, key_size, {hash, rounds}};
}

Pbe::Pbe(der::Algorithm scheme, ByteView ciphertext) : ciphertext_(ciphertext) {
  scheme.id == pbes2_id ? read_pbes2(scheme.parameters.last_sequence())
                        : read_older(scheme.id, scheme.parameters);
  if (ciphertext.empty() || ciphertext.size() % block_size(cipher_) != 0)
    der::fail_encoding("key", "it is not whole cipher blocks");
}

void Pbe::read_pbes2(der::Reader parts) {
  der::Algorithm function = der::Algorithm::read(parts);
  const auto cipher = read_cipher(der::Algorithm::read(parts));
  parts.expect_end();
  cipher_ = cipher.first.cipher;
  const auto take = [&](const auto& derivation, const Bytes& salt) {
    derivation_ = derivation.describe();
    derive_ = [derivation, salt, cipher](const Passphrase& passphrase) -> KeyAndIv {
      const auto& [cbc, size] = cipher;
      return {derivation.derive(passphrase.bytes, salt, size), {cbc.iv.begin(), cbc.iv.end()}};
    };
  };
  if (function.id != scrypt_id) {
    const Pbkdf2Terms terms = Pbkdf2Terms::read(function);
    require_key_size(terms.key_size, cipher.second);
    hash_ = terms.hash;
    cost_ = hash_.rounds;
    return take(terms.function, terms.salt);
  }
  der::Reader fields = function.parameters.last_sequence();
  const Bytes salt = take_salt(fields);
  const std::array numbers{fields.count(), fields.count(), fields.count()};
  take(Scrypt(numbers[0], numbers[1], numbers[2]), salt);
  cost_ = numbers[0] * numbers[1] * numbers[2];
  hash_ = {.function = PassphraseHash::Function::scrypt,
           .rounds = numbers[2],
           .memory = 128 * numbers[1] * numbers[0],
           .block_size = 128 * numbers[1]};
  require_key_size(take_key_size(fields), cipher.second);
  fields.expect_end();
}

void Pbe::read_older(const std::string& id, der::Reader fields) {
  const auto* scheme = std::ranges::find(older_schemes, id, &OlderScheme::id);
  if (scheme == older_schemes.end()) refuse_foreign(Foreign::other_protection);
  fields = fields.last_sequence();
  const Bytes salt = take_salt(fields);
  cost_ = fields.count();
  fields.expect_end();
  cipher_ = scheme->cipher;
  hash_ = {.hash = Hash::sha1, .rounds = cost_};
  if (scheme->digest) {
    const Pbkdf1 function(*scheme->digest, cost_);
    derivation_ = function.describe();
    derive_ = [function, salt](const Passphrase& passphrase) -> KeyAndIv {
      const SecretBytes both = function.derive(passphrase.bytes, salt, 16);
      return {{both.begin(), both.begin() + 8}, {both.begin() + 8, both.end()}};
    };
    return;
  }
  const Pkcs12Kdf function(Hash::sha1, cost_);
  derivation_ = function.describe();
  takes_wide_passphrase_ = true;
  derive_ = [function, salt, scheme](const Passphrase& passphrase) -> KeyAndIv {
    SecretBytes key =
        function.derive(passphrase.wide, salt, scheme->key_size, Pkcs12Kdf::Purpose::key);
    if (scheme->cipher == BlockCipher::triple_des && key.size() == 16)  // the third is the first
      append(key, {SecretBytes(key.begin(), key.begin() + 8)});
    return {key, function.derive(passphrase.wide, salt, 8, Pkcs12Kdf::Purpose::iv)};
  };
}

std::optional<SecretBytes> Pbe::open(const Passphrase& passphrase) const {
  const KeyAndIv derived = derive_(passphrase);
  return decrypt_cbc(cipher_, derived.key, derived.iv, ciphertext_);
}

std::string Pbe::describe() const { return name_of(cipher_, CipherMode::cbc) + ", " + derivation_; }

Pbe::Sealed Pbe::seal(ByteView plaintext, ByteView passphrase, const PassphraseHash& hash,
                      Random& random) {
  std::array<std::uint8_t, 16> salt{};
  der::CbcAlgorithm cbc{BlockCipher::aes256, Bytes(16)};
  random.fill(salt);
  random.fill(cbc.iv);
  const auto [function, key] = derive_by(hash, passphrase, salt, key_size(cbc.cipher));
  return {der::algorithm(pbes2_id, der::sequence({function, cbc.encode()})),
          encrypt_cbc(cbc.cipher, key, cbc.iv, plaintext)};
}

}  // namespace totient::crypto
