#pragma once

#include "totient/big/secret.hpp"

namespace totient::big {

/// As `divide`, for a `b` that has at most `spare_bits` zero bits at the top of its width. Time
/// depends on that bound and the widths alone, and a tighter bound is faster.
SecretDivision divide_by_wide(const Secret& a, const Secret& b, std::size_t spare_bits,
                              const Engine& engine);

}  // namespace totient::big
