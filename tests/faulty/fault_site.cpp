#include "faulty/base/fault_site.hpp"

#include <algorithm>
#include <atomic>
#include <bit>
#include <random>

namespace totient {
namespace {

struct Plan {
  std::atomic<std::uint64_t> computed = 0;
  std::atomic<std::uint64_t> faulty = 0;
};

Plan& plan() {
  static Plan the_plan;
  return the_plan;
}

}  // namespace

// The bit is no higher than the limb's top one, so that it cannot be one that is thrown away.
void big::fault_site(std::initializer_list<Limbs> parts, std::size_t stride) {
  const std::uint64_t product = ++plan().computed;
  if (product != plan().faulty) return;

  std::vector<Limb*> limbs;
  for (const Limbs part : parts) {
    const std::size_t first = limbs.size();
    for (std::size_t i = 0; i < part.size(); i += stride) limbs.push_back(&part[i]);
    while (limbs.size() > first + 1 && *limbs.back() == 0) limbs.pop_back();
  }
  std::mt19937_64 random(product ^ *limbs.front());
  Limb& limb = *limbs[random() % limbs.size()];
  limb ^= Limb{1} << random() % (big::limb_bits - static_cast<Limb>(std::countl_zero(limb | 1U)));
}

void test::plant_fault(std::uint64_t product) {
  plan().computed = 0;
  plan().faulty = product;
}

std::uint64_t test::products_computed() { return plan().computed; }

}  // namespace totient
