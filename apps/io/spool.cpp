#include "io/spool.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>

#include "io/signals.hpp"

namespace totient::app {
namespace {

constexpr std::size_t memory_limit = std::size_t{4} << 20;

Descriptor nameless_file() {
  // NOLINTNEXTLINE(concurrency-mt-unsafe): nothing changes the environment
  const char* const variable = std::getenv("TMPDIR");
  std::string folder = access("/var/tmp", W_OK) == 0 ? "/var/tmp" : "/tmp";
  if (variable != nullptr && *variable != '\0') folder = variable;
  std::string path = folder + "/.totient-XXXXXX";
  const std::string name =
      "a copy of the ciphertext in " + folder + " (TMPDIR names another folder)";

  const SignalBlock block;
  Descriptor file(mkostemp(path.data(), O_CLOEXEC), "create", name);
  unlink(path.c_str());
  return file;
}

}  // namespace

void TemporarySpool::write(ByteView bytes) {
  if (file_.get() < 0 && memory_.size() + bytes.size() > memory_limit) file_ = nameless_file();
  if (file_.get() >= 0) return file_.write_all(bytes);
  memory_.insert(memory_.end(), bytes.begin(), bytes.end());
}

std::size_t TemporarySpool::read(ByteSpan out) {
  std::size_t count = 0;
  if (taken_ < memory_.size()) {
    count = std::min(out.size(), memory_.size() - taken_);
    std::ranges::copy(ByteView(memory_).subspan(taken_, count), out.begin());
  } else if (file_.get() >= 0) {
    if (taken_ == memory_.size() && lseek(file_.get(), 0, SEEK_SET) != 0)
      fail_system("read", file_.name());
    count = file_.read_some(out);
  }
  taken_ += count;
  return count;
}

}  // namespace totient::app
