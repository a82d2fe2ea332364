#pragma once

#include <algorithm>

#include "totient/crypto/stream.hpp"

namespace totient::crypto {

class ViewSource final : public Source {
 public:
  explicit ViewSource(ByteView bytes) : rest_(bytes) {}

  std::size_t read(ByteSpan out) override {
    const std::size_t count = std::min(out.size(), rest_.size());
    std::ranges::copy(rest_.first(count), out.begin());
    rest_ = rest_.subspan(count);
    return count;
  }

 private:
  ByteView rest_;
};

}  // namespace totient::crypto
