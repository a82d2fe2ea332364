// The low and high halves of a product, for any size, kind of digit and vector.
//
// Column c of a*b is the sum over the *rows* i of a[c - i] * b[i]. A row costs one broadcast from
// b, and for each vector of columns one window of a. A *block* is as many vectors of columns as can
// be summed in registers. Most of its rows serve all of them, and run in a loop. The others form a
// *stair*, whose shape does not depend on the size, and so can be unrolled:
//
//     low half         vector 0 1 2          high half        vector 0 1 2
//         loop                x x x              stair               x
//                             x x x                                  x x
//         stair               x x x                                  x x x
//                               x x              loop                x x x
//                                 x                                  x x x
//
// The block at the tip of each half may lack some vectors. It has no loop, and skips their steps.
//
// A square takes each pair of digits once, from the windows of 2a. In the low half b gives the
// lower digit of a pair, and in the high half the higher. So its stairs are the diagonal.
#pragma once

#include "kernels/vector/windows.hpp"

namespace totient::big::simd::balanced {

// NOLINTBEGIN(modernize-avoid-c-arrays): std is out of bounds here

/// `a` is always the address of the window at offset 0.
template <class Digits, int Ways, bool IsSquare>
class Halves {
  using Vector = typename Digits::Vector;
  using Sum = typename Digits::Sum;
  using Table = Windows<Vector, Ways>;
  static constexpr Index lanes = Table::lanes;
  static constexpr Index per_vector = Table::per_vector;

 public:
  /// Six sums hide the latency best. Where a vector holds four digits, their stairs would be too
  /// much code for the processor's cache of decoded instructions.
  static constexpr Index block = per_vector < 4 ? 6 : 5;

  /// The vectors in one step of a stair. The diagonal takes two columns to move down one row.
  static constexpr Index step = IsSquare && per_vector == 1 ? 2 : 1;
  static_assert(block % step == 0);

  /// Gives `finish` the number and sum of each vector below `end`, which is a whole number of
  /// steps.
  template <class Finish>
  TOTIENT_ALWAYS_INLINE static void low(const Word* a, const Word* b, Index end, const Sum& zero,
                                        Finish finish) {
#pragma GCC unroll 1
    for (Index first = (end - 1) % block + 1 - block; first < end; first += block) {
      const Index column = first * per_vector;
      const Index stair = IsSquare ? column >> 1 : column;
      Sum sums[static_cast<std::size_t>(block)];
      each_constant<0, block>([&](auto v) TOTIENT_ALWAYS_INLINE { sums[v] = zero; });
      add_rows(sums, a, b, column, 0, stair);
      const Corner corner(a, b, column, stair);
      each_constant<0, block / step>([&](auto s) TOTIENT_ALWAYS_INLINE {
        if (first + s * step >= 0) add_step<false, s, s * step, block>(sums, corner);
      });
      each_constant<0, block>([&](auto v) TOTIENT_ALWAYS_INLINE {
        if (first + v >= 0) finish(first + v, sums[v]);
      });
    }
  }

  /// The same from vector `first` to the top, for numbers of `digits` digits. Each sum begins as
  /// `start` says, which is also asked about up to a block past the top. If `first` is below the
  /// middle, b needs as many vectors of zeros below it, and `a` is a window table.
  template <class Start, class Finish>
  TOTIENT_ALWAYS_INLINE static void high(const Word* a, const Word* b, Index digits, Index first,
                                         Start start, Finish finish) {
#pragma GCC unroll 1
    for (Index left = 2 * digits / per_vector - first; left > 0; left -= block, first += block) {
      const Index column = first * per_vector;
      const Index stair = IsSquare ? column >> 1 : column - digits;
      Sum sums[static_cast<std::size_t>(block)];
      each_constant<0, block>([&](auto v) TOTIENT_ALWAYS_INLINE { sums[v] = start(first + v); });
      const Corner corner(a, b, column, stair);
      each_constant<0, block / step>([&](auto s) TOTIENT_ALWAYS_INLINE {
        if (s * step < left) add_step<true, s, 0, (s + 1) * step>(sums, corner);
      });
      add_rows(sums, a, b, column, stair + block / step * step_rows, digits);
      each_constant<0, block>([&](auto v) TOTIENT_ALWAYS_INLINE {
        if (v < left) finish(first + v, sums[v]);
      });
    }
  }

