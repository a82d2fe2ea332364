#pragma once

#include <functional>

#include "cli/context.hpp"
#include "totient/crypto/age.hpp"

namespace totient::app {

using Need = crypto::KeyFile::Purpose;

/// What a command does with its keys. A weak key may still describe itself and open what it
/// protects, and any other use needs --allow-weak.
enum class KeyUse {
  describing,
  decrypting,
  encrypting,
  signing,  ///< or verifying
  other,
};

/// Warns of a key or group that is used although it is too short.
void warn_if_weak(const std::string& name, std::size_t bits);

/// Reads key files for one use, and warns of what it leaves out. Each `load` returns what its
/// callback does, and names the file in any error about the contents.
class KeyLoader {
 public:
  /// With `name`, --kid is for a JWK that is written, and so a lone key may have another.
  enum class Kid { choice, name };

  KeyLoader(Context& context, KeyUse use, Kid kid = Kid::choice);

  /// `take` gets the file's name and its bytes.
  template <class Take>
  auto load_bytes(const std::string& path, Take take) {
    Input input = context_->files.open_input(path);
    const SecretBytes file = input.read_limited(crypto::max_key_file_size);
    return concerning(input.name(), [&] { return take(input.name(), file); });
  }

  /// `take` gets a KeyFile.
  template <class Take>
  auto load_keys(const std::string& path, Need need, Take take) {
    return load_bytes(path, [&](const std::string& name, ByteView file) {
      return take(parse_keys(name, file, need));
    });
  }

  /// `take` gets the file's only Key. A breakable one is refused as a recipient and as a signer.
  template <class Take>
  auto load_key(const std::string& path, Take take, Need need = Need::any) {
    return load_bytes(path, [&](const std::string& name, ByteView file) {
      const crypto::Key key = parse_keys(name, file, need).only();
      auto taken = std::invoke(take, key);
      screen(name, key);
      return taken;
    });
  }

  template <class Take>
  auto load_public_key(const std::string& path, Take take) {
    return load_key(path, take, Need::public_keys);
  }

  // These two are for a file that may hold DH parameters in place of keys.

  template <class TakeGroup, class TakeKeys>
  auto load_group_or_keys(const std::string& path, Need need, TakeGroup take_group,
                          TakeKeys take_keys) {
    return load_bytes(path, [&](const std::string& name, ByteView file) {
      const std::optional<crypto::dh::Group> group = parse_group(name, file);
      return group ? take_group(*group) : take_keys(parse_keys(name, file, need));
    });
  }

  template <class TakeGroup, class TakeListing>
  auto load_group_or_listing(const std::string& path, TakeGroup take_group,
                             TakeListing take_listing) {
    return load_bytes(path, [&](const std::string& name, ByteView file) {
      const std::optional<crypto::dh::Group> group = parse_group(name, file);
      return group ? take_group(*group) : take_listing(name, list_keys(name, file));
    });
  }

  // These two leave it to the caller to name the file in an error.

  crypto::KeyFile parse_keys(const std::string& name, ByteView file, Need need);
  crypto::age::KeyRing parse_key_ring(const std::string& name, ByteView file, Need need);

  /// The passphrase that opened the latest file. It is empty if that needed none.
  [[nodiscard]] const SecretBytes& passphrase() const { return passphrase_; }

 private:
  [[nodiscard]] crypto::Settings settings() const;
  void heed_kid(const crypto::Key& key);
  void screen(const std::string& name, const crypto::Key& key) const;
  template <class Keys>
  Keys parse_as(const std::string& name, ByteView file, Need need);
  crypto::KeyListing list_keys(const std::string& name, ByteView file);
  [[nodiscard]] std::optional<crypto::dh::Group> parse_group(const std::string& name,
                                                             ByteView file) const;

  Context* context_;
  KeyUse use_;
  Kid kid_;
  SecretBytes passphrase_;
};

}  // namespace totient::app
