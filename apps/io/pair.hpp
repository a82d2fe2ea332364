// Two files that belong together, such as the halves of a key, are replaced together or not at all.
#pragma once

#include "io/destination_lock.hpp"

namespace totient::app {

struct Half {
  PendingFile* file;
  ByteView contents;
  bool replaces;
};

/// The precious file goes last, in one step that decides for both. So even a power cut leaves
/// either its old contents or the whole new pair.
void publish_pair(const Half& precious, const Half& companion, const DestinationLock& lock);

}  // namespace totient::app
