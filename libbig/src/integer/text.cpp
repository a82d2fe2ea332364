// Integers as text. A base that is a power of two takes linear time. Any other splits the number
// in halves, so its time is a small multiple of one product's.
#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <limits>
#include <utility>

#include "base/word_width.hpp"
#include "integer/digits.hpp"
#include "integer/divisor.hpp"
#include "limbs/limb_divisor.hpp"
#include "products/scratch.hpp"
#include "secret/witnessed.hpp"
#include "totient/big/number_theory.hpp"

namespace totient::big {
namespace {

// Below these lengths in limbs, it is faster to go a limb at a time.
constexpr std::size_t split_to_read = 140;
constexpr std::size_t split_to_write = 36;

// A *group* is as many digits as fit in a limb.
struct Radix {
  Radix(int chosen, const Engine& to_use) : engine(&to_use), base(static_cast<Limb>(chosen)) {
    if (chosen < 2 || chosen > 36) throw std::invalid_argument("a base is between 2 and 36");
    for (; group_base <= std::numeric_limits<Limb>::max() / base; ++group_digits)
      group_base *= base;
  }

  [[nodiscard]] bool is_binary() const { return std::has_single_bit(base); }
  /// Rounded down.
  [[nodiscard]] std::size_t digit_bits() const { return word_width_vartime(base) - 1; }

  const Engine* engine;
  Limb base;
  Limb group_base = 1;
  std::size_t group_digits = 0;
};

// One depth of the splitting: the low part has `digits` digits, and the high part no more.
struct Split {
  std::size_t digits;
  Integer power;
};

std::vector<Split> splits_for(std::size_t digits, const Radix& radix, std::size_t threshold) {
  std::vector<Split> splits;
  while (digits > threshold * radix.group_digits) {
    digits -= digits / 2;
    splits.push_back({digits, 0});
  }
  // Each power is the square of the next, or that over the base.
  for (std::size_t i = splits.size(); i-- > 0;) {
    Split& split = splits[i];
    if (i + 1 == splits.size()) {
      split.power = pow(radix.base, split.digits, *radix.engine);
    } else {
      split.power = pow(splits[i + 1].power, 2, *radix.engine);
      if (split.digits % 2 == 1)
        split.power = divide(split.power, radix.base, *radix.engine).quotient;
    }
  }
  return splits;
}

Limb value_of(char digit) {
  static constexpr auto values = [] {
    std::array<std::uint8_t, 256> table{};
    for (std::size_t c = 0; c < table.size(); ++c)
      table[c] = static_cast<std::uint8_t>(digit_value(static_cast<int>(c)));
    return table;
  }();
  return values[static_cast<std::uint8_t>(digit)];
}

// Two digits at a time halve the chain of multiplications.
Limb read_group(std::string_view digits, Limb base) {
  Limb group = digits.size() % 2 == 1 ? value_of(digits[0]) : 0;
  for (std::size_t i = digits.size() % 2; i < digits.size(); i += 2) {
    group = group * (base * base) + (value_of(digits[i]) * base + value_of(digits[i + 1]));
  }
  return group;
}

Integer read_binary(std::string_view digits, std::size_t digit_bits) {
  std::vector<Limb> limbs(limbs_for(digits.size() * digit_bits) + 1);
  std::size_t position = digits.size() * digit_bits;
  for (const char digit : digits) {
    position -= digit_bits;
    const WideLimb placed = WideLimb{value_of(digit)} << position % limb_bits;
    limbs[position / limb_bits] |= low_limb(placed);
    limbs[position / limb_bits + 1] |= high_limb(placed);
  }
  return Integer::from_limbs(limbs);
}

Integer read_groups(std::string_view digits, const Radix& radix) {
  std::vector<Limb> space(2 * (digits.size() / radix.group_digits + 1));
  Limbs value = Limbs(space).first(space.size() / 2);
  Limbs next = Limbs(space).last(space.size() / 2);
  for (std::size_t limbs = 0; !digits.empty(); ++limbs, std::swap(value, next)) {
    const std::size_t size = (digits.size() - 1) % radix.group_digits + 1;
    const Limb group = read_group(digits.substr(0, size), radix.base);
    digits.remove_prefix(size);
    if (limbs != 0) {
      witnessed_product(next.first(limbs + 1), value.first(limbs), {&radix.group_base, 1},
                        *radix.engine);
    }
    add_limb_vartime(next.first(limbs + 1), group);
  }
  return Integer::from_limbs(value);
}

Integer read_halves(std::string_view digits, const Radix& radix, std::span<const Split> splits) {
  if (splits.empty()) return read_groups(digits, radix);
  const std::size_t high = saturating_minus(digits.size(), splits[0].digits);
  return multiply(read_halves(digits.substr(0, high), radix, splits.subspan(1)), splits[0].power,
                  *radix.engine) +
         read_halves(digits.substr(high), radix, splits.subspan(1));
}

// The digits are those from `start` on; what is before them counts only in an error's position.
Integer read_magnitude(std::string_view text, std::size_t start, int base, const Engine& engine) {
  const Radix radix(base, engine);
  if (start == text.size())
    throw InputError(Error::Code::invalid_value, "a number needs at least one digit");
  for (std::size_t i = start; i < text.size(); ++i) {
    if (value_of(text[i]) < radix.base) continue;
    throw InputError(
        Error::Code::invalid_value,
        "character " + std::to_string(i + 1) + " is not a digit in base " + std::to_string(base));
  }
  const std::string_view digits =
      text.substr(std::min(text.find_first_not_of('0', start), text.size()));
  if (radix.is_binary()) return read_binary(digits, radix.digit_bits());
  return read_halves(digits, radix, splits_for(digits.size(), radix, split_to_read));
}

std::size_t sign_length(std::string_view text) {
  return text.starts_with('-') || text.starts_with('+') ? 1 : 0;
}

Integer with_sign_of(std::string_view text, Integer magnitude) {
  return text.starts_with('-') ? -std::move(magnitude) : std::move(magnitude);
}

// Each of these is given zeros, and enough of them.
using Characters = std::span<char>;

void write_binary(Characters out, ConstLimbs limbs, const Radix& radix) {
  std::size_t position = out.size() * radix.digit_bits();
  for (char& digit : out) {
    position -= radix.digit_bits();
    digit = digit_names[bits_at(limbs, position) & (radix.base - 1)];
  }
}

// Writes at the end of `out`, and returns what is before the group.
Characters write_group(Characters out, Limb group, const Radix& radix) {
  static constexpr auto decimal_pairs = [] {
    std::array<std::array<char, 2>, 100> pairs{};
    for (std::size_t i = 0; i < pairs.size(); ++i)
      pairs[i] = {digit_names[i / 10], digit_names[i % 10]};
    return pairs;
  }();
  std::size_t at = out.size();
  if (radix.base == 10) {
    for (; group >= 1000 && at >= 4; group /= 10000, at -= 4) {
      const auto four = static_cast<unsigned>(group % 10000);
      std::memcpy(&out[at - 2], &decimal_pairs[four % 100], 2);
      std::memcpy(&out[at - 4], &decimal_pairs[four / 100], 2);
    }
    for (; group != 0 && at != 0; group /= 10) out[--at] = digit_names[group % 10];
  }
  for (; group != 0 && at != 0; group /= radix.base) out[--at] = digit_names[group % radix.base];
  return out.first(saturating_minus(out.size(), radix.group_digits));
}

void write_groups(Characters out, ConstLimbs limbs, const Radix& radix) {
  const PublicLimbDivisor divisor(radix.group_base);
  Scratch scratch(3 * limbs.size());
  const Limbs between = scratch.take(limbs.size());
  Limbs next = scratch.take(limbs.size());
  Limbs spare = scratch.take(limbs.size());
  for (; !limbs.empty(); std::swap(next, spare)) {
    const std::array quotients{between.first(limbs.size()), next.first(limbs.size())};
    std::array groups = divisor.divide_vartime(quotients, limbs);
    for (std::size_t i = 0; i < groups.size(); ++i) {
      witness_division(quotients[i], {&groups[i], 1}, limbs, {&radix.group_base, 1}, *radix.engine);
      out = write_group(out, groups[i], radix);
      limbs = quotients[i];
    }
    limbs = trim_vartime(limbs);
  }
}

class HalvesWriter {
 public:
  HalvesWriter(std::size_t digits, const Radix& radix) : radix_(radix) {
    for (const Split& split : splits_for(digits, radix, split_to_write)) {
      splits_.emplace_back(split.digits,
                           Divisor(split.power, split.power.limbs().size() + 1, *radix.engine));
    }
  }

