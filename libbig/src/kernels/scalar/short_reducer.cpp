#include "kernels/scalar/short_reducer.hpp"

#include <array>

#include "limbs/column_sum.hpp"
#include "limbs/four_limbs.hpp"

namespace totient::big {
namespace {

// Secret limbs that need no allocation, and no call to wipe them.
template <std::size_t Size>
struct WipedLimbs : std::array<Limb, Size> {
  WipedLimbs() : std::array<Limb, Size>{} {}
  WipedLimbs(const WipedLimbs&) = delete;
  WipedLimbs& operator=(const WipedLimbs&) = delete;
  ~WipedLimbs() {
    this->fill(0);
    asm volatile("" : : "r"(this->data()) : "memory");
  }
};

template <std::size_t Size>
class FixedReducer final : public ShortReducer {
 public:
  FixedReducer(const Secret& n, const Engine& engine)
      : ShortReducer(n, engine, Witness::Identity::montgomery, Size * limb_bits, 0) {
    inverse_[0] = 0 - limb_inverse(n.limbs()[0]);
  }

  void multiply(Limbs out, ConstLimbs a, ConstLimbs b, ReducerScratch& /*scratch*/) const override {
    reduce("modular product", out, a, b, [&](ColumnSum& sum, std::size_t column) {
      sum.add_products<Size, Size>(a.data(), b.data(), column);
    });
  }

  void square(Limbs out, ConstLimbs a, ReducerScratch& /*scratch*/) const override {
    reduce("modular square", out, a, a, [&](ColumnSum& sum, std::size_t column) {
      sum.add_square_products<Size>(a.data(), column);
    });
  }

  void add(Limbs out, ConstLimbs a, ConstLimbs b) const override {
    FourLimbs sum = widened(a.first(Size));
    const Limb carry = add_four(sum, widened(b.first(Size)));
    assign_reduced(out, sum, carry);
  }

  void subtract(Limbs out, ConstLimbs a, ConstLimbs b) const override {
    FourLimbs difference = widened(a.first(Size));
    const Limb borrow = subtract_four(difference, widened(b.first(Size)));
    assign_restored(out, difference, Mask::from_bit(borrow));
  }

  void select(Limbs out, ConstLimbs table, ConstLimbs indices) const override {
    std::array<Limb, Size> chosen{};
    for (std::size_t entry = 0; entry < table.size() / Size; ++entry) {
      const Mask is_wanted = Mask::equal(entry, indices[0]);
      for (std::size_t i = 0; i < Size; ++i) chosen[i] |= is_wanted.keep(table[entry * Size + i]);
    }
    for (std::size_t i = 0; i < Size; ++i) out[i] = chosen[i];
  }

 private:
  [[gnu::always_inline]] static FourLimbs widened(ConstLimbs x) {
    return {limb_at(x, 0), limb_at(x, 1), limb_at(x, 2), limb_at(x, 3)};
  }

  // out = x, plus n if x is negative.
  [[gnu::always_inline]] void assign_restored(Limbs out, FourLimbs x, Mask is_negative) const {
    FourLimbs n = widened(modulus().first(Size));
    for (Limb& limb : n) limb = is_negative.keep(limb);
    add_four(x, n);
    for (std::size_t i = 0; i < Size; ++i) out[i] = x[i];
  }

  // Of a number below 2n, whose fifth limb is `carry`.
  [[gnu::always_inline]] void assign_reduced(Limbs out, FourLimbs x, Limb carry) const {
    const Limb borrow = subtract_four(x, widened(modulus().first(Size)));
    assign_restored(out, x, Mask::from_bit(borrow & ~carry));
  }

  // A column at a time, of a*b + q*n. Each of the low columns chooses the limb of q that clears it.
  template <class AddColumn>
  [[gnu::always_inline]] void reduce(std::string_view operation, Limbs out, ConstLimbs a,
                                     ConstLimbs b, AddColumn add_column) const {
    const Limb* const n = modulus().data();
    WipedLimbs<Size> quotient;
    WipedLimbs<Size + 1> result;
    ColumnSum sum;
#pragma GCC unroll 8
    for (std::size_t column = 0; column < 2 * Size; ++column) {
      add_column(sum, column);
#pragma GCC unroll 4
      for (std::size_t i = 0; i < Size; ++i) {
        if (i < column && column - i < Size) sum.add_product(quotient[i], n[column - i]);
      }
      if (column < Size) {
        quotient[column] = sum.low() * inverse_[0];
        sum.add_product(quotient[column], n[0]);
        sum.finish();
      } else {
        result[column - Size] = sum.finish();
      }
    }
    result[Size] = sum.low();
    witness(operation, a, b, {quotient, result});
    assign_reduced(out, widened(result), limb_at(result, 4));
  }

  WipedLimbs<1> inverse_;
};

}  // namespace

std::unique_ptr<Reducer> ShortReducer::build(const Secret& n, const Engine& engine) {
  switch (n.limbs().size()) {
    case 1:
      return std::make_unique<FixedReducer<1>>(n, engine);
    case 2:
      return std::make_unique<FixedReducer<2>>(n, engine);
    case 3:
      return std::make_unique<FixedReducer<3>>(n, engine);
    default:
      return std::make_unique<FixedReducer<most_limbs>>(n, engine);
  }
}

}  // namespace totient::big
