// The scalar side of the vector kernels: constants, and witnesses.
#include "kernels/vector/vector_reducer.hpp"

#include <algorithm>
#include <base/fault_site.hpp>
#include <utility>
#include <vector>

#include "kernels/vector/digits.hpp"
#include "limbs/limbs.hpp"
#include "totient/big/modulus.hpp"

namespace totient::big::simd {
namespace {

static_assert(max_modulus_bits == Modulus::max_bits);

constexpr std::size_t size_of(Index count) { return static_cast<std::size_t>(count); }

Mask is_negative(ConstLimbs x) { return Mask::from_bit(x.back() >> (limb_bits - 1)); }

// The numbers of a*b + q*n = r*R, in two's complement and all of one size.
struct Identity {
  SecretLimbs a;
  SecretLimbs b;
  SecretLimbs q;
  SecretLimbs r;

  // A witness has no signs. Adding n to a factor adds the other factor times n to the product,
  // which q takes back. Then q gains R and r gains n, which leaves both positive, and r below 2n.
  void remove_signs(ConstLimbs n, std::size_t radix_bits) {
    for (const auto& [factor, other] : {std::pair(&a, &b), std::pair(&b, &a)}) {
      const Mask negative = is_negative(*factor);
      subtract_if(negative, q, *other);
      add_if(negative, *factor, n);
    }
    add(q, Secret::power_of_two(radix_bits).limbs());
    add(r, n);
  }
};

class VectorReducer final : public Reducer {
 public:
  VectorReducer(const Method& method, Moduli moduli, Engine engine)
      : Reducer({.element_limbs = size_of(method.geometry.element_words),
                 .scratch_limbs = size_of(method.geometry.scratch_words),
                 .radix_bits = size_of(method.geometry.digits * method.geometry.digit_bits),
                 .needs_vector_modes = true}),
        geometry_(method.geometry),
        routines_(method.routines),
        engine_(std::move(engine)) {
    AlignedLimbs ns = new_element();
    AlignedLimbs inverses = new_element();
    SecretLimbs inverse(limbs_for(radix_bits()));
    moduli_.reserve(moduli.size());
    for (const Secret* n : moduli) {
      negated_inverse(inverse, n->limbs());
      split_into_digits(geometry_, ns, moduli_.size(), n->limbs());
      split_into_digits(geometry_, inverses, moduli_.size(), inverse);
      moduli_.push_back(*n);
    }
    routines_.make_windows(modulus_windows_.data(), ns.data(), geometry_.digits);
    routines_.make_windows(inverse_windows_.data(), inverses.data(), geometry_.digits);
  }

  void load(Limbs element, std::size_t way, ConstLimbs value) const override {
    split_into_digits(geometry_, element, way, value);
  }

  // Natural digits hold a number below 2n, and balanced ones a number between -n and n.
  void store(Limbs value, ConstLimbs element, std::size_t way) const override {
    join_digits(geometry_, value, element, way);
    if (geometry_.form == DigitForm::natural) subtract(value, moduli_[way].limbs());
    add_if(is_negative(value), value, moduli_[way].limbs());
  }

  void multiply(Limbs out, ConstLimbs a, ConstLimbs b, ReducerScratch& scratch) const override {
    run("modular product", out, a, b, scratch, [=, this](Limb* result, Limb* space) {
      routines_.multiply(result, a.data(), b.data(), constants_, space);
    });
  }

  void square(Limbs out, ConstLimbs a, ReducerScratch& scratch) const override {
    run("modular square", out, a, a, scratch, [=, this](Limb* result, Limb* space) {
      routines_.square(result, a.data(), constants_, space);
    });
  }

  void select(Limbs out, ConstLimbs table, ConstLimbs indices) const override {
    const auto entries = static_cast<Index>(table.size() / out.size());
    routines_.select(out.data(), table.data(), entries, indices.data(), geometry_.element_words);
  }

 private:
  template <class Product>
  void run(std::string_view operation, Limbs out, ConstLimbs a, ConstLimbs b,
           ReducerScratch& scratch, Product product) const {
    if (engine_.checker()) return run_watched(operation, out, a, b, scratch.limbs(), product);
    product(out.data(), scratch.limbs().data());
    fault_sites(out);
  }

  // This stays out of line so that the unchecked calls are bare jumps. The result waits in an
  // element of its own, because `out` may be an operand that the witness needs.
  template <class Product>
  [[gnu::noinline]] void run_watched(std::string_view operation, Limbs out, ConstLimbs a,
                                     ConstLimbs b, Limbs scratch, Product product) const {
    const bool is_wanted = engine_.wants_witness();
    AlignedLimbs result = is_wanted ? new_element() : AlignedLimbs();
    const Limbs target = is_wanted ? result : out;
    const VectorModes modes;  // a checker is the host's code, and may have changed them
    product(target.data(), scratch.data());
    fault_sites(target);
    if (!is_wanted) return;
    const ConstLimbs quotient = scratch.subspan(size_of(geometry_.quotient_at));
    for (std::size_t way = 0; way < moduli_.size(); ++way)
      testify(operation, way, {a, b, quotient, result});
    assign(out, result);
  }

  void fault_sites(Limbs element) const {
    const Limbs digits = element.first(size_of(geometry_.digits * geometry_.ways));
    for (std::size_t way = 0; way < moduli_.size(); ++way)
      fault_site({digits.subspan(way)}, moduli_.size());
  }

  struct Elements {
    ConstLimbs a;
    ConstLimbs b;
    ConstLimbs q;
    ConstLimbs r;
  };

  void testify(std::string_view operation, std::size_t way, const Elements& in) const {
    const auto joined = [&](ConstLimbs element) {
      SecretLimbs value(limbs_for(radix_bits()) + 1);
      join_digits(geometry_, value, element, way);
      return value;
    };
    const ConstLimbs n = moduli_[way].limbs();
    Identity numbers{joined(in.a), joined(in.b), joined(in.q), joined(in.r)};
    if (geometry_.form != DigitForm::natural) numbers.remove_signs(n, radix_bits());
    // What is not even an integer must not pass for the nearest one.
    numbers.r.back() |= (~has_whole_digits(geometry_, in.r, way)).keep(1);
    engine_.testify({.identity = Witness::Identity::montgomery,
                     .operation = operation,
                     .a = numbers.a,
                     .b = numbers.b,
                     .result = numbers.r,
                     .quotient = numbers.q,
                     .modulus = n,
                     .radix_bits = radix_bits()});
  }

  Geometry geometry_;
  Routines routines_;
  Engine engine_;
  std::vector<Secret> moduli_;
  AlignedLimbs modulus_windows_ = AlignedLimbs(size_of(geometry_.window_words));
  AlignedLimbs inverse_windows_ = AlignedLimbs(size_of(geometry_.window_words));
  Constants constants_{geometry_.digits, geometry_.digit_bits, modulus_windows_.data(),
                       inverse_windows_.data()};
};

}  // namespace

std::unique_ptr<Reducer> build_reducer(FindMethod find, Moduli moduli, const Engine& engine) {
  const std::size_t bits = std::ranges::max(moduli, {}, &Secret::width)->width();
  return std::make_unique<VectorReducer>(find(std::ssize(moduli), static_cast<Index>(bits)), moduli,
                                         engine);
}

}  // namespace totient::big::simd
