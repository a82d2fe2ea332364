#include "totient/crypto/stream.hpp"

namespace totient::crypto {

std::size_t Source::read_fully(ByteSpan buffer) {
  std::size_t filled = 0;
  while (filled < buffer.size()) {
    const std::size_t count = read(buffer.subspan(filled));
    if (count == 0) break;
    filled += count;
  }
  return filled;
}

void Source::for_each_piece(const std::function<void(ByteView)>& use) {
  SecretBytes buffer(std::size_t{1} << 16);
  while (const std::size_t size = read(buffer)) use(ByteView(buffer).first(size));
}

}  // namespace totient::crypto
