#pragma once

#include "totient/cxx20.hpp"

#include <optional>
#include <string_view>
#include <vector>

#pragma GCC visibility push(default)

namespace totient::crypto {

enum class Hash { sha1, sha224, sha256, sha384, sha512, sha512_224, sha512_256 };

/// Takes the spellings in use elsewhere, such as sha256, SHA-256, SHA2-256 and SHA-512/256.
std::optional<Hash> find_hash(std::string_view name);

/// The names as OpenSSL's commands spell them.
std::string_view name_of(Hash hash);
std::vector<std::string_view> hash_names();

}  // namespace totient::crypto

#pragma GCC visibility pop
