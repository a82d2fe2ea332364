// A passphrase as the recipient: "-> scrypt SALT WORK-FACTOR".
#include <stdexcept>
#include <utility>

#include "encoding/append.hpp"
#include "envelopes/age/format_error.hpp"
#include "envelopes/age/stanzas.hpp"
#include "symmetric/passphrases.hpp"

namespace totient::crypto::age {
namespace {

constexpr std::size_t scrypt_salt_size = 16;

unsigned checked_work_factor(unsigned work_factor) {
  if (work_factor == 0 || work_factor > max_work_factor)
    throw std::invalid_argument("a work factor is from 1 to " + std::to_string(max_work_factor));
  return work_factor;
}

SecretBytes stretched(ByteView passphrase, ByteView salt, unsigned work_factor) {
  constexpr std::size_t most_gibibytes = std::size_t{1} << (max_work_factor - 20);
  Bytes labelled_salt;
  append(labelled_salt, {bytes_of("age-encryption.org/v1/scrypt"), salt});
  return Scrypt(std::size_t{1} << work_factor, 8, 1, most_gibibytes)
      .derive(passphrase, labelled_salt, 32);
}

class ScryptRecipient final : public Recipient {
 public:
  ScryptRecipient(ByteView passphrase, unsigned work_factor)
      : passphrase_(passphrase.begin(), passphrase.end()), work_factor_(work_factor) {}

  [[nodiscard]] Stanza wrap(ByteView file_key, Random& random) const override {
    Bytes salt(scrypt_salt_size);
    random.fill(salt);
    return {{std::string(scrypt_type), encode_argument(salt), std::to_string(work_factor_)},
            seal_file_key(stretched(passphrase_, salt, work_factor_), file_key)};
  }

 private:
  SecretBytes passphrase_;
  unsigned work_factor_;
};

class ScryptIdentity final : public Identity {
 public:
  ScryptIdentity(AskPassphrase ask, unsigned limit) : ask_(std::move(ask)), limit_(limit) {}

  [[nodiscard]] std::optional<SecretBytes> unwrap(const Stanza& stanza) const override {
    if (!has_type(stanza, scrypt_type, 3)) return std::nullopt;
    const Bytes salt = decode_argument(stanza, 1, scrypt_salt_size);
    const unsigned work_factor = work_factor_of(stanza);
    require_sealed_size(stanza);
    if (!ask_) {
      throw InputError(Error::Code::passphrase_needed,
                       "the file is protected by a passphrase, and none was given");
    }
    std::optional<SecretBytes> file_key =
        open_file_key(stretched(ask_(), salt, work_factor), stanza);
    if (!file_key) throw wrong_passphrase("file");
    return file_key;
  }

 private:
  [[nodiscard]] unsigned work_factor_of(const Stanza& stanza) const {
    const std::string& digits = stanza.arguments[2];
    if (digits.starts_with('0') || digits.find_first_not_of("0123456789") != std::string::npos)
      refuse_malformed(stanza);
    if (digits.size() > 2 || std::stoul(digits) > limit_) {
      throw FormatError(
          Error::Code::past_limit, Stage::header,
          "the passphrase's work factor is past the limit of " + std::to_string(limit_),
          "each step doubles the time and the memory; ask the sender to use a lower one");
    }
    return static_cast<unsigned>(std::stoul(digits));
  }

  AskPassphrase ask_;
  unsigned limit_;
};

}  // namespace

std::shared_ptr<const Recipient> passphrase_recipient(ByteView passphrase, unsigned work_factor) {
  if (passphrase.empty()) throw InputError(Error::Code::invalid_value, "the passphrase is empty");
  return std::make_shared<ScryptRecipient>(passphrase, checked_work_factor(work_factor));
}

std::shared_ptr<const Identity> passphrase_identity(AskPassphrase ask, unsigned work_factor_limit) {
  return std::make_shared<ScryptIdentity>(std::move(ask), checked_work_factor(work_factor_limit));
}

}  // namespace totient::crypto::age