 private:
  static constexpr Index step_rows = step * per_vector / (IsSquare ? 2 : 1);

  // The window and the digit that meet in a block's first column and its stair's first row. For a
  // block at the tip, they may lie outside the numbers, so these are not pointers.
  class Corner {
   public:
    // The barrier keeps the compiler from tracking every address of the stair in a register.
    TOTIENT_ALWAYS_INLINE Corner(const Word* a, const Word* b, Index column, Index row)
        : window_(moved(address_of(a), (column - row) * lanes)),
          digit_(moved(address_of(b), row * Ways)) {
      asm("" : "+r"(window_), "+r"(digit_));
    }

    [[nodiscard]] TOTIENT_ALWAYS_INLINE const Word* window(Index column, Index row) const {
      return words_at(moved(window_, (column - row) * lanes));
    }
    [[nodiscard]] TOTIENT_ALWAYS_INLINE Vector digit(Index row) const {
      return Table::digit(words_at(moved(digit_, row * Ways)), 0);
    }

   private:
    using Address = std::uintptr_t;

    TOTIENT_ALWAYS_INLINE static Address address_of(const Word* words) {
      return reinterpret_cast<Address>(words);
    }
    TOTIENT_ALWAYS_INLINE static const Word* words_at(Address address) {
      return reinterpret_cast<const Word*>(address);  // NOLINT(performance-no-int-to-ptr)
    }
    TOTIENT_ALWAYS_INLINE static Address moved(Address address, Index words) {
      return address + static_cast<Address>(words) * sizeof(Word);
    }

    Address window_;
    Address digit_;
  };

  TOTIENT_ALWAYS_INLINE static void add_rows(Sum* sums, const Word* a, const Word* b, Index column,
                                             Index from, Index to) {
#pragma GCC unroll 1
    for (Index row = from; row < to; ++row) {
      const Vector digit = Table::digit(b, row);
      each_constant<0, block>([&](auto v) TOTIENT_ALWAYS_INLINE {
        sums[v].add_product(a + (column - row + v * per_vector) * lanes, digit);
      });
    }
  }

  // The rows of step `Step`, for vectors `From` to `To - 1`.
  template <bool IsHigh, Index Step, Index From, Index To>
  TOTIENT_ALWAYS_INLINE static void add_step(Sum* sums, const Corner& corner) {
    each_constant<Step * step_rows, (Step + 1) * step_rows>([&](auto row) TOTIENT_ALWAYS_INLINE {
      const Vector digit = corner.digit(row);
      each_constant<From, To>([&](auto v) TOTIENT_ALWAYS_INLINE {
        constexpr Index column = v * per_vector;
        constexpr Index row_index = decltype(row)();
        if constexpr (IsSquare) {
          add_pairs<IsHigh, column - 2 * row_index>(sums[v], corner.window(column, row), digit);
        } else if constexpr (!IsHigh || column < row_index) {
          sums[v].add_product(corner.window(column, row), digit);
        }
      });
    });
  }

  // Each lane's share of a doubled digit, in halves: both on this half's side of the diagonal, one
  // on it, and none beyond. `gap` is how far the window's first digit is above b's.
  struct Shares {
    constexpr Shares(bool is_high, Index gap) {
      for (Index lane = 0; lane < lanes; ++lane) {
        const Index inside = (gap + lane / Ways) * (is_high ? -1 : 1);
        const Index halves = Index{inside >= 0} + Index{inside > 0};
        weights[lane] = Digits::weight(halves);
        total += halves;
      }
    }

    alignas(lanes * sizeof(Word)) Word weights[static_cast<std::size_t>(lanes)]{};
    Index total = 0;
  };

  template <bool IsHigh, Index Gap>
  TOTIENT_ALWAYS_INLINE static void add_pairs(Sum& sum, const Word* window, Vector digit) {
    static constexpr Shares shares(IsHigh, Gap);
    if constexpr (shares.total == 2 * lanes) {
      sum.add_product(window, digit);
    } else if constexpr (shares.total != 0 && per_vector == 1) {
      sum.add_product(digit, digit);
    } else if constexpr (shares.total != 0) {
      sum.add_product(Digits::weighted(Vector::load(window), Vector::load(shares.weights)), digit);
    }
  }
};

// NOLINTEND(modernize-avoid-c-arrays)

}  // namespace totient::big::simd::balanced
