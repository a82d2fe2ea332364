#include "io/pending_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>

#include "totient/crypto/hex.hpp"
#include "totient/random.hpp"

namespace totient::app {
namespace {

// Makes a rename durable. A folder may be writable without being readable, and some file systems
// cannot sync one; the file is in place by now, so neither is reported as a failure.
void sync_directory(int directory) {
  const int readable = openat(directory, ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (readable < 0) return;
  fsync(readable);
  close(readable);
}

}  // namespace

PendingFile::PendingFile(const std::filesystem::path& destination, const std::string& name,
                         std::optional<mode_t> mode)
    : directory_(open((destination.has_parent_path() ? destination.parent_path() : ".").c_str(),
                      O_PATH | O_DIRECTORY | O_CLOEXEC),
                 "create", name),
      final_name_(destination.filename()) {
  const mode_t initial_mode = mode.value_or(0666);
  const int unnamed = openat(directory_.get(), ".", O_TMPFILE | O_WRONLY | O_CLOEXEC, initial_mode);
  if (unnamed >= 0) file_ = Descriptor(unnamed, "create", name);

  // An unnamed file can be given a name only through /proc.
  if (unnamed < 0 || access(descriptor_path().c_str(), F_OK) != 0) {
    choose_temporary_name();
    file_ = Descriptor(openat(directory_.get(), temporary_name_.c_str(),
                              O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, initial_mode),
                       "create", name);
  }
  // This only gives back what the umask took, so a file system without modes may refuse it.
  if (mode) fchmod(file_.get(), *mode);
}

bool PendingFile::shares_destination_with(const PendingFile& other) const {
  return final_name_ == other.final_name_ &&
         FileId(directory_.status()) == FileId(other.directory_.status());
}

// The disk starts on a long file while the rest is made, so the last sync has little to wait for.
// That sync reports any failure.
void PendingFile::write(ByteView bytes) {
  constexpr off_t step = 8 << 20;
  file_.write_all(bytes);
  written_ += static_cast<off_t>(bytes.size());
  if (written_ - handed_to_disk_ < step) return;
  sync_file_range(file_.get(), handed_to_disk_, written_ - handed_to_disk_, SYNC_FILE_RANGE_WRITE);
  handed_to_disk_ = written_;
}

void PendingFile::prepare() {
  if (fsync(file_.get()) != 0 && errno != EINVAL) fail_system("write", file_.name());
  if (removal_) return;
  choose_temporary_name();
  if (linkat(AT_FDCWD, descriptor_path().c_str(), directory_.get(), temporary_name_.c_str(),
             AT_SYMLINK_FOLLOW) != 0) {
    fail_system("create", file_.name());
  }
}

void PendingFile::publish(bool replace) {
  const auto rename_with = [&](unsigned flags) {
    return renameat2(directory_.get(), temporary_name_.c_str(), directory_.get(),
                     final_name_.c_str(), flags) == 0;
  };
  // Some file systems lack RENAME_NOREPLACE. There the caller's own check has to do.
  const bool renamed = replace
                           ? rename_with(0)
                           : rename_with(RENAME_NOREPLACE) || (errno == EINVAL && rename_with(0));
  if (!renamed) fail_system("create", file_.name());
  removal_.reset();
  sync_directory(directory_.get());
}

std::string PendingFile::descriptor_path() const {
  return "/proc/self/fd/" + std::to_string(file_.get());
}

void PendingFile::choose_temporary_name() {
  std::array<std::uint8_t, 12> unique{};
  system_random().fill(unique);
  temporary_name_ = ".totient-" + std::string(text_of(crypto::to_hex(unique)));
  removal_.emplace([this] { unlinkat(directory_.get(), temporary_name_.c_str(), 0); });
}

}  // namespace totient::app
