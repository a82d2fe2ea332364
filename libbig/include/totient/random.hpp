#pragma once

#include "totient/cxx20.hpp"

#include "totient/bytes.hpp"

#pragma GCC visibility push(default)

namespace totient {

/// A source of uniform bytes. Supply your own only to reproduce known answers.
class Random {
 public:
  virtual ~Random() = default;
  virtual void fill(ByteSpan out) = 0;
};

/// The operating system's generator. It keeps no state here, so threads and forks are safe.
Random& system_random();

}  // namespace totient

#pragma GCC visibility pop
