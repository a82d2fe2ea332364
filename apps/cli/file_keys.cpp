#include "cli/file_keys.hpp"

#include <algorithm>

#include "base/argument_text.hpp"
#include "totient/crypto/sshsig.hpp"
#include "totient/crypto/text.hpp"

namespace totient::app {
namespace {

namespace age = crypto::age;

bool is_there(const std::string& path) {
  std::error_code ignored;
  return exists(std::filesystem::symlink_status(path, ignored));
}

enum class Likeness { file, part_of_a_key, key };

Likeness likeness_of(const std::string& argument) {
  constexpr std::size_t age_recipient_size = 62;
  const std::string text = crypto::lower_case(
      argument.substr(std::min(argument.find_first_not_of(" \t\r\n"), argument.size())));
  const std::size_t blob = argument.find(" AAAA");
  if (blob != std::string::npos && std::min(argument.find("ssh-"), argument.find("ecdsa-")) < blob)
    return Likeness::key;
  if (!text.starts_with("age1")) return Likeness::file;
  const std::size_t word = std::min(text.find_first_of(" \t\r\n"), text.size());
  if (text.find_first_of("./") < word) return Likeness::file;
  return word >= age_recipient_size ? Likeness::key : Likeness::part_of_a_key;
}

// Enough of it to tell it from the others.
std::string name_of_typed(const std::string& argument) {
  constexpr std::size_t start = 12;
  constexpr std::size_t end = 12;
  if (argument.size() <= start + end + 3) return argument;
  return argument.substr(0, start) + "..." + argument.substr(argument.size() - end);
}

// A locked key, or the keys of a locked file.
class LockedIdentity final : public age::Identity {
 public:
  LockedIdentity(const std::optional<crypto::Key>& public_half,
                 std::function<std::vector<crypto::Key>()> unlock)
      : recipient_(public_half ? age::KeyPair::of(*public_half).recipient : nullptr),
        unlock_(std::move(unlock)) {}

  [[nodiscard]] std::optional<SecretBytes> unwrap(const age::Stanza& stanza) const override {
    if (recipient_ ? recipient_->match(stanza) == crypto::Outline::Match::no
                   : stanza.arguments[0] == "scrypt")
      return std::nullopt;
    if (keys_.empty()) keys_ = unlock_();
    for (const crypto::Key& key : keys_) {
      if (auto file_key = age::KeyPair::of(key).identity->unwrap(stanza)) return file_key;
    }
    return std::nullopt;
  }

