// Key files for age, which protects a file of identities by encrypting all of it.
#include <algorithm>

#include "envelopes/age/header.hpp"
#include "envelopes/age/stanzas.hpp"
#include "keys/scanner/scanner.hpp"
#include "totient/crypto/stream_adapters.hpp"

namespace totient::crypto::age {
namespace {

// Notes the work factor of the stanza that it opens.
class Passphrase final : public Identity {
 public:
  Passphrase(const AskPassphrase& ask, unsigned& work_factor)
      : identity_(passphrase_identity(ask)), work_factor_(&work_factor) {}

  [[nodiscard]] std::optional<SecretBytes> unwrap(const Stanza& stanza) const override {
    std::optional<SecretBytes> file_key = identity_->unwrap(stanza);
    if (file_key) *work_factor_ = static_cast<unsigned>(std::stoul(stanza.arguments[2]));
    return file_key;
  }

 private:
  std::shared_ptr<const Identity> identity_;
  unsigned* work_factor_;
};

std::string protection_at(unsigned work_factor) {
  return work_factor == 0 ? "" : "age, scrypt (work factor " + std::to_string(work_factor) + ')';
}

struct Opened {
  // An age file with no passphrase stays as it is, for the scanner to name.
  Opened(ByteView file, const AskPassphrase& ask) : contents(file.begin(), file.end()) {
    require_key_file_size(file);
    if (KeyText(file).view().past(" \t\r\n").starts_with("-----BEGIN AGE ENCRYPTED"))
      armor = Armor::on;
    if (armor == Armor::off && !starts_with(file, format_name)) return;
    MemorySource source(file);
    MemorySink plaintext;
    try {
      decrypt_with({std::make_shared<Passphrase>(ask, work_factor)}, source, plaintext);
      contents = plaintext.bytes();
    } catch (const InputError& error) {
      if (error.code() != Error::Code::no_matching_key) throw;
    }
  }

  SecretBytes contents;
  unsigned work_factor = 0;  // 0 if it has no passphrase
  Armor armor = Armor::off;
};

bool has_age_identity(ByteView file) {
  return std::ranges::any_of(items_of(file), [](const Item& item) {
    return item.is_private && item.form == Item::Form::age_key;
  });
}

}  // namespace

KeyPair KeyPair::of(const Key& key) {
  if (key.type() == KeyType::x25519) return x25519_pair(key);
  if (key.type() == KeyType::ed25519) return ssh_ed25519_pair(key);
  key.rsa_public().require_may_encrypt();
  return ssh_rsa_pair(key);
}

KeyFile read_keys(ByteView file, const KeyFile::Query& query) {
  const Opened opened(file, query.ask);
  KeyFile found = KeyFile::read(opened.contents, query);
  if (opened.work_factor == 0) return found;
  for (Key& key : found.keys) {
    KeyDetails details = key.details();
    details.protection = protection_at(opened.work_factor);
    details.cost.cipher = PassphraseHash{.function = PassphraseHash::Function::scrypt,
                                         .memory = std::size_t{1024} << opened.work_factor,
                                         .block_size = 1024};
    key = key.with_details(std::move(details));
  }
  return found;
}

KeyListing list_keys(ByteView file, const KeyFile::Query& query) {
  return KeyListing::read(Opened(file, query.ask).contents, query);
}

KeyRing KeyRing::read(ByteView file, const KeyFile::Query& query) {
  const KeyFile found = read_keys(file, query);
  KeyRing ring{{}, {}, found.skipped};
  for (const Key& key : found.keys)
    key.is_on_curve() ? ring.curve_keys.push_back(KeyPair::of(key)) : ring.keys.push_back(key);
  return ring;
}

ReprotectedFile change_passphrase(ByteView file, const Settings& settings, const AskPassphrase& ask,
                                  const AskPassphrase& ask_new, Random& random) {
  const Opened opened(file, ask);
  if (opened.work_factor == 0 && !has_age_identity(file))
    return crypto::change_passphrase(file, settings, ask, ask_new, random);
  KeyFile::read(opened.contents,
                {settings, {}, KeyFile::Purpose::identities});  // or it is no key file
  const SecretBytes passphrase = ask_new();
  if (passphrase.empty()) return {opened.contents, protection_at(opened.work_factor)};

  const unsigned work_factor = std::max(opened.work_factor, default_work_factor);
  MemorySource source(opened.contents);
  MemorySink sealed;
  encrypt_to({passphrase_recipient(passphrase, work_factor)}, source, sealed,
             opened.work_factor == 0 ? Armor::on : opened.armor, random);
  const Opened again(sealed.bytes(), [&] { return SecretBytes(passphrase); });
  if (!big::equal(again.contents, opened.contents).reveal())
    throw ArithmeticFault("the file would not be read back the same, so it was not changed");
  return {sealed.bytes(), protection_at(opened.work_factor), protection_at(work_factor)};
}

}  // namespace totient::crypto::age
