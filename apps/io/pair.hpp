// Two files that belong together, such as the halves of a key, are replaced together or not at all.
#pragma once

#include "io/pending_file.hpp"

namespace totient::app {

/// Keeps other totients from putting a pair at the same destination while it lives. It is a hidden
/// file beside that destination. If that stays locked for 10 seconds, this throws.
class PairLock {
 public:
  explicit PairLock(const PendingFile& file);
  PairLock(const PairLock&) = delete;
  PairLock& operator=(const PairLock&) = delete;
  ~PairLock() { remove(); }

  /// Another process may call it.
  void remove() const;

 private:
  bool try_to_take();

  int directory_;
  std::string name_;
  Descriptor file_;
};

struct Half {
  PendingFile* file;
  ByteView contents;
  bool replaces;
};

/// The precious file goes last, in one step that decides for both. So even a power cut leaves
/// either its old contents or the whole new pair.
void publish_pair(const Half& precious, const Half& companion, const PairLock& lock);

}  // namespace totient::app
