// Where passphrases come from. Their length, and where their line ends, are not kept secret.
#pragma once

#include <functional>
#include <vector>

#include "cli/files.hpp"
#include "totient/crypto/key.hpp"

namespace totient::app {

class PassphraseFile {
 public:
  explicit PassphraseFile(Input& file);

  /// What to try on something that is locked. First comes the first line, in UTF-8 and with no
  /// byte-order mark or line end. Then, where they differ, come what OpenSSL takes, which is the
  /// bytes up to a line feed, and the line without the spaces at its end.
  [[nodiscard]] std::vector<SecretBytes> readings() const;
  /// What to lock something with. It is the whole of the file, which must be one line of text and
  /// no key. Any other file is an Error, since the part that counted might be short or well known.
  [[nodiscard]] SecretBytes new_passphrase() const;

 private:
  std::string name_;
  SecretBytes bytes_;
};

/// The passphrase that an option gave, or else those that are typed.
class Passphrases {
 public:
  struct Options {
    std::string file;
    std::string variable;
  };

  Passphrases(const Options& options, Files& files);

  /// Calls `open` for as long as it finds the passphrase wrong: with each reading of the given one,
  /// or else with up to three that are typed. Returns the last that `open` asked for, if it did.
  /// `subject` is "key" or "file".
  SecretBytes unlock(const std::string& name, const char* subject,
                     const std::function<void(const crypto::AskPassphrase&)>& open);

  /// The ways to read the given one. There are none if none was given.
  [[nodiscard]] std::span<const SecretBytes> given() const { return given_; }
  /// Whether one was given that nothing has needed so far.
  [[nodiscard]] bool has_unused() const { return !given_.empty() && !is_used_; }
  /// That one, if there is one, as a new passphrase. It then counts as used.
  std::optional<SecretBytes> take_unused();
  /// For a command whose user may believe that such a passphrase protects the output.
  void warn_if_unused(const std::string& consequence) const;

 private:
  std::optional<PassphraseFile> file_;
  std::vector<SecretBytes> given_;
  bool is_used_ = false;
};

/// Asks twice. `option` is the other way to give it.
SecretBytes ask_new_passphrase(const std::string& option);

}  // namespace totient::app
