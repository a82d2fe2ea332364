#pragma once

#include <algorithm>

#include "encoding/append.hpp"
#include "symmetric/hashes.hpp"

namespace totient::crypto::rsa {

/// target ^= MGF1(seed), from RFC 8017 B.2.1.
inline void apply_mask(ByteSpan target, ByteView seed, Hash hash) {
  for (std::uint32_t counter = 0; !target.empty(); ++counter) {
    const SecretBytes mask = digest(hash, {seed, big_endian<4>(counter)});
    const std::size_t count = std::min(mask.size(), target.size());
    for (std::size_t i = 0; i < count; ++i) target[i] ^= mask[i];
    target = target.subspan(count);
  }
}

}  // namespace totient::crypto::rsa
