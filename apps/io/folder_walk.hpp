#pragma once

#include <cstdint>
#include <functional>
#include <set>
#include <string>
#include <vector>

namespace totient::app {

/// Visits each file once, in the order of their names, whatever links lead to it. Inside a folder
/// it takes only regular files, and follows no link to another folder.
class FolderWalk {
 public:
  using Visit = std::function<void(const std::string& path)>;
  using Fail = std::function<void(const std::string& folder, const std::string& cause)>;

  FolderWalk(Visit visit, Fail fail) : visit_(std::move(visit)), fail_(std::move(fail)) {}

  /// A path that is no folder is visited, whatever it is, and even if it is not there.
  void add(const std::string& path);
  /// The links that lead to nothing, or to a folder that the walk has not entered by another way.
  [[nodiscard]] std::vector<std::string> links_left() const;

 private:
  bool is_new(const std::string& path);
  void enter(const std::string& folder);

  Visit visit_;
  Fail fail_;
  std::set<std::pair<std::uint64_t, std::uint64_t>> seen_;
  std::vector<std::string> links_;
};

}  // namespace totient::app
