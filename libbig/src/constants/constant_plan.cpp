#include <algorithm>

#include "constants/encoder.hpp"
#include "constants/parts.hpp"
#include "secret/witnessed.hpp"

namespace totient::big {
namespace {

using backtrack::Program;
using backtrack::Step;

// The low half, the high half, and their sum.
std::vector<Integer> karatsuba_factors(const Integer& x, std::size_t low_bytes) {
  const Integer high = x >> 8 * low_bytes;
  const Integer low = x - (high << 8 * low_bytes);
  return {low, high, low + high};
}

void count_steps(ConstantPlan::Statistics& totals, const Program& program) {
  std::size_t chain = 0;
  bool follows_root = false;
  for (const Step& step : program.steps) {
    const bool is_root = step.move == Step::Move::root;
    if (is_root) chain = follows_root ? 1 : 0;
    follows_root = is_root;
    totals.longest_chain = std::max(totals.longest_chain, ++chain);
    ++totals.distinct_digits;
    ++(is_root ? totals.roots : totals.additions);
    totals.corrections += step.wraps ? 1 : 0;
    totals.placements += program.positions[step.byte].size();
  }
}

}  // namespace

ConstantPlan::Parts::Parts(Integer whole, std::size_t split_at)
    : constant(std::move(whole)), split(split_at) {
  if (constant.bit_length() > max_bits) {
    throw InputError(Error::Code::past_limit,
                     "a constant of " + std::to_string(constant.bit_length()) +
                         " bits is past the limit of " + std::to_string(max_bits));
  }
  factors = split == 0 ? std::vector{abs(constant)} : karatsuba_factors(abs(constant), split);
}

ConstantPlan::ConstantPlan(Parts parts) : parts_(std::make_shared<const Parts>(std::move(parts))) {}

ConstantPlan ConstantPlan::encode(const Integer& constant, const Budget& budget, Split split) {
  Parts parts(constant, split == Split::none ? 0 : (bytes_for(constant.bit_length()) + 1) / 2);
  Budget share = budget;
  if (share.time) *share.time /= static_cast<double>(parts.factors.size());
  if (share.steps) *share.steps /= parts.factors.size();
  for (const Integer& factor : parts.factors)
    parts.programs.push_back(backtrack::encode(factor.limbs(), share));
  return ConstantPlan(std::move(parts));
}

const Integer& ConstantPlan::constant() const { return parts_->constant; }

Integer ConstantPlan::times(const Integer& x, const Engine& engine) const {
  const auto run = [&](std::size_t part, const Integer& operand) {
    const ConstLimbs factor = parts_->factors[part].limbs();
    std::vector<Limb> product(factor.size() + operand.limbs().size());
    parts_->programs[part].run(product, operand.limbs());
    witness_product("product by a constant", product, factor, operand.limbs(), engine);
    return Integer::from_limbs(product);
  };
  Integer product;
  if (parts_->split == 0) {
    product = run(0, x);
  } else {
    const std::vector<Integer> operands = karatsuba_factors(abs(x), parts_->split);
    const std::size_t shift = 8 * parts_->split;
    const Integer low = run(0, operands[0]);
    const Integer high = run(1, operands[1]);
    product = (high << 2 * shift) + ((run(2, operands[2]) - low - high) << shift) + low;
  }
  return x.is_negative() == constant().is_negative() ? product : -product;
}

ConstantPlan::Statistics ConstantPlan::statistics() const {
  Statistics totals;
  for (const Program& program : parts_->programs) count_steps(totals, program);
  return totals;
}

}  // namespace totient::big
