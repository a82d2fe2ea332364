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

}  // namespace

FileKeys::FileKeys(Context& context, Use use)
    : context_(&context),
      use_(use),
      loader_(context, encrypts()            ? KeyUse::encrypting
                       : use == Use::decrypt ? KeyUse::decrypting
                                             : KeyUse::describing) {}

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
  cms_.secret = loader_.load_bytes(path, [](const std::string& /*name*/, ByteView file) {
    return crypto::cms::parse_secret(file);
  });
  cms_sources_.push_back(path);
}

age::KeyRing FileKeys::parse(const std::string& name, ByteView file, Need need) {
  if (use_ != Use::encrypt_cms) return loader_.parse_key_ring(name, file, need);
  return {loader_.parse_keys(name, file, need).keys, {}, {}};
}

void FileKeys::add(const std::string& name, ByteView file) {
  const Need need = use_ == Use::decrypt ? Need::any : Need::public_keys;
  const age::KeyRing ring = parse(name, file, need);
  const std::size_t before = age_.size();
  std::vector<std::pair<std::string, InputError>> refused;
  for (const crypto::Key& key : ring.keys) {
    try {
      if (use_ == Use::decrypt) static_cast<void>(key.rsa_private());
      age_.push_back(age::KeyPair::of(key));
      cms_.rsa.push_back(key);
      cms_sources_.push_back(name);
    } catch (const InputError& error) {
      refused.emplace_back("the key " + key.fingerprint(), error);
    }
  }
  for (const age::KeyPair& pair : ring.curve_keys) {
    if (pair.identity) context_->arithmetic.warn_if_leaking();
    if (pair.identity || use_ != Use::decrypt) {
      age_.push_back(pair);
    } else {
      refused.emplace_back(
          "a recipient",
          InputError(Error::Code::wrong_kind, "this is a public key, but the private key is needed",
                     "use the private file of the pair, which only its owner has"));
    }
  }
  age_sources_.resize(age_.size(), name);

  const std::size_t count = age_.size() - before;
  if (count == 0) throw InputError(refused.at(0).second);
  for (const auto& [key, error] : refused) warn(name + ": skipped " + key + ": " + error.what());
  if (encrypts() && count > 1)
    context_->console.note(name + " names " + std::to_string(count) + " recipients");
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
  if (!text.starts_with("age-encryption.org/") && crypto::looks_like_key(start)) {
    throw InputError(Error::Code::wrong_kind,
                     "this is a key or a certificate, and not an age or CMS file",
                     "the key and the file may have changed places");
  }
  return false;
}

}  // namespace totient::app
