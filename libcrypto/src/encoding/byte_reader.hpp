#pragma once

#include <string>
#include <utility>

#include "totient/bytes.hpp"
#include "totient/error.hpp"

namespace totient::crypto {

/// Of up to eight bytes.
inline std::uint64_t from_big_endian(ByteView bytes) {
  std::uint64_t value = 0;
  for (const std::uint8_t byte : bytes) value = value << 8U | byte;
  return value;
}

/// A cursor that cannot leave its bytes. If there are too few or too many, it throws `damaged`.
class ByteReader {
 public:
  ByteReader(ByteView bytes, InputError damaged) : rest_(bytes), damaged_(std::move(damaged)) {}

  ByteView take(std::size_t size) {
    if (size > rest_.size()) fail();
    return std::exchange(rest_, rest_.subspan(size)).first(size);
  }
  ByteView take_last(std::size_t size) {
    if (size != rest_.size()) fail();
    return take(size);
  }
  ByteView take_rest() { return take(rest_.size()); }
  void expect_end() { take_last(0); }

  [[noreturn]] void fail() const { throw InputError(damaged_); }

 private:
  ByteView rest_;
  InputError damaged_;
};

}  // namespace totient::crypto
