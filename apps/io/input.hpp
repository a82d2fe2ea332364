#pragma once

#include <optional>
#include <string>

#include "io/descriptor.hpp"
#include "totient/crypto/stream.hpp"

namespace totient::app {

/// The path that names standard input or output.
inline constexpr const char* standard_stream = "-";

class Input final : public crypto::Source {
 public:
  explicit Input(const std::string& path);

  std::size_t read(ByteSpan buffer) override;

  /// Before any read: the first `size` bytes, or all that there are, without taking them.
  ByteView peek(std::size_t size);
  /// Before any read: what a regular file holds from here on.
  [[nodiscard]] std::optional<std::uint64_t> size() const;

  /// All of the input if it is within `limit`, and otherwise `limit + 1` bytes of it.
  SecretBytes read_limited(std::size_t limit);

  [[nodiscard]] const std::string& name() const { return file_.name(); }
  [[nodiscard]] const Descriptor& file() const { return file_; }

 private:
  Descriptor file_;
  SecretBytes peeked_;
  std::size_t taken_ = 0;
  bool ended_ = false;  // a terminal would wait for a second end
};

}  // namespace totient::app
