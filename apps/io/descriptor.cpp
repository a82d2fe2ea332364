#include "io/descriptor.hpp"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "base/errors.hpp"
#include "totient/error.hpp"

namespace totient::app {
namespace {

const char* hint_for(int error) {
  switch (error) {
    case ENOSPC:
    case EDQUOT:
      return "free some space, or write to another disk";
    case EFBIG:
      return "raise the limit on file size (ulimit -f), or write to another disk";
    case ENOENT:
    case ENOTDIR:
    case ELOOP:
      return "check the path";
    case EISDIR:
      return "name a file";
    case EACCES:
    case EPERM:
    case EROFS:
      return "check the permissions of the file and of its folder";
    default:
      return "";
  }
}

}  // namespace

void fail_system(const char* action, const std::string& name) {
  const int error = errno;
  throw CommandError(
      std::string("cannot ") + action + ' ' + name + ": " + std::generic_category().message(error),
      hint_for(error));
}

bool has_changed(const struct stat& before, const struct stat& after) {
  return FileId(before) != FileId(after) || before.st_size != after.st_size ||
         before.st_mtim.tv_sec != after.st_mtim.tv_sec ||
         before.st_mtim.tv_nsec != after.st_mtim.tv_nsec;
}

Descriptor::Descriptor(int fd, const char* action, std::string name)
    : fd_(fd), name_(std::move(name)) {
  if (fd_ < 0) fail_system(action, name_);
}

Descriptor& Descriptor::operator=(Descriptor&& other) noexcept {
  std::swap(fd_, other.fd_);
  name_.swap(other.name_);
  return *this;
}

Descriptor::~Descriptor() {
  if (fd_ >= 0) close(fd_);
}

Descriptor Descriptor::duplicate(int fd, std::string name) {
  return {fcntl(fd, F_DUPFD_CLOEXEC, 0), "use", std::move(name)};
}

struct stat Descriptor::status() const {
  struct stat status {};
  if (fstat(fd_, &status) != 0) fail_system("examine", name_);
  return status;
}

bool Descriptor::is_terminal() const { return isatty(fd_) == 1; }

std::size_t Descriptor::read_some(ByteSpan buffer) const {
  for (;; retry_or_fail("read", POLLIN)) {
    const ssize_t count = read(fd_, buffer.data(), buffer.size());
    if (count >= 0) return static_cast<std::size_t>(count);
  }
}

void Descriptor::write_all(ByteView bytes) const {
  while (!bytes.empty()) {
    const ssize_t count = write(fd_, bytes.data(), bytes.size());
    if (count >= 0) {
      bytes = bytes.subspan(static_cast<std::size_t>(count));
    } else {
      retry_or_fail("write", POLLOUT);
    }
  }
}

// A parent process may have left a shared pipe or terminal non-blocking.
void Descriptor::retry_or_fail(const char* action, short event) const {
  if (errno == EAGAIN) {
    pollfd waiting{fd_, event, 0};
    if (poll(&waiting, 1, -1) >= 0) return;
  }
  if (errno != EINTR) fail_system(action, name_);
}

}  // namespace totient::app
