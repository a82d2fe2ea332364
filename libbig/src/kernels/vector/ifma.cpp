// The scalar side of the ifma kernel: digits, constants, pairing and witnesses.
#include "kernels/vector/ifma.hpp"

#include <algorithm>
#include <base/fault_site.hpp>
#include <utility>
#include <vector>

#include "limbs/limbs.hpp"
#include "totient/big/modulus.hpp"

namespace totient::big {
namespace ifma {
namespace {

constexpr std::size_t size_of(Index count) { return static_cast<std::size_t>(count); }

// R is at least 8n, which keeps every product below 2n with no final subtraction. The high half
// needs two digits.
constexpr Index digits_for(std::size_t bits) {
  return std::max<Index>(2, static_cast<Index>((bits + 3 + digit_bits - 1) / digit_bits));
}

// With no digit too large, R need only be 4n.
constexpr Index lane_digits_for(std::size_t bits) {
  return tile_digits *
         static_cast<Index>(divided_up(bits + 2, size_of(tile_digits * multiplier_bits)));
}

// In a lane, a column gains at most two halves of 52 bits from each row, and a carry.
static_assert(2 * lane_digits_for(Modulus::max_bits) + 3 < (Index{1} << 12), "a column overflows");

// Across lanes, a column of t + q*n gains at most 2^52 + 2 * 2^50, and a trifle, from each of 2 *
// digits rows.
static_assert(2 * digits_for(Modulus::max_bits) * 7 < (Index{1} << 14), "a column overflows");

class IfmaReducer final : public Reducer {
 public:
  struct Way {
    Way(Secret modulus, const Layout& layout)
        : n(std::move(modulus)),
          negated_inverse(limbs_for(size_of(layout.digits * layout.bits_per_digit))) {
      big::negated_inverse(negated_inverse, n.limbs());
    }

    Secret n;
    SecretLimbs negated_inverse;
  };

  IfmaReducer(FindRoutines find, const Layout& layout, std::vector<Way> ways, Engine engine)
      : Reducer({size_of(layout.element_words), size_of(layout.scratch_words),
                 size_of(layout.digits * layout.bits_per_digit)}),
        find_(find),
        routines_(find(layout.ways, layout.digits)),
        layout_(layout),
        ways_(std::move(ways)),
        engine_(std::move(engine)),
        modulus_windows_(windows_of([](const Way& way) { return way.n.limbs(); })),
        inverse_windows_(
            windows_of([](const Way& way) { return ConstLimbs(way.negated_inverse); })) {}

  void load(Limbs element, std::size_t way, ConstLimbs value) const override {
    const std::size_t width = size_of(layout_.bits_per_digit);
    for (std::size_t d = 0; d < size_of(layout_.digits); ++d) {
      element[d * ways_.size() + way] = bits_at(value, d * width) & ((Limb{1} << width) - 1);
    }
  }

  void store(Limbs value, ConstLimbs element, std::size_t way) const override {
    pack(value, element, way);
    reduce_once(value, ways_[way].n.limbs());
  }

  void multiply(Limbs out, ConstLimbs a, ConstLimbs b, Limbs scratch) const override {
    if (engine_.wants_witness()) return multiply_checked(out, a, b, scratch);
    routines_.multiply(out.data(), a.data(), b.data(), constants_, scratch.data());
    fault_sites(out);
  }

  void square(Limbs out, ConstLimbs a, Limbs scratch) const override {
    if (engine_.wants_witness()) return square_checked(out, a, scratch);
    routines_.square(out.data(), a.data(), constants_, scratch.data());
    fault_sites(out);
  }

  void select(Limbs out, ConstLimbs table, ConstLimbs indices) const override {
    const auto entries = static_cast<Index>(table.size() / out.size());
    routines_.select(out.data(), table.data(), entries, indices.data(), layout_.digits);
  }

  [[nodiscard]] std::unique_ptr<Reducer> paired_with(const Reducer& other) const override {
    const auto* peer = dynamic_cast<const IfmaReducer*>(&other);
    if (peer == nullptr || peer->engine_ != engine_ || peer->radix_bits() != radix_bits()) {
      return nullptr;
    }
    return std::make_unique<IfmaReducer>(find_, Layout(2, layout_.digits),
                                         std::vector{ways_[0], peer->ways_[0]}, engine_);
  }

 private:
  template <class Part>
  [[nodiscard]] AlignedLimbs windows_of(Part part) const {
    AlignedLimbs element = new_element();
    for (std::size_t way = 0; way < ways_.size(); ++way) load(element, way, part(ways_[way]));
    AlignedLimbs windows(size_of(layout_.window_words));
    routines_.make_windows(windows.data(), element.data(), layout_.digits);
    return windows;
  }

