#pragma once

#include <optional>
#include <utility>

#include "totient/crypto/key.hpp"

namespace totient::crypto {

/// What the decoders of one file share.
class Reading {
 public:
  Reading(Settings settings, AskPassphrase ask)
      : settings_(std::move(settings)), ask_(std::move(ask)) {}

  [[nodiscard]] const Settings& settings() const { return settings_; }

  /// Call it last, so that nobody types a passphrase for a key that is then refused.
  ByteView passphrase() {
    if (!ask_)
      throw InputError(Error::Code::passphrase_needed,
                       "the key is protected by a passphrase, and none was given");
    if (!passphrase_) passphrase_ = ask_();
    return *passphrase_;
  }

 private:
  Settings settings_;
  AskPassphrase ask_;
  std::optional<SecretBytes> passphrase_;
};

}  // namespace totient::crypto
