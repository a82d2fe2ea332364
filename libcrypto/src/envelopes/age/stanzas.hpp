// What the types of recipient have in common. Each has a file of its own.
#pragma once

#include "schemes/x25519/key.hpp"
#include "totient/crypto/age.hpp"

namespace totient::crypto::age {

inline constexpr std::string_view ssh_rsa_type = "ssh-rsa";
inline constexpr std::string_view ssh_ed25519_type = "ssh-ed25519";
inline constexpr std::string_view x25519_type = "X25519";
inline constexpr std::string_view scrypt_type = "scrypt";

KeyPair ssh_rsa_pair(const Key& key);
KeyPair ssh_ed25519_pair(const Key& key);
KeyPair x25519_pair(const Key& key);

/// For a class that has both roles.
template <class Both>
KeyPair pair_of(const std::shared_ptr<Both>& both, bool is_private) {
  return {both, is_private ? both : nullptr};
}

[[noreturn]] void refuse_malformed(const Stanza& stanza);
/// A stanza of that type must have `count` arguments, with the type.
bool has_type(const Stanza& stanza, std::string_view type, std::size_t count);
std::string encode_argument(ByteView bytes);
/// It must have `size` bytes.
Bytes decode_argument(const Stanza& stanza, std::size_t index, std::size_t size);

/// Of a public key as SSH encodes it.
std::string ssh_tag(ByteView wire);
Outline::Match match_by_tag(const Stanza& stanza, std::string_view type, std::size_t count,
                            std::string_view tag);
/// For a stanza that has the key's tag. Tags are short, so it may be another key's all the same.
[[noreturn]] void refuse_named_key();

// The body of every type but ssh-rsa: the file key, under a key that is used only this once.

Bytes seal_file_key(ByteView wrapping_key, ByteView file_key);
/// Comes before the work on the wrapping key. A longer body could open under many keys.
void require_sealed_size(const Stanza& stanza);
std::optional<SecretBytes> open_file_key(ByteView wrapping_key, const Stanza& stanza);

/// The wrapping key of both curve types. A shared secret of zero is refused.
SecretBytes agreed_key(ByteView shared_secret, ByteView share, ByteView point,
                       std::string_view label);

/// Without its matches.
Outline::Recipient outline_of(const Stanza& stanza);

}  // namespace totient::crypto::age
