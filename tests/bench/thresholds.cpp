#include "bench/thresholds.hpp"

#include <iomanip>
#include <iostream>

#include "base/engine_parts.hpp"
#include "bench/turns.hpp"
#include "kernels/kernel.hpp"
#include "support/methods.hpp"
#include "support/seeded_random.hpp"
#include "totient/big/secret.hpp"

namespace totient::bench {
namespace {

using big::ConstLimbs;
using big::Limbs;
using big::Multiplier;

// `a` has 2n - 1 limbs, `b` has n, and `out` has 2n.
using Work = void (*)(const Multiplier&, Limbs out, ConstLimbs a, ConstLimbs b);

void multiply(const Multiplier& m, Limbs out, ConstLimbs a, ConstLimbs b) {
  m.full(out, a.first(b.size()), b);
}

void square(const Multiplier& m, Limbs out, ConstLimbs /*a*/, ConstLimbs b) { m.full(out, b, b); }

void low_half(const Multiplier& m, Limbs out, ConstLimbs a, ConstLimbs b) {
  m.range(out.first(b.size()), a, b, 0);
}

void middle(const Multiplier& m, Limbs out, ConstLimbs a, ConstLimbs b) {
  m.middle(out.first(b.size() + 2), a, b);
}

// Times one step of the method against none, over a range of sizes. The threshold is the size from
// which taking the step saves the most in all, which no single noisy size can move far.
void measure(const char* name, Multiplier& multiplier, std::size_t& threshold, std::size_t in_use,
             std::size_t smallest, Work work) {
  test::SeededRandom random;
  std::vector<std::size_t> sizes;
  Jobs jobs;
  for (std::size_t n = smallest; n < 12 * smallest; n += 2 * (1 + n / 20)) {
    sizes.push_back(n);
    for (const std::size_t from : {n, test::never}) {
      threshold = from;
      jobs.emplace_back(std::to_string(n) + (from == n ? "/with" : "/without"),
                        [work, multiplier, a = big::Secret::random(64 * (2 * n - 1), random),
                         b = big::Secret::random(64 * n, random),
                         out = std::vector<big::Limb>(2 * n)](std::size_t /*call*/) mutable {
                          work(multiplier, out, a.limbs(), b.limbs());
                        });
    }
  }
  auto times = time_in_turns(jobs, 15, 0.002);
  threshold = sizes.back();
  double saving = 0;
  double best = 0;
  for (std::size_t i = sizes.size(); i-- > 0;) {
    const std::string size = std::to_string(sizes[i]);
    saving += 1 - times[size + "/with"] / times[size + "/without"];
    if (saving > best) threshold = sizes[i];
    best = std::max(best, saving);
  }
  std::cout << std::left << std::setw(20) << name << std::right << std::setw(10) << threshold
            << std::setw(10) << in_use << '\n';
}

}  // namespace

void print_thresholds(const big::Engine& engine) {
  const Multiplier& tuned = secret_multiplier_of(engine);
  Multiplier m = test::pure_methods[0].multiplier;
  m.short_product = tuned.short_product;
  m.own_rows = tuned.own_rows;
  std::cout << "threshold, in limbs   measured    in use\n";
  measure("Karatsuba", m, m.product.karatsuba, tuned.product.karatsuba, 10, multiply);
  measure("Toom-3", m, m.product.toom3, tuned.product.toom3, 2 * m.product.karatsuba, multiply);
  measure("Toom-4", m, m.product.toom4, tuned.product.toom4, m.product.toom3, multiply);
  measure("Karatsuba square", m, m.square.karatsuba, tuned.square.karatsuba, 16, square);
  measure("Toom-3 square", m, m.square.toom3, tuned.square.toom3, 2 * m.square.karatsuba, square);
  measure("Toom-4 square", m, m.square.toom4, tuned.square.toom4, m.square.toom3, square);
  measure("Mulders' split", m, m.split, tuned.split, m.product.karatsuba, low_half);
  measure("Karatsuba middle", m, m.karatsuba_middle, tuned.karatsuba_middle, 16, middle);
  measure("Transform", m, m.product.transform, tuned.product.transform, m.product.toom4, multiply);
  measure("Transform square", m, m.square.transform, tuned.square.transform, m.square.toom4,
          square);

  const Multiplier& for_public = multiplier_of(engine);
  if (for_public.own_transform == nullptr) return;
  m.own_transform = for_public.own_transform;
  measure("Vector transform", m, m.product.transform, for_public.product.transform,
          m.product.karatsuba, multiply);
  measure("The same, square", m, m.square.transform, for_public.square.transform,
          m.product.karatsuba, square);
}

}  // namespace totient::bench
