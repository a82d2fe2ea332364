#pragma once

#include <string>

#include "totient/crypto/settings.hpp"

namespace totient::crypto {

struct SizeLimits {
  const char* subject;
  std::size_t min_weak_bits;
  std::size_t max_bits;

  void enforce(std::size_t bits, const Settings& settings) const {
    const auto cause = [&](const char* relation, std::size_t limit) {
      return std::string(subject) + " of " + std::to_string(bits) + " bits is " + relation +
             " of " + std::to_string(limit);
    };
    if (bits > max_bits)
      throw InputError(Error::Code::past_limit, cause("past the limit", max_bits));
    if (bits < min_weak_bits)
      throw InputError(Error::Code::invalid_key,
                       cause("below even the weak minimum", min_weak_bits));
    if (bits < min_strong_bits && !settings.allow_weak) {
      throw InputError(Error::Code::weak_key, cause("weak: below the minimum", min_strong_bits));
    }
  }
};

}  // namespace totient::crypto