 private:
  std::shared_ptr<const age::Recipient> recipient_;
  std::function<std::vector<crypto::Key>()> unlock_;
  mutable std::vector<crypto::Key> keys_;
};

std::vector<crypto::Key> unlocked(Context& context, const std::string& name,
                                  const crypto::Key& half) {
  std::vector<crypto::Key> keys;
  context.arithmetic.warn_if_leaking();
  concerning(name, [&] {
    context.passphrases.unlock(name, "key", [&](const crypto::AskPassphrase& ask) {
      keys = {half.details().unlock(ask)};
    });
  });
  return keys;
}

bool is_key_file(ByteView file) try {
  const crypto::KeyFile::Query query{.purpose = Purpose::description};
  const crypto::KeyListing listing = crypto::KeyListing::read(file, query);
  return std::ranges::any_of(listing.rows, [](const auto& row) {
    return row.key || row.fault->code() == Error::Code::weak_key;
  });
} catch (const InputError& error) {
  return error.code() == Error::Code::passphrase_needed || error.code() == Error::Code::unsupported;
}

}  // namespace

FileKeys::FileKeys(Context& context, Purpose purpose, bool is_for_cms)
    : context_(&context),
      loader_(context, purpose,
              is_for_cms ? std::vector{KeyType::rsa}
                         : std::vector{KeyType::rsa, KeyType::x25519, KeyType::ed25519}) {}

void FileKeys::add_file(const std::string& path) {
  loader_.load_bytes(path, [&](const std::string& name, ByteView file) { add(name, file); });
}

// Whoever can write to the folder must not be able to take a recipient's place.
void FileKeys::add_recipient(const std::string& argument) {
  const Likeness likeness = likeness_of(argument);
  if (is_there(argument)) {
    if (likeness != Likeness::key) return add_file(argument);
    throw CommandError(name_of_typed(argument) + " is both a recipient and the name of a file",
                       "for the file, give it with -R; for the recipient, move the file away");
  }
  if (argument == "ssh-rsa" || argument == "ssh-ed25519")
    throw UsageError(argument + " is only the start of an SSH key", "put the whole line in quotes");
  if (likeness == Likeness::file) return add_file(argument);
  const std::string name = name_of_typed(argument);
  concerning(name, [&] { add(name, bytes_of(argument)); });
}

void FileKeys::add_secret(const std::string& path) {
  if (path.empty()) return;
  secret_ = loader_.load_bytes(path, [](const std::string& /*name*/, ByteView file) {
    return crypto::cms::parse_secret(file);
  });
}

// A key that --kid may choose cannot wait, since the output is refused if --kid chose nothing.
void FileKeys::add(const std::string& name, ByteView file) {
  const bool can_wait = loader_.query.purpose == Purpose::identities && !loader_.query.kid;
  const std::optional<crypto::KeyFile> found =
      can_wait ? loader_.keys_in_clear(name, file) : loader_.keys_in(name, file);
  if (!found) {
    locked_.push_back(
        {{}, [loader = loader_, name, bytes = SecretBytes(file.begin(), file.end())]() mutable {
           return concerning(name, [&] { return loader.keys_in(name, bytes).keys; });
         }});
    return;
  }
  for (const crypto::Key& key : found->keys) {
    if (can_wait && key.details().stayed_locked) {
      locked_.push_back(
          {key, [context = context_, name, key] { return unlocked(*context, name, key); }});
    } else {
      keys_.push_back(key);
      names_.push_back(name);
    }
  }
  if (loader_.query.purpose == Purpose::recipients && found->keys.size() > 1)
    context_->console.note(name + " names " + std::to_string(found->keys.size()) + " recipients");
}

crypto::cms::Keys FileKeys::for_cms() const {
  std::vector<crypto::Key> keys = keys_;
  std::erase_if(keys, [](const crypto::Key& key) { return key.is_on_curve(); });
  return {keys, secret_, locked_};
}

age::Identities FileKeys::identities() const {
  age::Identities all;
  for (const crypto::Key& key : keys_) all.push_back(age::KeyPair::of(key).identity);
  for (const bool is_known : {true, false}) {
    for (const auto& each : locked_) {
      if (each.public_half.has_value() == is_known)
        all.push_back(std::make_shared<LockedIdentity>(each.public_half, each.unlock));
    }
  }
  return all;
}

bool is_cms_and_not_foreign(ByteView start) {
  if (crypto::cms::is_cms(start)) return true;
  const std::string_view text = text_of(start);
  if (text.find("BEGIN AGE") != std::string_view::npos) return false;
  if (text.starts_with("Salted__") || text.starts_with("U2FsdGVkX1")) {
    throw InputError(Error::Code::wrong_kind,
                     "this is a file of `openssl enc`, and not an age or CMS file",
                     std::string("`openssl enc -d") + (text[0] == 'U' ? " -a" : "") +
                         "` opens it, with the options that it was made with");
  }
  if (text.starts_with("-----BEGIN PGP MESSAGE"))
    throw InputError(Error::Code::wrong_kind, "this is a PGP message, and not an age or CMS file",
                     "`gpg -d` opens it");
  if (crypto::sshsig::is_signature(start.first(std::min<std::size_t>(start.size(), 100)))) {
    throw InputError(
        Error::Code::wrong_kind, "this is an SSH signature, and not an age or CMS file",
        "`totient verify -k PUBLIC -s SIG FILE` checks it against the file that was signed");
  }
  if (!text.starts_with("age-encryption.org/") && is_key_file(start)) {
    throw InputError(Error::Code::wrong_kind,
                     "this is a key or a certificate, and not an age or CMS file",
                     "the key and the file may have changed places");
  }
  return false;
}

}  // namespace totient::app
