#include "io/pair.hpp"

#include "base/errors.hpp"

namespace totient::app {

void publish_pair(const Half& precious, const Half& companion, const DestinationLock& lock) {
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
