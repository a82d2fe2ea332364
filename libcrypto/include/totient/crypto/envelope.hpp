// What the two formats of encrypted file, age and CMS, have in common.
#pragma once

#include "totient/cxx20.hpp"

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "totient/error.hpp"

#pragma GCC visibility push(default)

namespace totient::crypto {

inline constexpr std::size_t max_recipients = 1024;

enum class Armor { off, on };

/// What can be told of an encrypted file without decrypting its content, which may be damaged.
struct Outline {
  /// How a key stands to a recipient, from the least sure.
  enum class Match {
    no,
    perhaps,  ///< it fits, and only decrypting would tell
    named,    ///< the file names it, and it was not tried
    opens,
  };

  struct Recipient {
    /// In an age file, the stanza's own, such as "X25519". In CMS, "rsa-oaep", "rsa-pkcs1",
    /// "secret", "key-agreement", "password" or "unknown".
    std::string type;
    std::string description;
    std::string name = {};  ///< by which the file names it: age's tag, or an identifier in hex
    std::vector<Match> matches = {};  ///< one for each key that was given
  };

  std::string cipher;
  bool is_authenticated = true;
  bool is_armored = false;
  /// In bytes. Without authentication it counts the padding. Empty if no whole file has this
  /// length.
  std::optional<std::uint64_t> content_size = {};
  std::vector<Recipient> recipients = {};
};

}  // namespace totient::crypto

#pragma GCC visibility pop
