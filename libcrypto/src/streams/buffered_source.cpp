#include "streams/buffered_source.hpp"

#include <algorithm>
#include <cstring>

namespace totient::crypto {

std::size_t BufferedSource::read(ByteSpan out) {
  if (buffered().empty()) return read_source(out);
  const ByteView bytes = bytes_of(buffered().substr(0, out.size()));
  std::ranges::copy(bytes, out.begin());
  skip(bytes.size());
  return bytes.size();
}

std::string_view BufferedSource::peek(std::size_t size) {
  while (buffered().size() < size && !exhausted_) read_more();
  return buffered().substr(0, size);
}

std::string_view BufferedSource::read_line(std::size_t max_size) {
  for (std::size_t searched = 0;; read_more()) {
    const std::string_view text = buffered().substr(0, max_size);
    const std::size_t line_feed = text.find('\n', searched);
    if (line_feed != std::string_view::npos || text.size() == max_size || exhausted_) {
      const std::size_t size = line_feed == std::string_view::npos ? text.size() : line_feed + 1;
      skip(size);
      return text.substr(0, size);
    }
    searched = text.size();
  }
}

std::string_view BufferedSource::buffered() const {
  return text_of(buffer_).substr(begin_, end_ - begin_);
}

std::size_t BufferedSource::read_source(ByteSpan out) {
  const std::size_t count = exhausted_ ? 0 : source_->read(out);
  exhausted_ = count == 0;
  return count;
}

void BufferedSource::read_more() {
  if (begin_ != 0) std::memmove(buffer_.data(), buffered().data(), buffered().size());
  end_ -= begin_;
  begin_ = 0;
  end_ += read_source(ByteSpan(buffer_).subspan(end_));
}

}  // namespace totient::crypto
