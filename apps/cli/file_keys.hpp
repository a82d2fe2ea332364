#pragma once

#include "cli/key_loader.hpp"
#include "totient/crypto/cms.hpp"

namespace totient::app {

/// The keys that a command was given for an encrypted file. A key file may hold several, and then
/// those that cannot serve are reported and left out.
class FileKeys {
 public:
  enum class Use { encrypt_age, encrypt_cms, decrypt, inspect };

  FileKeys(Context& context, Use use);

  void add_file(const std::string& path);
  /// A file, or a recipient that is typed out.
  void add_recipient(const std::string& argument);
  /// `path` may be empty.
  void add_secret(const std::string& path);

  [[nodiscard]] const crypto::cms::Keys& for_cms() const { return cms_; }
  [[nodiscard]] const std::vector<crypto::age::KeyPair>& for_age() const { return age_; }
  // Where each of those came from, in the same order.
  [[nodiscard]] const std::vector<std::string>& cms_sources() const { return cms_sources_; }
  [[nodiscard]] const std::vector<std::string>& age_sources() const { return age_sources_; }

 private:
  [[nodiscard]] bool encrypts() const { return use_ <= Use::encrypt_cms; }
  void add(const std::string& name, ByteView file);
  [[nodiscard]] crypto::age::KeyRing parse(const std::string& name, ByteView file, Need need);

  Context* context_;
  Use use_;
  KeyLoader loader_;
  crypto::cms::Keys cms_;
  std::vector<crypto::age::KeyPair> age_;
  std::vector<std::string> cms_sources_;
  std::vector<std::string> age_sources_;
};

/// Whether a file that starts so is CMS. Anything that is known to be neither that nor age is an
/// InputError that says what it is.
bool is_cms_and_not_foreign(ByteView start);

}  // namespace totient::app
