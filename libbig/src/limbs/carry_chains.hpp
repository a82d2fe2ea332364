// Sums and differences on the processor's carry flag, which compilers do not keep from one limb to
// the next. Time and addresses depend on the sizes alone.
#pragma once

#include "totient/big/limb.hpp"

namespace totient::big {

enum class Direction { add, subtract };

/// out = a + b or a - b, over all of `out` or a few limbs less. Returns how many: on some
/// processors, none. With `Repeats`, the first four limbs of `b` serve over and over. `carry` is 0
/// or 1, in and out.
template <Direction Sign, bool Repeats>
std::size_t chain_of_carries([[maybe_unused]] Limbs out, [[maybe_unused]] const Limb* a,
                             [[maybe_unused]] const Limb* b, [[maybe_unused]] Limb& carry) {
#ifdef __x86_64__
  // NOLINTBEGIN(misc-const-correctness): the assembly writes them
  std::size_t blocks = out.size() / 4;
  if (blocks == 0) return 0;
  Limb* to = out.data();
  Limb limb = 0;
  // NOLINTEND(misc-const-correctness)
  asm volatile(
      "shr %[carry]\n"
      "1:\n"
      ".irp offset, 0, 8, 16, 24\n"
      "  mov \\offset(%[a]), %[limb]\n"
      "  .if %c[adds]\n"
      "    adc \\offset(%[b]), %[limb]\n"
      "  .else\n"
      "    sbb \\offset(%[b]), %[limb]\n"
      "  .endif\n"
      "  mov %[limb], \\offset(%[to])\n"
      ".endr\n"
      "lea 32(%[to]), %[to]\n"
      "lea 32(%[a]), %[a]\n"
      "lea %c[step](%[b]), %[b]\n"
      "dec %[blocks]\n"
      "jnz 1b\n"
      "adc $0, %[carry]"
      : [to] "+&r"(to), [a] "+&r"(a), [b] "+&r"(b), [blocks] "+&r"(blocks), [limb] "+&r"(limb),
        [carry] "+&r"(carry)
      : [adds] "n"(Sign == Direction::add ? 1 : 0), [step] "n"(Repeats ? 0 : 32)
      : "cc", "memory");
  return out.size() - out.size() % 4;
#else
  return 0;
#endif
}

}  // namespace totient::big