  // Adds up one way's digits, which may overlap by a bit, into limbs.
  void pack(Limbs value, ConstLimbs digits, std::size_t way) const {
    const std::size_t width = size_of(layout_.bits_per_digit);
    WideLimb pending = 0;
    std::size_t pending_bits = 0;
    std::size_t d = 0;
    for (Limb& limb : value) {
      for (; pending_bits < limb_bits; pending_bits += width, ++d) {
        if (d >= size_of(layout_.digits)) continue;
        pending += WideLimb{digits[d * ways_.size() + way]} << pending_bits;
      }
      limb = low_limb(pending);
      pending >>= limb_bits;
      pending_bits -= limb_bits;
    }
  }

  void fault_sites(Limbs element) const {
    const Limbs digits = element.first(size_of(layout_.digits) * ways_.size());
    for (std::size_t way = 0; way < ways_.size(); ++way) {
      fault_site({digits.subspan(way)}, ways_.size());
    }
  }

  // These stay out of line so that the unchecked calls are bare jumps. The result waits in an
  // element of its own, because `out` may be an operand that the witness needs.
  [[gnu::noinline]] void multiply_checked(Limbs out, ConstLimbs a, ConstLimbs b,
                                          Limbs scratch) const {
    AlignedLimbs result = new_element();
    routines_.multiply(result.data(), a.data(), b.data(), constants_, scratch.data());
    testify("modular product", result, a, b, scratch);
    assign(out, result);
  }

  [[gnu::noinline]] void square_checked(Limbs out, ConstLimbs a, Limbs scratch) const {
    AlignedLimbs result = new_element();
    routines_.square(result.data(), a.data(), constants_, scratch.data());
    testify("modular square", result, a, a, scratch);
    assign(out, result);
  }

  void testify(std::string_view operation, Limbs result, ConstLimbs a, ConstLimbs b,
               ConstLimbs scratch) const {
    fault_sites(result);
    for (std::size_t way = 0; way < ways_.size(); ++way) {
      const auto packed = [&](ConstLimbs digits) {
        SecretLimbs value(limbs_for(radix_bits() + limb_bits - digit_bits));
        pack(value, digits, way);
        return value;
      };
      engine_.testify({.identity = Witness::Identity::montgomery,
                       .operation = operation,
                       .a = packed(a),
                       .b = packed(b),
                       .result = packed(result),
                       .quotient = packed(scratch.subspan(size_of(layout_.quotient_at))),
                       .modulus = ways_[way].n.limbs(),
                       .radix_bits = radix_bits()});
    }
  }

  FindRoutines find_;
  Routines routines_;
  Layout layout_;
  std::vector<Way> ways_;
  Engine engine_;
  AlignedLimbs modulus_windows_;
  AlignedLimbs inverse_windows_;
  Constants constants_{layout_.digits, modulus_windows_.data(), inverse_windows_.data()};
};

}  // namespace

std::unique_ptr<Reducer> build_reducer(FindRoutines find, const Secret& n, const Engine& engine) {
  const Layout layout(1, digits_for(n.width()));
  return std::make_unique<IfmaReducer>(find, layout, std::vector{IfmaReducer::Way(n, layout)},
                                       engine);
}

std::unique_ptr<Reducer> build_lanes(FindRoutines find, std::span<const Secret* const> moduli,
                                     const Engine& engine) {
  const Layout layout(lanes,
                      lane_digits_for(std::ranges::max(moduli, {}, &Secret::width)->width()));
  std::vector<IfmaReducer::Way> ways;
  ways.reserve(lanes);
  for (const Secret* n : moduli) ways.emplace_back(*n, layout);
  return std::make_unique<IfmaReducer>(find, layout, std::move(ways), engine);
}

}  // namespace ifma

#ifdef TOTIENT_HAVE_AVX512
constinit const Kernel ifma_kernel{
    .name = "ifma",
    .needs_odd_modulus = true,
    .available = []() -> bool {
#ifdef TOTIENT_HAVE_ADX
      if (!adx_kernel.available()) return false;  // the multipliers are its own
#endif
      __builtin_cpu_init();  // this also checks that the system saves the vector registers
      return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512ifma");
    },
    .build =
        [](const Secret& n, const Engine& engine) {
          return ifma::build_reducer(ifma::avx512_routines, n, engine);
        },
    .multiplier = &public_adx_multiplier,
    .secret_multiplier = &adx_multiplier,
    .lanes = ifma::lanes,
    .build_lanes =
        [](std::span<const Secret* const> moduli, const Engine& engine) {
          return ifma::build_lanes(ifma::avx512_routines, moduli, engine);
        }};
#else
constinit const Kernel ifma_kernel{
    .name = "ifma", .needs_odd_modulus = true, .available = [] { return false; }, .build = nullptr};
#endif

}  // namespace totient::big
