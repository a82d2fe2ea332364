// The two ends of a streamed operation. Whatever they throw passes through to the caller.
#pragma once

#include "totient/cxx20.hpp"

#include <functional>

#include "totient/bytes.hpp"

#pragma GCC visibility push(default)

namespace totient::crypto {

class Source {
 public:
  virtual ~Source() = default;

  /// Fills some of `buffer`, which is not empty, and returns how much. 0 means the end.
  virtual std::size_t read(ByteSpan buffer) = 0;

  /// Fills all of `buffer`, unless the end comes first.
  std::size_t read_fully(ByteSpan buffer);
  /// Reads to the end.
  void for_each_piece(const std::function<void(ByteView)>& use);
};

class Sink {
 public:
  virtual ~Sink() = default;

  /// Takes all of `bytes`.
  virtual void write(ByteView bytes) = 0;
};

}  // namespace totient::crypto

#pragma GCC visibility pop
