#include "keys/ssh/putty.hpp"

#include <algorithm>
#include <charconv>

#include "encoding/base64.hpp"
#include "encoding/id_table.hpp"
#include "encoding/pem.hpp"
#include "keys/base/passphrase_cost.hpp"
#include "keys/ssh/ssh.hpp"
#include "keys/ssh/wire.hpp"
#include "schemes/x25519/key.hpp"
#include "symmetric/ciphers.hpp"
#include "symmetric/hashes.hpp"
#include "symmetric/passphrases.hpp"
#include "totient/crypto/hex.hpp"

namespace totient::crypto::ssh {
namespace {

constexpr BlockCipher putty_cipher = BlockCipher::aes256;
constexpr IdTable<bool, 2> encryptions{{{{false, "none"}, {true, "aes256-cbc"}}}};
constexpr IdTable<Argon2::Flavour, 3> flavours{{{{Argon2::Flavour::d, "Argon2d"},
                                                 {Argon2::Flavour::i, "Argon2i"},
                                                 {Argon2::Flavour::id, "Argon2id"}}}};

InputError putty_damage(const std::string& flaw) {
  return {Error::Code::damaged, "the PuTTY key is damaged: " + flaw,
          "copy the whole file again, with its line breaks"};
}

WireReader numbers_in(ByteView part) { return {part, putty_damage("its numbers are malformed")}; }

// The fields come in a fixed order, each as "Name: value".
class PuttyLines {
 public:
  explicit PuttyLines(Text text) : rest_(text) {}

  /// The spaces of a comment count.
  Text exact_value(const std::string& name) {
    const Text line = take_line();
    if (!line.starts_with(name + ':')) throw putty_damage("its " + name + " line is missing");
    const Text value = line.from(name.size() + 1);
    return value.from(value.shape.starts_with(' ') ? 1 : 0);
  }

  std::string_view value(const std::string& name) {
    const Text text = exact_value(name).past(" \t");
    return text.first(text.shape.find_last_not_of(" \t") + 1).chars;
  }

  std::size_t count(const std::string& name) {
    const std::string_view digits = value(name);
    std::size_t number = 0;
    const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), number);
    if (error != std::errc() || end != digits.data() + digits.size())
      throw putty_damage("its " + name + " is no number");
    return number;
  }

  SecretBytes hex(const std::string& name) { return decoded(from_hex(value(name)), name); }

  SecretBytes base64(const std::string& name) {
    SecretBytes digits;
    for (std::size_t left = count(name); left > 0 && !rest_.empty(); --left)
      append(digits, {bytes_of(take_line().chars)});
    return decoded(pem::decode_body(text_of(digits)), name);
  }

 private:
  static SecretBytes decoded(const std::optional<SecretBytes>& bytes, const std::string& name) {
    if (!bytes) throw putty_damage("the digits under " + name + " are wrong");
    return *bytes;
  }

  Text take_line() {
    rest_ = rest_.past(" \t\r\n>");
    const Text line = rest_.line();
    rest_ = rest_.from(line.size());
    return line.first(line.shape.find_last_not_of('\r') + 1);
  }

  Text rest_;
};

SecretBytes private_numbers(const Key& key) {
  if (key.type() == KeyType::ed25519) return string(key.curve().seed);
  const rsa::PrivateParts parts = key.rsa_private().parts();
  SecretBytes numbers;
  append(numbers, {number_vartime(parts.d), number_vartime(parts.p), number_vartime(parts.q),
                   number_vartime(parts.q_inverse)});
  return numbers;
}

void add_field(SecretBytes& text, std::string_view name, std::string_view value) {
  append(text, {bytes_of(name), bytes_of(": "), bytes_of(value), bytes_of("\n")});
}

void add_base64(SecretBytes& text, std::string_view name, ByteView bytes) {
  constexpr std::size_t per_line = 48;
  add_field(text, name, std::to_string((bytes.size() + per_line - 1) / per_line));
  for (; !bytes.empty(); bytes = bytes.subspan(std::min(per_line, bytes.size()))) {
    append(text,
           {base64::encode(bytes.first(std::min(per_line, bytes.size())), base64::Padding::present),
            bytes_of("\n")});
  }
}

}  // namespace

PuttyFile::PuttyFile(Text text) : version_(text.from(putty_start.size()).starts_with("3") ? 3 : 2) {
  if (version_ == 2 && !text.from(putty_start.size()).starts_with("2")) {
    throw InputError(Error::Code::unsupported, "this PuTTY key's version is neither 2 nor 3",
                     "load it in PuTTYgen, and save it again");
  }
  PuttyLines lines(text);
  type_ = lines.value(std::string(putty_start) + std::to_string(version_));
  const std::optional<bool> is_locked = encryptions.find(lines.value("Encryption"));
  if (!is_locked) throw putty_damage("its cipher is unknown");
  is_locked_ = *is_locked;
  comment_ = lines.exact_value("Comment").chars;
  public_part_ = lines.base64("Public-Lines");
  if (is_locked_ && version_ == 3) {
    const std::optional<Argon2::Flavour> flavour = flavours.find(lines.value("Key-Derivation"));
    if (!flavour) throw putty_damage("its Key-Derivation is unknown");
    argon2_ = {*flavour, lines.count("Argon2-Memory"), lines.count("Argon2-Passes"),
               lines.count("Argon2-Parallelism")};
    salt_ = lines.hex("Argon2-Salt");
  }
  private_part_ = lines.base64("Private-Lines");
  mac_ = lines.hex("Private-MAC");
  if (numbers_in(public_part_).name() != type_) throw putty_damage("it names two types of key");
  if (is_locked_ && (private_part_.empty() || private_part_.size() % block_size(putty_cipher) != 0))
    throw putty_damage("it is not whole cipher blocks");
}

