// Where passphrases come from. Their length, and where their line ends, are not kept secret.
#pragma once

#include <functional>
#include <vector>

#include "io/input.hpp"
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

/// Calls `open` until it does not throw `wrong_passphrase`: with each of `given`, or if there are
/// none, with up to three that are typed. Returns the last that `open` asked for, if it did.
SecretBytes open_with_passphrase(const std::string& name, const char* subject,
                                 std::span<const SecretBytes> given,
                                 const std::function<void(const crypto::AskPassphrase&)>& open);

/// Asks twice. `option` is the other way to give it.
SecretBytes ask_new_passphrase(const std::string& option);

}  // namespace totient::app
