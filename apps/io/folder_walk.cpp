#include "io/folder_walk.hpp"

#include <sys/stat.h>

#include <algorithm>
#include <filesystem>
#include <vector>

#include "io/input.hpp"

namespace totient::app {

void FolderWalk::add(const std::string& path) {
  if (path == standard_stream) return visit_(path);
  if (!is_new(path)) return;
  std::error_code ignored;
  std::filesystem::is_directory(path, ignored) ? enter(path) : visit_(path);
}

std::vector<std::string> FolderWalk::links_left() const {
  std::vector<std::string> left = links_;
  std::erase_if(left, [&](const std::string& link) {
    struct stat status {};
    return stat(link.c_str(), &status) == 0 && seen_.contains({status.st_dev, status.st_ino});
  });
  std::ranges::sort(left);
  return left;
}

bool FolderWalk::is_new(const std::string& path) {
  struct stat status {};
  return stat(path.c_str(), &status) != 0 || seen_.emplace(status.st_dev, status.st_ino).second;
}

// Files go before the links to them, so that each is called by its own name.
void FolderWalk::enter(const std::string& folder) {
  using std::filesystem::file_type;
  std::error_code error;
  std::vector<std::pair<bool, std::string>> entries;
  for (std::filesystem::directory_iterator it(folder, error), end; !error && it != end;
       it.increment(error)) {
    std::error_code unknown;
    const bool is_link = it->is_symlink(unknown);
    const file_type type = std::filesystem::status(it->path(), unknown).type();
    if (is_link && type != file_type::regular) links_.push_back(it->path());
    // One that cannot even be examined is visited, so that its error is heard.
    if (type == file_type::regular ||
        (!is_link && (type == file_type::directory || type == file_type::none)))
      entries.emplace_back(is_link, it->path());
  }
  if (error) fail_(folder, error.message());
  std::ranges::sort(entries);
  for (const auto& [is_link, path] : entries) add(path);
}

}  // namespace totient::app
