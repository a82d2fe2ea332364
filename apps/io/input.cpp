#include "io/input.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>

namespace totient::app {

Input::Input(const std::string& path)
    : file_(path == standard_stream
                ? Descriptor::duplicate(STDIN_FILENO, "standard input")
                : Descriptor(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NOCTTY), "open", path)) {
  // The first read would say so too, but by then some output may have been written.
  if (S_ISDIR(file_.status().st_mode)) {
    errno = EISDIR;
    fail_system("read", name());
  }
}

std::size_t Input::read(ByteSpan buffer) {
  const ByteView waiting = ByteView(peeked_).subspan(taken_);
  if (waiting.empty()) {
    const std::size_t count = ended_ ? 0 : file_.read_some(buffer);
    ended_ = count == 0;
    return count;
  }
  const std::size_t count = std::min(buffer.size(), waiting.size());
  std::ranges::copy(waiting.first(count), buffer.begin());
  taken_ += count;
  return count;
}

ByteView Input::peek(std::size_t size) {
  peeked_ = read_limited(size - 1);
  return peeked_;
}

// The files in /proc claim to be empty.
std::optional<std::uint64_t> Input::size() const {
  const struct stat status = file_.status();
  const off_t position = lseek(file_.get(), 0, SEEK_CUR);
  if (!S_ISREG(status.st_mode) || position < 0 || position >= status.st_size) return std::nullopt;
  return status.st_size - position;
}

SecretBytes Input::read_limited(std::size_t limit) {
  constexpr std::size_t step = 16384;
  SecretBytes bytes;
  std::size_t filled = 0;
  while (filled == bytes.size() && filled <= limit) {
    bytes.resize(std::min(filled + step, limit + 1));
    filled += read_fully(ByteSpan(bytes).subspan(filled));
  }
  bytes.resize(filled);
  return bytes;
}

}  // namespace totient::app
