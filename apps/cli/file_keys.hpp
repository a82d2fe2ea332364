#pragma once

#include "cli/key_loader.hpp"
#include "totient/crypto/cms.hpp"

namespace totient::app {

/// The keys that a command was given for an encrypted file.
class FileKeys {
 public:
  FileKeys(Context& context, Purpose purpose, bool is_for_cms = false);

  void add_file(const std::string& path);
  /// A file, or a recipient that is typed out.
  void add_recipient(const std::string& argument);
  /// `path` may be empty.
  void add_secret(const std::string& path);

  /// For the purpose `identities`, the locked keys are not among them.
  [[nodiscard]] const std::vector<crypto::Key>& keys() const { return keys_; }
  /// The file of each.
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  [[nodiscard]] bool has_locked() const { return !locked_.empty(); }

  /// Without the keys on curves.
  [[nodiscard]] crypto::cms::Keys for_cms() const;
  /// The locked ones come last, and each asks for its passphrase only at a stanza that may be its
  /// own.
  [[nodiscard]] crypto::age::Identities identities() const;

 private:
  void add(const std::string& name, ByteView file);

  Context* context_;
  KeyLoader loader_;
  std::vector<crypto::Key> keys_;
  std::vector<std::string> names_;
  std::vector<crypto::cms::LockedKeys> locked_;
  std::optional<SecretBytes> secret_;
};

/// Whether a file that starts so is CMS. Anything that is known to be neither that nor age is an
/// InputError that says what it is.
bool is_cms_and_not_foreign(ByteView start);

}  // namespace totient::app
