#include "limbs/limbs.hpp"

#include <algorithm>
#include <array>

#include "limbs/carry_chains.hpp"

namespace totient::big {
namespace {

// x = step(x, a) limb by limb, with `a` continued by zeros. Returns the last carry.
template <class Step>
Limb combine(Limbs x, ConstLimbs a, Step step) {
  Limb carry = 0;
  const std::size_t size = a.size();
#pragma GCC unroll 4
  for (std::size_t i = 0; i < size; ++i) x[i] = step(x[i], a[i], carry);
  for (Limb& limb : x.subspan(size)) limb = step(limb, 0, carry);
  return carry;
}

// The same for a plain sum or difference, most of which the processor's carry flag can take.
template <Direction Sign>
Limb combine_in_chain(Limbs out, const Limb* a, ConstLimbs b) {
  static constexpr std::array<Limb, 4> zeros{};
  constexpr auto step = Sign == Direction::add ? add_with_carry : subtract_with_borrow;
  Limb carry = 0;
  std::size_t i = chain_of_carries<Sign, false>(out.first(b.size()), a, b.data(), carry);
  for (; i < b.size(); ++i) out[i] = step(a[i], b[i], carry);
  i += chain_of_carries<Sign, true>(out.subspan(i), a + i, zeros.data(), carry);
  for (; i < out.size(); ++i) out[i] = step(a[i], 0, carry);
  return carry;
}

// A binary search by masks: the count-zeros instructions are not constant-time everywhere.
Limb limb_bit_length(Limb x) {
  Limb length = 0;
  for (Limb step = limb_bits / 2; step > 0; step /= 2) {
    const Mask reaches = ~Mask::is_zero(x >> step);
    length += reaches.keep(step);
    x = reaches.select(x >> step, x);
  }
  return length + x;
}

// A barrel shifter: one public shift for each bit of the secret amount, kept or discarded.
void shift_secretly(void (&shift)(Limbs, ConstLimbs, std::size_t), Limbs x, Limb bits,
                    std::size_t bound) {
  SecretLimbs shifted(x.size());
  for (std::size_t step = 1; step <= bound; step *= 2) {
    shift(shifted, x, step);
    assign_if(~Mask::is_zero(bits & step), x, shifted);
  }
}

}  // namespace

void assign(Limbs out, ConstLimbs a) {
  const std::size_t shared = std::min(out.size(), a.size());
  for (std::size_t i = 0; i < shared; ++i) out[i] = a[i];
  std::ranges::fill(out.subspan(shared), 0);
}

void assign_if(Mask condition, Limbs out, ConstLimbs a) {
  for (std::size_t i = 0; i < out.size(); ++i) out[i] = condition.select(a[i], out[i]);
}

void swap_if(Mask condition, Limbs a, Limbs b) {
  for (std::size_t i = 0; i < a.size(); ++i) {
    const Limb difference = condition.keep(a[i] ^ b[i]);
    a[i] ^= difference;
    b[i] ^= difference;
  }
}

Limb add_into(Limbs out, ConstLimbs a, ConstLimbs b) {
  return combine_in_chain<Direction::add>(out, a.data(), b);
}

Limb subtract_into(Limbs out, ConstLimbs a, ConstLimbs b) {
  return combine_in_chain<Direction::subtract>(out, a.data(), b);
}

Limb add_if(Mask condition, Limbs x, ConstLimbs a) {
  return combine(x, a, [condition](Limb limb, Limb addend, Limb& carry) {
    return add_with_carry(limb, condition.keep(addend), carry);
  });
}

Limb subtract_if(Mask condition, Limbs x, ConstLimbs a) {
  return combine(x, a, [condition](Limb limb, Limb subtrahend, Limb& borrow) {
    return subtract_with_borrow(limb, condition.keep(subtrahend), borrow);
  });
}

Limb add_limb(Limbs x, Limb a) { return add(x, {&a, 1}); }

Limb add_limb_vartime(Limbs x, Limb a) {
  for (std::size_t i = 0; i < x.size() && a != 0; ++i) x[i] = add_with_carry(x[i], 0, a);
  return a;
}

Limb decrement_vartime(Limbs x) {
  for (Limb& limb : x) {
    if (limb-- != 0) return 0;
  }
  return 1;
}

void negate(Limbs x) { negate_if(~Mask(), x); }

void negate_if(Mask condition, Limbs x) {
  for (Limb& limb : x) limb ^= condition.keep(~Limb{0});
  if (!x.empty()) add_limb(x, condition.keep(1));
}

Mask distance(Limbs out, ConstLimbs a, ConstLimbs b) {
  const Mask negative = Mask::from_bit(subtract_into(out, a, b));
  negate_if(negative, out);
  return negative;
}

Limb subtract_row(Limbs x, ConstLimbs a, Limb b) {
  // x - y = ~(~x + y), and the carry of that sum is the borrow.
  Limb borrow = 0;
  const std::size_t size = a.size();
#pragma GCC unroll 4
  for (std::size_t i = 0; i < size; ++i) {
    const WideLimb sum = WideLimb{a[i]} * b + ~x[i] + borrow;
    x[i] = ~low_limb(sum);
    borrow = high_limb(sum);
  }
  return borrow;
}

void negated_inverse(Limbs out, ConstLimbs n) {
  // Hensel lifting: each limb of the result clears the next limb of 1 + out*n.
  SecretLimbs padded(out.size());
  SecretLimbs sum(out.size());
  assign(padded, n);
  sum[0] = 1;
  const Limb factor = 0 - limb_inverse(n[0]);
  for (std::size_t i = 0; i < out.size(); ++i) {
    out[i] = sum[i] * factor;
    add_row(Limbs(sum).subspan(i), ConstLimbs(padded).first(out.size() - i), out[i]);
  }
}

Mask reduce_once(Limbs x, ConstLimbs n) {
  const Mask was_less = Mask::from_bit(subtract(x, n));
  add_if(was_less, x, n);
  return ~was_less;
}

Mask is_zero(ConstLimbs a) { return equal(a, ConstLimbs{}); }

Mask equal(ConstLimbs a, ConstLimbs b) {
  Limb difference = 0;
  for (std::size_t i = 0; i < std::max(a.size(), b.size()); ++i) {
    difference |= limb_at(a, i) ^ limb_at(b, i);
  }
  return Mask::is_zero(difference);
}

Mask less(ConstLimbs a, ConstLimbs b) {
  Limb borrow = 0;
  for (std::size_t i = 0; i < std::max(a.size(), b.size()); ++i) {
    subtract_with_borrow(limb_at(a, i), limb_at(b, i), borrow);
  }
  return Mask::from_bit(borrow);
}

void shift_left(Limbs out, ConstLimbs a, std::size_t bits) {
  const Limbs kept = part_of(out, bits / limb_bits, out.size());
  const auto joined = [shift = bits % limb_bits](Limb high, Limb low) {
    return high << shift | low >> 1U >> (limb_bits - 1 - shift);
  };
  const std::size_t inner = std::min(kept.size(), a.size());
  std::size_t i = kept.size();
  for (; i > std::max<std::size_t>(inner, 1); --i) kept[i - 1] = joined(0, limb_at(a, i - 2));
  for (; i > 1; --i) kept[i - 1] = joined(a[i - 1], a[i - 2]);
  if (i == 1) kept[0] = joined(limb_at(a, 0), 0);
  std::ranges::fill(out.first(out.size() - kept.size()), 0);
}

void shift_right(Limbs out, ConstLimbs a, std::size_t bits) {
  const ConstLimbs kept = part_of(a, bits / limb_bits, a.size());
  const std::size_t shift = bits % limb_bits;
  const std::size_t inner = std::min(out.size(), saturating_minus(kept.size(), 1));
  for (std::size_t i = 0; i < inner; ++i) out[i] = bits_of(kept[i + 1], kept[i], shift);
  for (std::size_t i = inner; i < out.size(); ++i) out[i] = limb_at(kept, i) >> shift;
}

void shift_left_secretly(Limbs x, Limb bits, std::size_t bound) {
  shift_secretly(shift_left, x, bits, bound);
}

void shift_right_secretly(Limbs x, Limb bits, std::size_t bound) {
  shift_secretly(shift_right, x, bits, bound);
}

Limb bit_length(ConstLimbs a) {
  Limb position = 0;
  Limb top = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    const Mask occupied = ~Mask::is_zero(a[i]);
    position = occupied.select(i * limb_bits, position);
    top = occupied.select(a[i], top);
  }
  return position + limb_bit_length(top);
}

