// Building byte strings.
#pragma once

#include <array>
#include <initializer_list>

#include "totient/bytes.hpp"

namespace totient::crypto {

/// Adds the parts to the end of `out`, which holds none of them.
template <class Allocator>
void append(std::vector<std::uint8_t, Allocator>& out, std::initializer_list<ByteView> parts) {
  for (const ByteView part : parts) out.insert(out.end(), part.begin(), part.end());
}

inline std::size_t total_size(std::initializer_list<ByteView> parts) {
  std::size_t size = 0;
  for (const ByteView part : parts) size += part.size();
  return size;
}

/// The low `Size` bytes.
template <std::size_t Size>
std::array<std::uint8_t, Size> big_endian(std::uint64_t value) {
  std::array<std::uint8_t, Size> bytes{};
  for (std::size_t i = Size; i-- > 0; value >>= 8U) bytes[i] = static_cast<std::uint8_t>(value);
  return bytes;
}

}  // namespace totient::crypto
