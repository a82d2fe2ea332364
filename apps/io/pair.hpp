// Two files that belong together, such as the halves of a key, are replaced together or not at all.
#pragma once

#include <array>

#include "io/pending_file.hpp"

namespace totient::app {

/// Keeps other totients from putting a pair into the same folders while it lives. Where a folder
/// cannot be locked at all, it does nothing.
class PairLock {
 public:
  PairLock(const PendingFile& one, const PendingFile& other);

  /// False if another program would not let go.
  [[nodiscard]] bool is_exclusive() const { return is_exclusive_; }

 private:
  std::array<Descriptor, 2> folders_;
  bool is_exclusive_ = true;
};

struct Placement {
  PendingFile* file;
  bool replaces;
};

/// The precious file goes last, in one step that decides for both. So even a power cut leaves
/// either its old contents or the whole new pair.
void publish_pair(Placement precious, Placement companion);

}  // namespace totient::app