Limb trailing_zeros(ConstLimbs a) {
  Limb position = a.size() * limb_bits;
  Limb bottom = 1;
  for (std::size_t i = a.size(); i-- > 0;) {
    const Mask occupied = ~Mask::is_zero(a[i]);
    position = occupied.select(i * limb_bits, position);
    bottom = occupied.select(a[i], bottom);
  }
  return position + limb_bit_length(~bottom & (bottom - 1));
}

void read_big_endian(Limbs out, ByteView bytes) {
  for (Limb& limb : out) {
    const std::size_t count = std::min(bytes.size(), sizeof(Limb));
    Limb value = 0;
    for (const std::uint8_t byte : bytes.last(count)) value = value << 8U | byte;
    limb = value;
    bytes = bytes.first(bytes.size() - count);
  }
}

void write_big_endian(ByteSpan out, ConstLimbs a) {
  const auto write = [](auto bytes, Limb limb) {
    for (std::size_t i = 0; i < bytes.size(); ++i)
      bytes[bytes.size() - 1 - i] = static_cast<std::uint8_t>(limb >> 8 * i);
  };
  std::size_t i = 0;
  for (; out.size() >= sizeof(Limb); out = out.first(out.size() - sizeof(Limb)))
    write(out.last<sizeof(Limb)>(), limb_at(a, i++));
  write(out, limb_at(a, i));
}

}  // namespace totient::big
