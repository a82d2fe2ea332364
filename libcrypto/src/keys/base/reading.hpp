#pragma once

#include <optional>
#include <utility>

#include "totient/crypto/key.hpp"

namespace totient::crypto {

/// A file that is full of the shortest keys has fewer items than the limit.
inline void require_item_count(std::size_t count) {
  if (count > 20'000)
    throw InputError(Error::Code::past_limit, "this file is past the limit of 20,000 items");
}

/// What the decoders of one file share.
class Reading {
 public:
  Reading(Settings settings, AskPassphrase ask, bool takes_public_half = false)
      : settings_(std::move(settings)),
        ask_(std::move(ask)),
        takes_public_half_(takes_public_half) {}

  [[nodiscard]] const Settings& settings() const { return settings_; }
  /// Whether a protected key stays locked, if its file has the public half in clear.
  [[nodiscard]] bool takes_public_half() const { return takes_public_half_; }

  [[nodiscard]] bool has_asked() const { return passphrase_.has_value(); }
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
  bool takes_public_half_;
  std::optional<SecretBytes> passphrase_;
};

}  // namespace totient::crypto
