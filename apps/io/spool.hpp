#pragma once

#include "io/descriptor.hpp"
#include "totient/crypto/cms.hpp"

namespace totient::app {

/// Keeps a little in memory, and more in a file that has no name: in $TMPDIR, or else in /var/tmp,
/// since /tmp is often memory too.
class TemporarySpool final : public crypto::cms::Spool {
 public:
  void write(ByteView bytes) override;
  std::size_t read(ByteSpan out) override;

 private:
  Bytes memory_;
  std::size_t taken_ = 0;
  Descriptor file_;
};

}  // namespace totient::app
