// The three steps of product.hpp, for eight numbers at once, one in each lane. Nothing moves
// between lanes, and none is wasted. A *tile* is the product of five digits by five, whose sums all
// stay in registers; a *block* is five columns, and is finished by the tiles that start in it.
//
// On Intel's cores any vector instruction takes the place of a multiplication, so each addition and
// mask that is left out counts.
#pragma once

#include "kernels/vector/ifma/places.hpp"
#include "kernels/vector/select.hpp"

namespace totient::big::simd::ifma {

template <class Vector>
class LaneProduct {
 public:
  static constexpr Routines routines() {
    return {copy_digits, multiply, square, select<Vector, lanes>};
  }

 private:
  static constexpr Index lanes = Vector::lanes;
  static constexpr Index block_words = tile_digits * lanes;
  static constexpr Index tile_columns = 2 * tile_digits - 1;
  static constexpr Word mask = (Word{1} << multiplier_bits) - 1;

  // The sums of the block in hand, and of the four columns past it that its tiles reach.
  class Sums {
   public:
    // With only the digit products that `keep(i, j)` names.
    template <class Keep>
    TOTIENT_ALWAYS_INLINE void add_tile(const Word* a, const Word* b, Keep keep) {
      // NOLINTBEGIN(modernize-avoid-c-arrays): std is out of bounds here
      Vector row[tile_digits];
      each_constant<0, tile_digits>(
          [&](auto i) TOTIENT_ALWAYS_INLINE { row[i] = Vector::load(a + i * lanes); });
      each_constant<0, tile_digits>([&](auto j) TOTIENT_ALWAYS_INLINE {
        const Vector digit = Vector::load(b + j * lanes);
        each_constant<0, tile_digits>([&](auto i) TOTIENT_ALWAYS_INLINE {
          if (keep(i, j)) Vector::multiply_add(low_[i + j], high_[i + j], row[i], digit);
        });
      });
      // NOLINTEND(modernize-avoid-c-arrays)
    }

    // For block `block` of a*b, the tiles that take blocks `from` to `to - 1` of a.
    template <class Keep>
    TOTIENT_ALWAYS_INLINE void add_tiles(const Word* a, const Word* b, Index block, Index from,
                                         Index to, Keep keep) {
#pragma GCC unroll 1
      for (Index i = from; i < to; ++i)
        add_tile(a + i * block_words, b + (block - i) * block_words, keep);
    }

    // Adds these columns to the next block, at no cost: no tile has reached its high halves yet.
    TOTIENT_ALWAYS_INLINE void start_next_block(const Word* next) {
      each_constant<0, tile_digits>([&](auto i) TOTIENT_ALWAYS_INLINE {
        high_[tile_digits - 1 + i] = Vector::load(next + i * lanes);
      });
    }

    // Gives `use` each column of the block with its sum, and moves on to the next block.
    template <class Use>
    TOTIENT_ALWAYS_INLINE void finish_block(Use use) {
      each_constant<0, tile_digits>([&](auto column) TOTIENT_ALWAYS_INLINE {
        if constexpr (column > 0) low_[column] = low_[column] + high_[column - 1];
        use(column, low_[column]);
      });
      low_[tile_digits] = low_[tile_digits] + high_[tile_digits - 1];
      each_constant<0, tile_columns>([&](auto column) TOTIENT_ALWAYS_INLINE {
        if constexpr (column + tile_digits < tile_columns) {
          low_[column] = low_[column + tile_digits];
          high_[column] = high_[column + tile_digits];
        } else {
          low_[column] = high_[column] = Vector();
        }
      });
    }

   private:
    // Apart, so that no sum waits for more than five multiplications of a tile.
    Vector low_[tile_columns]{};   // NOLINT(modernize-avoid-c-arrays)
    Vector high_[tile_columns]{};  // NOLINT(modernize-avoid-c-arrays)
  };

  // Turns the sums of columns into digits, from the lowest up.
  struct Carry {
    TOTIENT_ALWAYS_INLINE Vector through(Vector sum) {
      sum = sum + pending;
      pending = sum.template shifted_right<multiplier_bits>();
      return sum;
    }

    TOTIENT_ALWAYS_INLINE void put(Word* digit, Vector sum) {
      (through(sum) & Vector::filled(mask)).store(digit);
    }

    // The low half of t is for the multiplier, which ignores the bits that were carried.
    TOTIENT_ALWAYS_INLINE void put_unmasked(Word* digit, Vector sum) { through(sum).store(digit); }

    // The high half of t is only ever added to, so its columns need no carries between them.
    TOTIENT_ALWAYS_INLINE void put_column(Word* column, Vector sum) {
      (sum + pending).store(column);
      pending = Vector();
    }

    Vector pending;
  };

  // Gives `add_block` each block of t, with the way to put its sums there.
  template <class AddBlock>
  TOTIENT_ALWAYS_INLINE static void each_block_of_product(Word* t, Index blocks,
                                                          AddBlock add_block) {
    Carry carry;
    for (Index block = 0; block < blocks; ++block, t += block_words) {
      add_block(block, t, [&](Word* digit, Vector sum) TOTIENT_ALWAYS_INLINE {
        carry.put_unmasked(digit, sum);
      });
    }
    for (Index block = blocks; block < 2 * blocks; ++block, t += block_words) {
      add_block(block, t, [&](Word* column, Vector sum) TOTIENT_ALWAYS_INLINE {
        carry.put_column(column, sum);
      });
    }
  }

