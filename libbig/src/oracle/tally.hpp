#pragma once

#include <array>
#include <atomic>
#include <cstdint>

namespace totient::big::oracle {

/// A count that many threads raise millions of times a second. One word for all of them would pass
/// from cache to cache and hold each up, so it is kept in parts.
class Tally {
 public:
  void add(std::uint64_t count) { parts_[own_part()].count.fetch_add(count, relaxed); }

  [[nodiscard]] std::uint64_t total() const {
    std::uint64_t sum = 0;
    for (const Part& part : parts_) sum += part.count.load(relaxed);
    return sum;
  }

 private:
  static constexpr std::size_t part_bits = 6;
  static constexpr std::memory_order relaxed = std::memory_order_relaxed;

  struct alignas(64) Part {
    std::atomic<std::uint64_t> count = 0;
  };

  // Each thread has a stack of its own, and the top bits of this hash tell stacks apart.
  static std::size_t own_part() {
    const auto stack = reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0)) >> 16U;
    return stack * 0x9e3779b97f4a7c15 >> (64 - part_bits);
  }

  std::array<Part, std::size_t{1} << part_bits> parts_;
};

}  // namespace totient::big::oracle
