#pragma once

#include "totient/cxx20.hpp"

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "totient/bytes.hpp"

#pragma GCC visibility push(default)

namespace totient::big {

/// A digit in base 2^64. A run of limbs has its least significant limb first.
using Limb = std::uint64_t;
using Limbs = std::span<Limb>;
using ConstLimbs = std::span<const Limb>;
using SecretLimbs = std::vector<Limb, WipingAllocator<Limb>>;

/// Wiped storage that starts on a cache line, as the vector kernels need.
using AlignedLimbs = std::vector<Limb, WipingAllocator<Limb, 64>>;

inline constexpr std::size_t limb_bits = 64;

constexpr std::size_t limbs_for(std::size_t bits) { return (bits + limb_bits - 1) / limb_bits; }
constexpr std::size_t bytes_for(std::size_t bits) { return (bits + 7) / 8; }

/// Marks the point where a value computed from secrets becomes public. It does nothing, but a
/// taint checker can replace it at link time. Each caller says why the value may be known.
void declassify(const void* data, std::size_t size) noexcept;

}  // namespace totient::big

#pragma GCC visibility pop