PuttyFile::Secrets PuttyFile::derive(ByteView passphrase) const {
  Secrets secrets{{}, SecretBytes(block_size(putty_cipher)), {}};
  if (version_ == 2) {
    for (const std::uint64_t i : {0U, 1U})
      append(secrets.key, {digest(Hash::sha1, {big_endian<4>(i), passphrase})});
    secrets.key.resize(key_size(putty_cipher));
    secrets.mac_key = digest(Hash::sha1, {bytes_of("putty-private-key-file-mac-key"), passphrase});
  } else if (argon2_) {
    const SecretBytes all = argon2_->derive(passphrase, salt_, 32 + 16 + 32);
    secrets = {{all.begin(), all.begin() + 32},
               {all.begin() + 32, all.end() - 32},
               {all.end() - 32, all.end()}};
  }
  return secrets;
}

SecretBytes PuttyFile::mac_of(ByteView private_part, std::string_view comment,
                              const Secrets& secrets) const {
  return hmac(version_ == 2 ? Hash::sha1 : Hash::sha256, secrets.mac_key,
              {string(type_), string(encryptions.id_of(is_locked_)), string(comment),
               string(public_part_), string(private_part)});
}

// PuTTY saves a key with an empty passphrase in clear.
PuttyFile::Opened PuttyFile::open(Reading& reading) const {
  if (is_locked_ && reading.passphrase().empty()) throw wrong_passphrase();
  const Secrets secrets = derive(is_locked_ ? reading.passphrase() : ByteView());
  SecretBytes part = private_part_;
  if (is_locked_) Cipher(putty_cipher, CipherMode::cbc, secrets.key, secrets.iv).decrypt(part);
  // Only the MAC tells whether blanks at the end are the comment's own, or came with a copy.
  const std::string_view whole = comment_;
  for (const std::string_view comment :
       {whole, whole.substr(0, whole.find_last_not_of(" \t") + 1)}) {
    if (big::equal(mac_of(part, comment, secrets), mac_).reveal()) return {part, comment};
  }
  if (is_locked_) throw wrong_passphrase();
  throw putty_damage("its MAC does not match; even its comment must stay as it was");
}

KeyDetails PuttyFile::details(std::string_view comment) const {
  if (!is_locked_) return {.comment = std::string(comment)};
  PassphraseHash hash{.hash = Hash::sha1};
  if (argon2_) {
    hash = {.function = PassphraseHash::Function::argon2,
            .rounds = argon2_->passes(),
            .memory = 1024 * argon2_->kibibytes()};
  }
  return {name_of(putty_cipher, CipherMode::cbc) + ", " +
              (argon2_ ? argon2_->describe() : "SHA-1 (PuTTY 2)"),
          {hash},
          std::string(comment)};
}

Key PuttyFile::key(Reading& reading) const {
  const Key half = decode_public(public_part_, reading.settings());
  if (is_locked_ && reading.takes_public_half()) {
    KeyDetails locked = details(comment_);
    locked.stayed_locked = true;
    return half.with_details(std::move(locked));
  }
  const Opened opened = open(reading);
  WireReader numbers = numbers_in(opened.private_part);
  if (half.is_on_curve()) {
    SecretBytes seed;  // a little-endian number, which may have lost its last zeros
    append(seed, {numbers.string()});
    seed.resize(32);
    return Key(half.curve().with_seed(seed)).with_details(details(opened.comment));
  }
  const big::Secret d = numbers.number();
  return Key(rsa::PrivateKey::from_primes(half.rsa_public(), d,
                                          {numbers.number(), numbers.number()}))
      .with_details(details(opened.comment));
}

SecretBytes PuttyFile::encode(const Key& key, int version, ByteView passphrase, Random& random) {
  PuttyFile file;
  file.version_ = version;
  file.type_ = type_of(key);
  file.is_locked_ = !passphrase.empty();
  file.comment_ = on_one_line(key.details().comment);
  file.public_part_ = encode_public(key);

  SecretBytes text;
  add_field(text, std::string(putty_start) + std::to_string(version), file.type_);
  add_field(text, "Encryption", encryptions.id_of(file.is_locked_));
  add_field(text, "Comment", file.comment_);
  add_base64(text, "Public-Lines", file.public_part_);
  if (file.is_locked_) {
    const PassphraseHash hash = hash_for_putty(key.details().cost);
    const std::size_t kibibytes = hash.memory / 1024;
    file.argon2_ = {Argon2::Flavour::id, kibibytes, hash.rounds, 1};
    file.salt_.resize(16);
    random.fill(file.salt_);
    add_field(text, "Key-Derivation", flavours.id_of(Argon2::Flavour::id));
    add_field(text, "Argon2-Memory", std::to_string(kibibytes));
    add_field(text, "Argon2-Passes", std::to_string(hash.rounds));
    add_field(text, "Argon2-Parallelism", "1");
    add_field(text, "Argon2-Salt", text_of(to_hex(file.salt_)));
  }

  SecretBytes part = private_numbers(key);
  SecretBytes padding(file.is_locked_ ? (0 - part.size()) % block_size(putty_cipher) : 0);
  random.fill(padding);
  append(part, {padding});
  const Secrets secrets = file.derive(passphrase);
  const SecretBytes mac = file.mac_of(part, file.comment_, secrets);
  if (file.is_locked_) Cipher(putty_cipher, CipherMode::cbc, secrets.key, secrets.iv).encrypt(part);
  add_base64(text, "Private-Lines", part);
  add_field(text, "Private-MAC", text_of(to_hex(mac)));
  return text;
}

}  // namespace totient::crypto::ssh
