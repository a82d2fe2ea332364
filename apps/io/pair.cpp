#include "io/pair.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <thread>

#include "base/errors.hpp"
#include "totient/error.hpp"

namespace totient::app {

// Whoever can write to the folder can hold the lock, so the wait has an end.
PairLock::PairLock(const PendingFile& file)
    : directory_(file.directory().get()),
      name_(".totient-lock-" + file.final_name().substr(0, 200)) {
  constexpr int attempts = 2000;
  for (int attempt = 0; attempt < attempts; ++attempt) {
    if (try_to_take()) return;
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
  throw CommandError("cannot write " + file.file().name() + ": it has been locked for 10 seconds",
                     "if no other totient is writing it, remove " + name_ + " from its folder");
}

// The system's lock ends with its holder, so a file that a crash left behind is no obstacle. Where
// there are no such locks, to have made the file must do. A holder removes it before letting go.
bool PairLock::try_to_take() {
  constexpr int flags = O_RDWR | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK;
  int fd = openat(directory_, name_.c_str(), flags | O_CREAT | O_EXCL, 0600);
  const bool is_new = fd >= 0;
  if (!is_new && errno != EEXIST) fail_system("create", name_);
  if (!is_new) fd = openat(directory_, name_.c_str(), flags);
  if (fd < 0) return false;
  Descriptor file(fd, "lock", name_);
  if (flock(fd, LOCK_EX | LOCK_NB) != 0 && (errno == EWOULDBLOCK || !is_new)) return false;
  struct stat named {};
  if (fstatat(directory_, name_.c_str(), &named, 0) != 0 || FileId(named) != FileId(file.status()))
    return false;
  file_ = std::move(file);
  return true;
}

void PairLock::remove() const { unlinkat(directory_, name_.c_str(), 0); }

void publish_pair(const Half& precious, const Half& companion, const PairLock& lock) {
  const std::optional<FileId> old_precious = precious.file->occupant();
  const std::optional<FileId> old_companion = companion.file->occupant();
  // Returns whether the companion is as it should be.
  const auto settle = [&](bool takes_back) {
    const bool is_settled = !takes_back || companion.file->restore(old_companion);
    companion.file->remove_hidden_files();
    precious.file->remove_hidden_files();
    return is_settled;
  };
  const Executor executor([&] {
    settle(precious.file->occupant() == old_precious);
    lock.remove();
  });
  bool is_touched = false;
  try {
    for (const Half& half : {precious, companion}) {
      half.file->write(half.contents);
      half.file->sync();
    }
    is_touched = companion.replaces;
    companion.replaces ? companion.file->publish_reversibly() : companion.file->publish(false);
    is_touched = true;
    precious.file->publish(precious.replaces);
  } catch (const Error& error) {
    if (settle(is_touched)) throw;
    throw CommandError(error.what() + ("; and the old " + companion.file->file().name()) +
                           " could not be put back",
                       precious.file->file().name() +
                           " is unchanged, and `totient key public` makes its "
                           "public half again");
  }
  settle(false);
  companion.file->sync_directory();
  precious.file->sync_directory();
}

}  // namespace totient::app
