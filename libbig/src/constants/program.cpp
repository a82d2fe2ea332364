#include "constants/program.hpp"

#include <utility>

#include "limbs/limbs.hpp"

namespace totient::big::backtrack {
namespace {

class Machine {
 public:
  Machine(ConstLimbs x, std::size_t product_limbs)
      : x_(x),
        register_limbs_(x.size() + 1),
        sum_limbs_(product_limbs),
        space_((register_count + 1) * register_limbs_ + sizeof(Limb) * sum_limbs_) {
    shift_left(times_256(), x, 8);
  }

  void execute(Step step) {
    const Limbs target = at(step.target);
    if (step.move == Step::Move::root) {
      assign(target, {});
      target.back() = add_row(target.first(x_.size()), x_, step.byte);
      return;
    }
    const bool is_sum = step.move == Step::Move::sum;
    if (step.target == step.right && step.target != step.left) {
      if (!is_sum) negate(target);
      add(target, at(step.left));
    } else {
      assign(target, at(step.left));
      (is_sum ? add : subtract)(target, at(step.right));
    }
    if (step.wraps) (is_sum ? subtract : add)(target, times_256());
  }

  // There is a sum for each offset of a byte within a limb, so that placing needs no shift.
  void place(std::size_t source, std::size_t position) {
    const Limbs sum = sum_at(position % sizeof(Limb)).subspan(position / sizeof(Limb));
    add_limb_vartime(sum.subspan(register_limbs_), add(sum.first(register_limbs_), at(source)));
  }

  void collect(Limbs out) {
    assign(out, {});
    for (std::size_t offset = 0; offset < sizeof(Limb); ++offset) {
      shift_left(sum_at(offset), sum_at(offset), 8 * offset);
      add(out, sum_at(offset));
    }
  }

 private:
  Limbs at(std::size_t index) {
    return Limbs(space_).subspan(index * register_limbs_, register_limbs_);
  }
  Limbs times_256() { return at(register_count); }
  Limbs sum_at(std::size_t offset) {
    return Limbs(space_).last((offset + 1) * sum_limbs_).first(sum_limbs_);
  }

  ConstLimbs x_;
  std::size_t register_limbs_;
  std::size_t sum_limbs_;
  SecretLimbs space_;
};

}  // namespace

Positions positions_in(ConstLimbs constant) {
  Positions positions;
  for (std::size_t position = 0; position < constant.size_bytes(); ++position) {
    const auto byte = static_cast<std::uint8_t>(bits_at(constant, 8 * position));
    if (byte != 0) positions[byte].push_back(position);
  }
  return positions;
}

void Program::run(Limbs out, ConstLimbs x) const {
  Machine machine(x, out.size());
  for (const Step& step : steps) {
    machine.execute(step);
    for (const std::size_t position : positions[step.byte]) machine.place(step.target, position);
  }
  machine.collect(out);
}

}  // namespace totient::big::backtrack
