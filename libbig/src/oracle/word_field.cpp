#include "oracle/word_field.hpp"

#include <algorithm>
#include <array>

namespace totient::big::oracle {

// An odd number is its own inverse to 3 bits, and each of Newton's steps doubles those.
WordField::WordField(Limb p) : p_(p), inverse_(p) {
  for (int step = 0; step < 5; ++step) inverse_ *= 2 - p * inverse_;
}

Limb WordField::shifted(Limb x, std::size_t count) const {
  for (; count > 0; --count) x = sum(x, x);
  return x;
}

// As (p - 1)/2 is odd, Miller and Rabin's test asks only that a base to that power is 1 or -1. No
// composite below 3.8 * 10^18 passes for all of these bases. A prime takes every one, so the time
// says nothing about a prime.
bool WordField::is_prime_vartime() const {
  constexpr std::array<Limb, 9> bases{2, 3, 5, 7, 11, 13, 17, 19, 23};
  const Limb one = shifted(Limb{1} << (bits - 1), limb_bits - (bits - 1));
  return std::ranges::all_of(bases, [&](Limb small) {
    Limb base = 0;
    for (Limb i = 0; i < small; ++i) base = sum(base, one);
    Limb power = one;
    for (std::size_t bit = bits - 1; bit > 0; --bit) {
      const Limb factor = base ^ Condition::is_zero(p_ >> bit & 1U).keep(base ^ one);
      power = product(product(power, power), factor);
    }
    return (Condition::is_zero(power ^ one) | Condition::is_zero(sum(power, one))).reveal();
  });
}

WordField WordField::with_random_prime(Random& random) {
  SecretLimbs draws(32);  // about one in 21 is prime
  for (;;) {
    random.fill({reinterpret_cast<std::uint8_t*>(draws.data()), draws.size() * sizeof(Limb)});
    for (const Limb draw : draws) {
      const WordField field(draw >> (limb_bits - bits) | Limb{1} << (bits - 1) | 3U);
      if (field.is_prime_vartime()) return field;
    }
  }
}

}  // namespace totient::big::oracle
