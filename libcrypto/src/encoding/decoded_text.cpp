#include "encoding/decoded_text.hpp"

#include "totient/crypto/stream_adapters.hpp"

namespace totient::crypto {

std::size_t DecodedText::read(ByteSpan out) {
  while (taken_ == text_.size() && !has_ended_) {
    const std::size_t size = source_->read(out);
    has_ended_ = size == 0;
    if (decoder_.unit_size() == 1) return size;
    text_ = has_ended_ ? decoder_.finish() : decoder_.decode(out.first(size));
    taken_ = 0;
  }
  const std::size_t count = MemorySource(ByteView(text_).subspan(taken_)).read(out);
  taken_ += count;
  return count;
}

}  // namespace totient::crypto