  void write(Characters out, const Integer& value, std::size_t depth = 0) const {
    if (depth == splits_.size()) return write_groups(out, value.limbs(), radix_);
    const auto& [low_digits, divisor] = splits_[depth];
    const std::size_t high_digits = saturating_minus(out.size(), low_digits);
    const auto [high, low] = divisor.divide(value);
    write(out.first(high_digits), high, depth + 1);
    write(out.subspan(high_digits), low, depth + 1);
  }

 private:
  Radix radix_;
  std::vector<std::pair<std::size_t, Divisor>> splits_;
};

}  // namespace

Integer::Integer(std::string_view text) {
  const std::size_t start = sign_length(text);
  const bool is_hex = text.substr(start, 2) == "0x" || text.substr(start, 2) == "0X";
  *this = with_sign_of(text, read_magnitude(text, start + (is_hex ? 2 : 0), is_hex ? 16 : 10, {}));
}

Integer Integer::from_string(std::string_view text, int base, const Engine& engine) {
  return with_sign_of(text, read_magnitude(text, sign_length(text), base, engine));
}

std::string Integer::to_string(int base, const Engine& engine) const {
  const Radix radix(base, engine);
  if (is_zero()) return "0";
  const double digits = static_cast<double>(bit_length()) / std::log2(base);
  std::string text(static_cast<std::size_t>(digits) + 3, '0');  // two for rounding, and the sign
  if (radix.is_binary()) {
    write_binary(text, limbs(), radix);
  } else {
    HalvesWriter(text.size(), radix).write(text, *this);
  }
  std::size_t start = text.find_first_not_of('0');
  if (negative_) text[--start] = '-';
  text.erase(0, start);
  return text;
}

}  // namespace totient::big
