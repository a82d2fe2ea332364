#include <algorithm>

#include "totient/crypto/stream_adapters.hpp"

namespace totient::crypto {

std::size_t MemorySource::read(ByteSpan buffer) {
  const std::size_t count = std::min(buffer.size(), rest_.size());
  std::ranges::copy(rest_.first(count), buffer.begin());
  rest_ = rest_.subspan(count);
  return count;
}

void MemorySink::write(ByteView bytes) { bytes_.insert(bytes_.end(), bytes.begin(), bytes.end()); }

}  // namespace totient::crypto
