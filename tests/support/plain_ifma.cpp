#include "support/plain_ifma.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>

#include "base/engine_parts.hpp"
#include "kernels/vector/ifma/method.hpp"
#include "kernels/vector/vector_reducer.hpp"
#include "limbs/limbs.hpp"

namespace totient::test {
namespace {

using big::simd::Word;
constexpr std::size_t lane_count = big::simd::ifma::batch_ways;

// The operations of Avx512 in x86/avx512.cpp, lane by lane. Keeping them out of line, copies
// too, keeps the unrolled products quick to compile.
struct PlainVector {
  static constexpr big::simd::Index lanes = lane_count;

  PlainVector() = default;
  [[gnu::noinline]] PlainVector(const PlainVector& other);
  [[gnu::noinline]] PlainVector& operator=(const PlainVector& other);

  std::array<Word, lane_count> lane{};

  template <class Function>
  [[gnu::noinline]] static PlainVector from(Function value_of_lane) {
    PlainVector result;
    for (std::size_t i = 0; i < lane_count; ++i) result.lane[i] = value_of_lane(i);
    return result;
  }

  static void require_aligned(const Word* words) {
    if (reinterpret_cast<std::uintptr_t>(words) % sizeof(PlainVector) != 0) {
      throw std::logic_error("the real instruction would fault on this address");
    }
  }

  static PlainVector filled(Word word) {
    return from([=](std::size_t) { return word; });
  }
  static PlainVector load_unaligned(const Word* words) {
    return from([=](std::size_t i) { return words[i]; });
  }
  [[gnu::noinline]] static PlainVector load(const Word* words) {
    require_aligned(words);
    return load_unaligned(words);
  }
  [[gnu::noinline]] void store(Word* words) const {
    require_aligned(words);
    std::ranges::copy(lane, words);
  }

  template <int Count>
  static PlainVector broadcast(const Word* words) {
    return from([=](std::size_t i) { return words[i % Count]; });
  }

  PlainVector operator+(const PlainVector& other) const {
    return from([&](std::size_t i) { return lane[i] + other.lane[i]; });
  }
  PlainVector operator&(const PlainVector& other) const {
    return from([&](std::size_t i) { return lane[i] & other.lane[i]; });
  }
  PlainVector operator|(const PlainVector& other) const {
    return from([&](std::size_t i) { return lane[i] | other.lane[i]; });
  }

  template <int Bits>
  [[nodiscard]] PlainVector shifted_right() const {
    return from([&](std::size_t i) { return lane[i] >> Bits; });
  }

  template <int Bits>
  [[nodiscard]] PlainVector shifted_left() const {
    return from([&](std::size_t i) { return lane[i] << Bits; });
  }

  template <class CountOfLane>
  [[nodiscard]] PlainVector shifted_right(CountOfLane count_of) const {
    return from([&](std::size_t i) {
      const Word count = count_of(static_cast<big::simd::Index>(i));
      return count < big::limb_bits ? lane[i] >> count : 0;
    });
  }

  template <int Count>
  static PlainVector slide(const PlainVector& high, const PlainVector& low) {
    return from([&](std::size_t i) {
      return (i + Count < lane_count ? low : high).lane[(i + Count) % lane_count];
    });
  }

  [[nodiscard]] PlainVector only(unsigned mask) const {
    return from([&](std::size_t i) { return (mask >> i & 1U) != 0 ? lane[i] : 0; });
  }

  static PlainVector equal(const PlainVector& a, const PlainVector& b) {
    return from(
        [&](std::size_t i) { return big::Mask::equal(a.lane[i], b.lane[i]).keep(~Word{0}); });
  }

  [[gnu::noinline]] static void multiply_add(PlainVector& low, PlainVector& high,
                                             const PlainVector& a, const PlainVector& b) {
    constexpr Word mask = (Word{1} << 52) - 1;
    for (std::size_t i = 0; i < lane_count; ++i) {
      const big::WideLimb product = big::WideLimb{a.lane[i] & mask} * (b.lane[i] & mask);
      low.lane[i] += big::low_limb(product) & mask;
      high.lane[i] += big::low_limb(product >> 52);
    }
  }
};

PlainVector::PlainVector(const PlainVector& other) = default;
PlainVector& PlainVector::operator=(const PlainVector& other) = default;

constinit const big::Kernel plain_ifma_kernel{
    .name = "ifma_plain",
    .needs_odd_modulus = true,
    .available = [] { return true; },
    .layouts = big::simd::ifma_layouts<big::simd::ifma::find_method<PlainVector>>};
constexpr big::Toolset plain_ifma_toolset{&plain_ifma_kernel};

}  // namespace

big::Engine plain_ifma_engine() { return big::EngineParts::engine_of(plain_ifma_toolset); }

}  // namespace totient::test