  // Which digit products of a tile are wanted.
  static constexpr auto all = [](Index /*i*/, Index /*j*/) { return true; };
  static constexpr auto above_diagonal = [](Index i, Index j) { return i < j; };
  template <Index From, Index To>
  static constexpr auto columns = [](Index i, Index j) { return From <= i + j && i + j < To; };

  TOTIENT_ALWAYS_INLINE static constexpr Index first_tile(Index block, Index blocks) {
    return block < blocks ? 0 : block - blocks + 1;
  }

  TOTIENT_ALWAYS_INLINE static void full_product(Word* t, const Word* a, const Word* b,
                                                 Index blocks) {
    Sums sums;
    each_block_of_product(t, blocks, [&](Index block, Word* at, auto put) TOTIENT_ALWAYS_INLINE {
      sums.add_tiles(a, b, block, first_tile(block, blocks), block < blocks ? block + 1 : blocks,
                     all);
      sums.finish_block([&](Index column, Vector sum)
                            TOTIENT_ALWAYS_INLINE { put(at + column * lanes, sum); });
    });
  }

  // Twice the products above the diagonal, and then those on it. The squares of one block of `a`
  // fill two blocks of t.
  TOTIENT_ALWAYS_INLINE static void full_square(Word* t, const Word* a, Index blocks) {
    Sums sums;
    each_block_of_product(t, blocks, [&](Index block, Word* at, auto put) TOTIENT_ALWAYS_INLINE {
      sums.add_tiles(a, a, block, first_tile(block, blocks), (block + 1) / 2, all);
      const Word* const middle = a + block / 2 * block_words;
      const auto finish = [&](Index first_half) TOTIENT_ALWAYS_INLINE {
        sums.finish_block([&](Index column, Vector sum) TOTIENT_ALWAYS_INLINE {
          const Index half = first_half + column;
          const Vector digit = Vector::load(middle + half / 2 * lanes);
          Vector low = sum + sum;
          Vector high = low;
          Vector::multiply_add(low, high, digit, digit);
          put(at + column * lanes, half % 2 == 0 ? low : high);
        });
      };
      if (block % 2 != 0) return finish(tile_digits);
      sums.add_tile(middle, middle, above_diagonal);
      finish(0);
    });
  }

  TOTIENT_ALWAYS_INLINE static void low_half(Word* q, const Word* t, const Word* negated_inverse,
                                             Index blocks) {
    Sums sums;
    Carry carry;
    const auto finish = [&](Index block, auto keep) TOTIENT_ALWAYS_INLINE {
      sums.add_tiles(t, negated_inverse, block, 0, block + 1, keep);
      sums.finish_block([&](Index column, Vector sum) TOTIENT_ALWAYS_INLINE {
        carry.put(q + block * block_words + column * lanes, sum);
      });
    };
    for (Index block = 0; block + 1 < blocks; ++block) finish(block, all);
    finish(blocks - 1, columns<0, tile_digits>);
  }

  // The top column of the low half is the guard, and needs the high halves from the one below. The
  // true low half is zero, so rounding the guard up gives the exact carry.
  TOTIENT_ALWAYS_INLINE static void high_half(Word* out, const Word* t, const Word* q,
                                              const Word* n, Index blocks) {
    Sums sums;
    Carry carry;
    sums.add_tiles(q, n, blocks - 2, 0, blocks - 1, columns<tile_columns - 1, tile_columns>);
    sums.finish_block([](Index /*column*/, Vector /*sum*/) {});
    t += blocks * block_words;
    sums.start_next_block(t);
    sums.add_tiles(q, n, blocks - 1, 0, blocks, columns<tile_digits - 2, tile_columns>);
    sums.finish_block([&](Index column, Vector sum) TOTIENT_ALWAYS_INLINE {
      if (column + 1 < tile_digits) return;
      const Vector top_digit = Vector::load(t - lanes) & Vector::filled(mask);
      const Vector guard = sum + top_digit + Vector::filled(mask);
      carry.pending = guard.template shifted_right<multiplier_bits>();
    });
    for (Index block = blocks; block < 2 * blocks; ++block, t += block_words, out += block_words) {
      if (block + 1 < 2 * blocks) sums.start_next_block(t + block_words);
      sums.add_tiles(q, n, block, first_tile(block, blocks), blocks, all);
      sums.finish_block([&](Index column, Vector sum)
                            TOTIENT_ALWAYS_INLINE { carry.put(out + column * lanes, sum); });
    }
  }

  static void reduce(Word* out, const Constants& n, Word* scratch) {
    const Places at(lanes, n.digits);
    const Index blocks = n.digits / tile_digits;
    low_half(scratch + at.quotient_at, scratch + at.product_at, n.negated_inverse, blocks);
    high_half(out, scratch + at.product_at, scratch + at.quotient_at, n.modulus, blocks);
  }

  static void multiply(Word* out, const Word* a, const Word* b, const Constants& n, Word* scratch) {
    full_product(scratch + Places(lanes, n.digits).product_at, a, b, n.digits / tile_digits);
    reduce(out, n, scratch);
  }

  static void square(Word* out, const Word* a, const Constants& n, Word* scratch) {
    full_square(scratch + Places(lanes, n.digits).product_at, a, n.digits / tile_digits);
    reduce(out, n, scratch);
  }

  // Every digit is already where each column wants it.
  static void copy_digits(Word* windows, const Word* element, Index digits) {
    for (Index word = 0; word < digits * lanes; word += lanes)
      Vector::load(element + word).store(windows + word);
  }
};

}  // namespace totient::big::simd::ifma
