#pragma once

#include "cli/options.hpp"
#include "totient/crypto/sshsig.hpp"

namespace totient::app {

/// The options that `sign` and `verify` share. Those that do not go together are a UsageError.
class SigningOptions {
 public:
  void declare(Command& command);

  /// Whether they ask for an SSH signature.
  [[nodiscard]] bool wants_ssh() const { return format_ == "ssh" || name_space_; }
  [[nodiscard]] bool wants_plain() const { return format_ == "plain"; }
  [[nodiscard]] bool names_format() const { return !format_.empty(); }
  /// So that wrong usage comes before any prompt.
  void check() const;

  [[nodiscard]] crypto::rsa::Signing signing() const;
  [[nodiscard]] crypto::sshsig::Terms ssh_terms() const;
  [[nodiscard]] const EncodingChoice& encoding() const { return encoding_; }

  /// Refuses a key that does not sign, or not in this way.
  [[nodiscard]] crypto::Key fitting(const crypto::Key& key) const;
  [[nodiscard]] bool uses_sha1(const crypto::Key& key) const;
  /// The options that ask for `found`.
  [[nodiscard]] std::string options_for(const crypto::rsa::Signing& found) const;

 private:
  std::string format_;
  std::optional<std::string> name_space_;
  std::string padding_;
  std::optional<std::string> hash_;
  std::optional<std::string> mgf1_hash_;
  std::optional<std::size_t> salt_size_;
  EncodingChoice encoding_;
};

}  // namespace totient::app
