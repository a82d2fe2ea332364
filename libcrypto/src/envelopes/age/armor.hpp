// age's ASCII armor. Unlike a key's PEM it is read strictly, as the format requires, but for white
// space around it and CRLF line ends.
#pragma once

#include <string>

#include "streams/buffered_source.hpp"

namespace totient::crypto::age {

class ArmorReader final : public Source {
 public:
  /// Whether a BEGIN line stands near the start. Takes nothing.
  static bool is_ahead(BufferedSource& in);

  explicit ArmorReader(BufferedSource& in);

  std::size_t read(ByteSpan out) override;

 private:
  void decode_line();
  void skip_white_space();
  [[noreturn]] void fail(const std::string& flaw) const;

  BufferedSource* in_;
  Bytes decoded_;
  std::size_t taken_ = 0;
  std::uint64_t line_number_ = 1;
  bool saw_last_line_ = false;
  bool finished_ = false;
};

}  // namespace totient::crypto::age
