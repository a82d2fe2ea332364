// What the two formats of encrypted file, age and CMS, have in common.
#pragma once

#include <cstddef>

#include "totient/error.hpp"

namespace totient::crypto {

inline constexpr std::size_t max_recipients = 1024;

enum class Armor { off, on };

/// None of the keys is among the file's recipients. `what()` lists those.
class NoMatchingKey : public InputError {
 public:
  using InputError::InputError;
};

}  // namespace totient::crypto
