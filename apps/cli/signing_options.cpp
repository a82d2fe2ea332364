#include "cli/signing_options.hpp"

#include "base/argument_text.hpp"

namespace totient::app {

void SigningOptions::declare(Command& command) {
  command.choice({"--format", "NAME", "The bare signature (the default), or that of ssh-keygen -Y"},
                 {"plain", "ssh"}, format_);
  command.bind({"--namespace", "NAME", "SSH: what it is for (default file); implies --format ssh"},
               name_space_);
  command.choice({"--padding", "NAME", "RSA, pss by default"}, {"pss", "pkcs1"}, padding_);
  command.bind({"--hash", "NAME", join(crypto::hash_names()) + " (default sha256)"}, hash_);
  command.bind({"--mgf1-hash", "NAME", "PSS: the mask's hash (default: the same)"}, mgf1_hash_);
  for (const char* name : {"--hash", "--mgf1-hash"}) command.suggest(name, crypto::hash_names());
  command.bind(
      {"--salt-length", "N", "PSS: in bytes (default: sign with the hash's, and verify any)"},
      salt_size_);
  encoding_.declare(command, "Of a plain signature (default: sign raw, and verify any)");
}

void SigningOptions::check() const {
  static_cast<void>(signing());
  if (wants_ssh()) static_cast<void>(ssh_terms());
}

crypto::rsa::Signing SigningOptions::signing() const {
  using enum crypto::rsa::SignaturePadding;
  if (padding_ == "pkcs1" && (mgf1_hash_ || salt_size_)) {
    throw UsageError("--mgf1-hash and --salt-length are for PSS", "drop them, or --padding pkcs1");
  }
  return {padding_ == "pkcs1" ? pkcs1 : pss, parse_hash("--hash", hash_),
          parse_hash("--mgf1-hash", mgf1_hash_), salt_size_};
}

crypto::sshsig::Terms SigningOptions::ssh_terms() const {
  if (wants_plain())
    throw UsageError("only an SSH signature has a namespace", "drop --format plain");
  if (padding_ == "pss" || mgf1_hash_ || salt_size_ || encoding_.value()) {
    throw UsageError("an SSH signature has PKCS#1 v1.5 padding, and an encoding of its own",
                     "drop the options for PSS, and --encoding");
  }
  const std::optional<crypto::Hash> hash = parse_hash("--hash", hash_);
  if (hash && hash != crypto::Hash::sha256 && hash != crypto::Hash::sha512)
    throw UsageError("the hash of an SSH signature is sha512 or sha256");
  if (name_space_ && name_space_->empty()) throw UsageError("--namespace must not be empty");
  return {name_space_.value_or("file"), hash};
}

crypto::Key SigningOptions::fitting(const crypto::Key& key) const {
  if (wants_ssh()) {
    completed(key.rsa_public(), {crypto::rsa::SignaturePadding::pkcs1});
  } else if (key.type() == crypto::KeyType::dh) {
    throw InputError(Error::Code::wrong_kind,
                     "this is a DH key, but signatures need an RSA or Fiat-Shamir key");
  } else if (key.type() == crypto::KeyType::rsa) {
    completed(key.rsa_public(), signing());
  } else if (!padding_.empty() || mgf1_hash_ || salt_size_ ||
             signing().hash.value_or(crypto::Hash::sha256) != crypto::Hash::sha256) {
    throw UsageError("a Fiat-Shamir signature has no padding, and its hash is always sha256",
                     "drop those options");
  }
  return key;
}

bool SigningOptions::uses_sha1(const crypto::Key& key) const {
  return key.type() == crypto::KeyType::rsa &&
         completed(key.rsa_public(), signing()).hash == crypto::Hash::sha1;
}

std::string SigningOptions::options_for(const crypto::rsa::Signing& found) const {
  const bool is_pss = found.padding == crypto::rsa::SignaturePadding::pss;
  std::string options = std::string("--padding ") + (is_pss ? "pss" : "pkcs1") + " --hash ";
  options += name_of(found.hash.value());
  if (is_pss && found.mgf1_hash != found.hash)
    options.append(" --mgf1-hash ").append(name_of(found.mgf1_hash.value()));
  if (is_pss && salt_size_) options += " --salt-length " + std::to_string(found.salt_size.value());
  return options;
}

}  // namespace totient::app
