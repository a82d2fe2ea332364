#pragma once

#include <filesystem>
#include <optional>

#include "io/descriptor.hpp"
#include "io/signals.hpp"

namespace totient::app {

/// A file that is written beside its destination, and takes its place only when it is whole.
///
/// Where the file system allows, it has no name until then, so that even SIGKILL or a power cut
/// leaves nothing behind. Elsewhere it has a hidden one, removed on any failure or caught signal.
class PendingFile {
 public:
  /// Without a `mode`, the umask decides. `name` is for errors.
  PendingFile(const std::filesystem::path& destination, const std::string& name,
              std::optional<mode_t> mode);

  [[nodiscard]] const Descriptor& file() const { return file_; }
  [[nodiscard]] bool shares_destination_with(const PendingFile& other) const;

  void write(ByteView bytes);
  /// Does all that a full or failing disk could stop. The destination is not yet touched.
  void prepare();
  /// Follows `prepare`. Unless `replace` is set, this fails if the destination exists.
  void publish(bool replace);

 private:
  [[nodiscard]] std::string descriptor_path() const;
  void choose_temporary_name();

  Descriptor directory_;
  std::string final_name_;
  std::string temporary_name_;
  std::optional<Cleanup> removal_;  // of that name, if there is one
  Descriptor file_;
  off_t written_ = 0;
  off_t handed_to_disk_ = 0;
};

}  // namespace totient::app
