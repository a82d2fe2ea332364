// Byte strings, and storage that is wiped when it is released.
#pragma once

#include "totient/cxx20.hpp"

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

// Each public header makes what it declares visible, and the rest of a library is hidden. The first
// of these marks a function that is declared only as a friend, which GCC would hide. The second
// marks a member that belongs to that rest.
#define TOTIENT_VISIBLE __attribute__((visibility("default")))
#define TOTIENT_INTERNAL __attribute__((visibility("hidden")))

#pragma GCC visibility push(default)

namespace totient {

/// Zeroes memory in a way that the optimiser keeps.
void wipe(void* data, std::size_t size) noexcept;

namespace detail {
void* allocate(std::size_t size, std::size_t alignment);
void wipe_and_release(void* data, std::size_t size) noexcept;
}  // namespace detail

template <class T, std::size_t Alignment = alignof(T)>
struct WipingAllocator {
  static_assert(Alignment <= 128);

  using value_type = T;
  template <class U>
  struct rebind {  // NOLINT(readability-identifier-naming): the standard's name
    using other = WipingAllocator<U, Alignment>;
  };

  WipingAllocator() = default;
  template <class U>
  explicit WipingAllocator(const WipingAllocator<U, Alignment>& /*other*/) noexcept {}

  T* allocate(std::size_t count) {
    return static_cast<T*>(detail::allocate(count * sizeof(T), Alignment));
  }
  void deallocate(T* data, std::size_t count) noexcept {
    detail::wipe_and_release(data, count * sizeof(T));
  }
  bool operator==(const WipingAllocator&) const = default;
};

using Bytes = std::vector<std::uint8_t>;
using SecretBytes = std::vector<std::uint8_t, WipingAllocator<std::uint8_t>>;
using ByteView = std::span<const std::uint8_t>;
using ByteSpan = std::span<std::uint8_t>;

inline ByteView bytes_of(std::string_view text) {
  return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}

inline std::string_view text_of(ByteView bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

}  // namespace totient

#pragma GCC visibility pop
