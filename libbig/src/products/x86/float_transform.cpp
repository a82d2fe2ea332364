// Products by the vector transform: from limbs to pieces, and from its columns back to limbs.
#include "products/x86/float_transform.hpp"

#include <algorithm>
#include <array>
#include <cstring>

#include "base/vector_modes.hpp"
#include "products/methods.hpp"
#include "products/transform_length.hpp"
#include "products/x86/float_convolution.hpp"

namespace totient::big::float_transform {
namespace {

constexpr std::size_t piece_bits = 8 * piece_bytes;

// Four leaves of five, the least that `convolve` takes.
constexpr std::size_t shortest_length = 20;

std::size_t pieces_in(ConstLimbs a) { return divided_up(a.size_bytes(), piece_bytes); }

// `polynomial` is zero.
void load(Limbs polynomial, ConstLimbs a) {
  const auto* const bytes = reinterpret_cast<const unsigned char*>(a.data());
  const std::size_t last = pieces_in(a) - 1;
  std::array<unsigned char, piece_bytes> top{};
  std::copy(bytes + last * piece_bytes, bytes + a.size_bytes(), top.begin());
  load_pieces(polynomial.data(), bytes, last);
  load_pieces(&polynomial[last * lanes], top.data(), 1);
}

// Adds up columns, each a piece above the one before.
class ColumnSum {
 public:
  /// Adds the next column, whose digits are `lanes` words apart. Returns its piece of the sum in
  /// the low bits.
  WideLimb add(const Word* digits) {
    const WideLimb low = WideLimb{digits[lanes]} * primes[0] + digits[0] + carry_;
    const WideLimb high = WideLimb{digits[3 * lanes]} * primes[2] + digits[2 * lanes];
    const WideLimb first = WideLimb{low_limb(high)} * low_limb(weight) + low_limb(low);
    const WideLimb second = WideLimb{low_limb(high)} * high_limb(weight) +
                            WideLimb{high_limb(high)} * low_limb(weight) + high_limb(first) +
                            high_limb(low);
    const WideLimb third = WideLimb{high_limb(high)} * high_limb(weight);
    carry_ = (second >> (piece_bits - limb_bits)) + (third << (2 * limb_bits - piece_bits));
    return second << limb_bits | low_limb(first);
  }

  [[nodiscard]] WideLimb carry() const { return carry_; }

 private:
  static constexpr WideLimb weight = WideLimb{primes[0]} * primes[1];

  WideLimb carry_ = 0;
};

// The sum takes the place of the digits, which are longer and so are read before it reaches them.
std::span<const std::byte> sum_of_columns(Limbs digits, std::size_t columns) {
  std::byte* const sum = std::as_writable_bytes(digits).data();
  ColumnSum running;
  for (std::size_t start = 0; start < columns; start += lanes) {
    std::array<Word, lanes * lanes> group{};
    std::memcpy(group.data(), &digits[start * lanes], sizeof group);
    for (std::size_t i = 0; i < std::min(lanes, columns - start); ++i) {
      const WideLimb piece = running.add(&group[i]);
      std::memcpy(sum + (start + i) * piece_bytes, &piece, sizeof piece);
    }
  }
  const WideLimb carry = running.carry();
  std::memcpy(sum + columns * piece_bytes, &carry, sizeof carry);
  return {sum, columns * piece_bytes + sizeof carry};
}

}  // namespace

void transform_range(Limbs out, ConstLimbs a, ConstLimbs b, std::size_t from) {
  if (std::min(pieces_in(a), pieces_in(b)) > max_rows)
    return big::transform_range(tuned, out, a, b, from);

  // The columns that are left out are worth less than 2^-68 of limb `from`.
  const std::size_t all = pieces_in(a) + pieces_in(b) - 1;
  const std::size_t first = saturating_minus(from * limb_bits / piece_bits, 2);
  const std::size_t end = std::min(divided_up((from + out.size()) * limb_bits, piece_bits), all);
  const TransformLength length(
      std::max(TransformLength::least_for(first, end, all), shortest_length));

  // The last group of columns may reach past `x`.
  const std::size_t size = lanes * length.size();
  AlignedLimbs space((is_square(a, b) ? 1 : 2) * size + (lanes << length.depth));
  const Limbs x = Limbs(space).first(size);
  const Limbs y = is_square(a, b) ? x : Limbs(space).subspan(size, size);
  const Limbs columns = Limbs(space).subspan(lanes * first);
  {
    const VectorModes modes;
    load(x, a);
    if (!is_square(a, b)) load(y, b);
    convolve(x.data(), y.data(), length.leaf, length.depth, y.data() + size);
    to_digits(columns.data(), divided_up(end - first, lanes), length.depth);
  }

  const auto wanted = part_of(sum_of_columns(columns, end - first),
                              from * sizeof(Limb) - first * piece_bytes, out.size_bytes());
  std::ranges::fill(out.subspan(wanted.size() / sizeof(Limb)), 0);
  std::memcpy(out.data(), wanted.data(), wanted.size());
}

}  // namespace totient::big::float_transform
