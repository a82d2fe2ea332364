#pragma once

#include <optional>
#include <string>

#include "io/descriptor.hpp"
#include "io/signals.hpp"

namespace totient::app {

/// A private folder of plain files, under TMPDIR or /tmp. It is removed when this dies, or when a
/// signal ends the process first.
class TemporaryFolder {
 public:
  TemporaryFolder();

  [[nodiscard]] const std::string& path() const { return folder_.name(); }
  [[nodiscard]] std::string path_of(const std::string& name) const { return path() + '/' + name; }
  void write(const std::string& name, ByteView contents) const;

  /// This is safe in a signal handler.
  void remove_files(std::string_view prefix) const;
  /// Leaves the folder for someone to look at.
  void keep() { is_kept_ = true; }

 private:
  Descriptor folder_;
  bool is_kept_ = false;
  std::optional<Cleanup> cleanup_;
};

}  // namespace totient::app
