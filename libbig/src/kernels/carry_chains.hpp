// Sums and differences on the processor's carry flag, which compilers do not keep from one limb to
// the next. Time and addresses depend on the sizes alone.
#pragma once

#include "totient/big/limb.hpp"

namespace totient::big {

enum class Direction { add, subtract };

/// Adds or subtracts over all of `x` or a few limbs less, and returns how many: on some processors,
/// none. With `Repeats`, the first four limbs of `from` serve over and over. `carry` is 0 or 1, in
/// and out.
template <Direction Sign, bool Repeats>
std::size_t chain_of_carries([[maybe_unused]] Limbs x, [[maybe_unused]] const Limb* from,
                             [[maybe_unused]] Limb& carry) {
#ifdef __x86_64__
  std::size_t blocks = x.size() / 4;
  if (blocks == 0) return 0;
  Limb* to = x.data();
  Limb limb = 0;
  asm volatile(
      "shr %[carry]\n"
      "1:\n"
      ".irp offset, 0, 8, 16, 24\n"
      "  mov \\offset(%[to]), %[limb]\n"
      "  .if %c[adds]\n"
      "    adc \\offset(%[from]), %[limb]\n"
      "  .else\n"
      "    sbb \\offset(%[from]), %[limb]\n"
      "  .endif\n"
      "  mov %[limb], \\offset(%[to])\n"
      ".endr\n"
      "lea 32(%[to]), %[to]\n"
      "lea %c[step](%[from]), %[from]\n"
      "dec %[blocks]\n"
      "jnz 1b\n"
      "adc $0, %[carry]"
      : [to] "+r"(to), [from] "+r"(from), [blocks] "+r"(blocks), [limb] "+r"(limb),
        [carry] "+r"(carry)
      : [adds] "n"(Sign == Direction::add ? 1 : 0), [step] "n"(Repeats ? 0 : 32)
      : "cc", "memory");
  return x.size() - x.size() % 4;
#else
  return 0;
#endif
}

}  // namespace totient::big
