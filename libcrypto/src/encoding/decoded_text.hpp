#pragma once

#include "totient/crypto/stream.hpp"
#include "totient/crypto/text.hpp"

namespace totient::crypto {

/// What `decode_text` makes of a source. A binary file has no byte-order mark, and so passes
/// through unchanged.
class DecodedText final : public Source {
 public:
  explicit DecodedText(Source& source) : source_(&source) {}

  std::size_t read(ByteSpan out) override;

  /// Whether the source is in UTF-16 or UTF-32. That is known after the first read.
  [[nodiscard]] bool is_wide() const { return decoder_.unit_size() > 1; }

 private:
  Source* source_;
  TextDecoder decoder_;
  SecretBytes text_;
  std::size_t taken_ = 0;
  bool has_ended_ = false;
};

}  // namespace totient::crypto
