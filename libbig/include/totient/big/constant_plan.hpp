// Multiplying by a known constant with almost no multiplications. A plan gets x times each byte of
// the constant from x times two others, by one addition or subtraction, and keeps three such
// multiples at a time. It is for 8-bit processors; on a 64-bit one, `*` is much faster.
//
// A plan reveals its constant, and the time to run it depends on both operands.
#pragma once

#include "totient/cxx20.hpp"

#include <chrono>
#include <memory>

#include "totient/big/integer.hpp"

#pragma GCC visibility push(default)

namespace totient::big {

/// Immutable, so threads may share one.
class ConstantPlan {
 public:
  static constexpr std::size_t max_bits = std::size_t{1} << 16;

  /// The search ends at either limit, or when it has long found nothing better. Any budget gives a
  /// correct plan, and one that is in steps alone always gives the same plan.
  struct Budget {
    std::optional<std::chrono::duration<double>> time = {};
    std::optional<std::uint64_t> steps = {};
  };

  enum class Split {
    none,
    karatsuba,  ///< a plan for each half of the constant, and one for their sum
  };

  /// A constant past `max_bits` is an InputError.
  static ConstantPlan encode(const Integer& constant, const Budget& budget,
                             Split split = Split::none);
  /// Checks that the steps give the constant. Otherwise an InputError names the line.
  static ConstantPlan parse(std::string_view text);

  [[nodiscard]] const Integer& constant() const;
  [[nodiscard]] Integer times(const Integer& x, const Engine& engine = {}) const;

  [[nodiscard]] std::string to_text() const;
  /// A self-contained C99 function of this name. It takes a plan that is not split, for a positive
  /// constant of up to 8192 bits; any other is an InputError.
  [[nodiscard]] std::string to_c(std::string_view name) const;
  /// An InputError, unless `to_c` takes this name.
  static void check_c_name(std::string_view name);

  /// For a split plan, the totals over its parts, and the longest chain in any.
  struct Statistics {
    std::size_t distinct_digits = 0;  ///< bytes other than zero; each is a root or an addition
    std::size_t longest_chain = 0;    ///< additions in a row, and the one or two roots before them
    std::size_t roots = 0;            ///< real multiplications by a byte
    std::size_t additions = 0;        ///< sums, differences and doubles
    std::size_t corrections = 0;      ///< those of them that are modulo 256, and so need one more
    std::size_t placements = 0;       ///< additions into the product
  };

  [[nodiscard]] Statistics statistics() const;

 private:
  struct TOTIENT_INTERNAL Parts;

  explicit ConstantPlan(Parts parts);

  std::shared_ptr<const Parts> parts_;
};

}  // namespace totient::big

#pragma GCC visibility pop
