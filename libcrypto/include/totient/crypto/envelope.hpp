// What the two formats of encrypted file, age and CMS, have in common.
#pragma once

#include <cstddef>

#include "totient/error.hpp"

#pragma GCC visibility push(default)

namespace totient::crypto {

inline constexpr std::size_t max_recipients = 1024;

enum class Armor { off, on };

/// None of the keys is among the file's recipients. `what()` lists those.
class NoMatchingKey : public InputError {
 public:
  explicit NoMatchingKey(const std::string& cause) : NoMatchingKey(cause, {}) {}
  NoMatchingKey(const std::string& cause, const std::string& hint)
      : InputError(Code::no_matching_key, cause, hint) {}
};

}  // namespace totient::crypto

#pragma GCC visibility pop
