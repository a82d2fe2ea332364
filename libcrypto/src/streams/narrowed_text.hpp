#pragma once

#include "streams/buffered_source.hpp"

namespace totient::crypto {

/// Undoes what editors and Windows shells do to armored text: it drops a byte-order mark, and
/// narrows UTF-16 to ASCII. Other input passes through unchanged.
class NarrowedText final : public Source {
 public:
  explicit NarrowedText(Source& source);

  std::size_t read(ByteSpan out) override;

  [[nodiscard]] bool was_utf16() const { return encoding_ != Encoding::bytes; }

 private:
  enum class Encoding { bytes, utf16_little_endian, utf16_big_endian };

  BufferedSource in_;
  Encoding encoding_ = Encoding::bytes;
};

}  // namespace totient::crypto
