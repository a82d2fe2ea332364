#include "io/temporary_folder.hpp"

#include <dirent.h>
#include <fcntl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>
#include <cstdlib>
#include <filesystem>

namespace totient::app {

// The path is absolute, so that no program takes it for an option.
TemporaryFolder::TemporaryFolder() {
  // NOLINTNEXTLINE(concurrency-mt-unsafe): nothing changes the environment
  const char* const variable = std::getenv("TMPDIR");
  const std::string parent = variable != nullptr && *variable != '\0' ? variable : "/tmp";
  std::string name = std::filesystem::absolute(parent) / "totient-XXXXXX";

  const SignalBlock block;
  if (mkdtemp(name.data()) == nullptr)
    fail_system("create", "a folder in " + parent + " (TMPDIR names another place)");
  folder_ = Descriptor(open(name.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC), "open", name);
  cleanup_.emplace([this] {
    if (is_kept_) return;
    remove_files("");
    rmdir(path().c_str());
  });
}

void TemporaryFolder::write(const std::string& name, ByteView contents) const {
  const int fd = openat(folder_.get(), name.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
  Descriptor(fd, "create", path_of(name)).write_all(contents);
}

// readdir would allocate.
void TemporaryFolder::remove_files(std::string_view prefix) const {
  alignas(dirent64) std::array<char, 4096> entries{};
  lseek(folder_.get(), 0, SEEK_SET);
  while (true) {
    const long size = syscall(SYS_getdents64, folder_.get(), entries.data(), entries.size());
    if (size <= 0) return;
    for (const char* at = entries.data(); at < entries.data() + size;) {
      const auto* const entry = reinterpret_cast<const dirent64*>(at);
      if (std::string_view(entry->d_name).starts_with(prefix))
        unlinkat(folder_.get(), entry->d_name, 0);
      at += entry->d_reclen;
    }
  }
}

}  // namespace totient::app
