// A Source and a Sink for memory, and for the standard streams. Each refers to what it is given,
// which must outlive it.
#pragma once

#include "totient/cxx20.hpp"

#include <iosfwd>

#include "totient/crypto/stream.hpp"

#pragma GCC visibility push(default)

namespace totient::crypto {

class MemorySource final : public Source {
 public:
  explicit MemorySource(ByteView bytes) : rest_(bytes) {}

  std::size_t read(ByteSpan buffer) override;

 private:
  ByteView rest_;
};

/// Its storage is wiped when it is released.
class MemorySink final : public Sink {
 public:
  void write(ByteView bytes) override;

  [[nodiscard]] const SecretBytes& bytes() const { return bytes_; }

 private:
  SecretBytes bytes_;
};

/// A stream that has failed, or that never opened, is an Error and not an end. Open a file as
/// binary.
class IstreamSource final : public Source {
 public:
  explicit IstreamSource(std::istream& stream) : stream_(&stream) {}

  std::size_t read(ByteSpan buffer) override;

 private:
  std::istream* stream_;
};

/// Each write is flushed, so that a full disk is an Error before the operation returns.
class OstreamSink final : public Sink {
 public:
  explicit OstreamSink(std::ostream& stream) : stream_(&stream) {}

  void write(ByteView bytes) override;

 private:
  std::ostream* stream_;
};

}  // namespace totient::crypto

#pragma GCC visibility pop
