#include "io/pair.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <thread>
#include <tuple>
#include <utility>

namespace totient::app {
namespace {

// Any user may hold a lock on a folder that they can read, so the wait has an end.
bool lock_in_time(const Descriptor& folder) {
  constexpr int attempts = 2000;
  for (int attempt = 0; attempt < attempts; ++attempt) {
    if (flock(folder.get(), LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK) return true;
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
  return false;
}

// No handler runs after SIGKILL, and no system call renames two files. So a child waits for this
// process to dismiss it, and runs `action` if this process dies first. It shares our locks, and has
// every signal blocked that we have. If there can be no child, the work goes on without one.
class Executor {
 public:
  explicit Executor(const std::function<void()>& action) {
    std::array<int, 2> ends{};
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) return;
    child_ = fork();
    if (child_ == 0) {
      close(ends[0]);
      setsid();
      if (char word = 0; read(ends[1], &word, 1) != 1) action();
      _exit(0);
    }
    close(ends[1]);
    line_ = ends[0];
  }
  Executor(const Executor&) = delete;
  Executor& operator=(const Executor&) = delete;

  ~Executor() {
    if (line_ < 0) return;
    send(line_, "", 1, MSG_NOSIGNAL);
    close(line_);
    if (child_ > 0) waitpid(child_, nullptr, 0);
  }

 private:
  pid_t child_ = -1;
  int line_ = -1;
};

}  // namespace

// In one order, so that two of us cannot wait for each other.
PairLock::PairLock(const PendingFile& one, const PendingFile& other) {
  std::array files{&one, &other};
  const auto rank = [](const PendingFile* file) {
    const FileId id(file->directory().status());
    return std::tuple(id.device, id.inode);
  };
  if (rank(files[1]) < rank(files[0])) std::swap(files[0], files[1]);
  const std::size_t count = rank(files[0]) == rank(files[1]) ? 1 : 2;
  for (std::size_t i = 0; i < count; ++i) {
    const int fd = openat(files.at(i)->directory().get(), ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (fd < 0) continue;
    folders_.at(i) = Descriptor(fd, "lock", files.at(i)->file().name());
    is_exclusive_ = is_exclusive_ && lock_in_time(folders_.at(i));
  }
}

void publish_pair(Placement precious, Placement companion) {
  const std::optional<FileId> old_precious = precious.file->occupant();
  const std::optional<FileId> old_companion = companion.file->occupant();
  const auto settle = [&](bool is_done) {
    if (!is_done) companion.file->restore(old_companion);
    companion.file->remove_hidden_files();
    precious.file->remove_hidden_files();
  };
  {
    const SignalBlock block;
    const Executor executor([&] { settle(precious.file->occupant() != old_precious); });
    try {
      precious.file->sync();
      companion.file->sync();
      companion.replaces ? companion.file->publish_reversibly() : companion.file->publish(false);
      precious.file->publish(precious.replaces);
    } catch (...) {
      settle(false);
      throw;
    }
    settle(true);
  }
  companion.file->sync_directory();
  precious.file->sync_directory();
}

}  // namespace totient::app
