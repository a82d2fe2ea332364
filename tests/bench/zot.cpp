// Big-Digits: how many there are, and their products against bit-serial ones, beside the figures of
// Jahani and Samsudin. Then both they and plans against this library's word products.
//
//     totient-bench-zot [--verify]
#include "constants/zot.hpp"

#include <iomanip>
#include <iostream>
#include <stdexcept>

#include "bench/bit_serial.hpp"
#include "bench/turns.hpp"
#include "products/multiplier.hpp"
#include "support/constants.hpp"

namespace totient::bench {
namespace {

using big::ConstLimbs;
using big::Limbs;
using big::Secret;
using Times = std::map<std::string, double>;

// As many numbers as the paper takes, which also keeps a branch predictor from learning them.
constexpr std::size_t samples = 50;

std::vector<Secret> random_numbers(std::size_t bits) {
  test::SeededRandom random;
  std::vector<Secret> numbers;
  numbers.reserve(samples);
  for (std::size_t i = 0; i < samples; ++i) numbers.push_back(Secret::random(bits, random));
  return numbers;
}

void print_distribution() {
  constexpr std::size_t bits = 8192;
  std::vector<double> of_length(bits + 1);
  double total = 0;
  for (const Secret& x : random_numbers(bits)) {
    for (const big::zot::BigDigit& digit : big::zot::recode(x.limbs())) {
      ++of_length[digit.length];
      ++total;
    }
  }
  std::cout << std::fixed << std::setprecision(3)
            << "Big-Digits per bit: " << total / bits / samples
            << "\npercent of length at most 1..7:" << std::setprecision(1);
  double so_far = 0;
  for (std::size_t length = 1; length <= big::zot::table_length; ++length)
    std::cout << ' ' << 100 * (so_far += of_length[length]) / total;
  std::cout << '\n';
}

// Ways to multiply numbers of one length. Each is checked against GMP as it is added.
class Contest {
 public:
  explicit Contest(std::size_t bits) : bits_(bits), numbers_(random_numbers(bits)) {
    for (const Secret& x : numbers_) unpacked_.push_back(bit_serial::unpacked(x.limbs(), bits));
  }

  template <class Multiply>
  void add_on_limbs(const std::string& name, Multiply multiply) {
    add(name, limbs_, expected(), [this, multiply](std::size_t call) {
      multiply(limbs_, numbers_[call % samples].limbs(), numbers_[(call + 1) % samples].limbs());
    });
  }

  void add_on_bits(const std::string& name, std::size_t cut_off,
                   bit_serial::Product short_product) {
    add(name, product_bits_, bit_serial::unpacked(expected(), 2 * bits_),
        [this, cut_off, short_product](std::size_t call) {
          bit_serial::karatsuba(product_bits_, unpacked_[call % samples],
                                unpacked_[(call + 1) % samples], cut_off, short_product);
        });
  }

  void add_plan() {
    const auto plan = test::plan_for(test::to_mpz(numbers_[0]), 100'000);
    std::vector<big::Integer> operands;
    operands.reserve(samples);
    for (const Secret& x : numbers_) operands.push_back(x.to_integer_vartime());
    add("plan", integer_, operands[0] * operands[1], [this, plan, operands](std::size_t call) {
      integer_ = plan.times(operands[(call + 1) % samples]);
    });
  }

  void add_kernel(std::string_view name) {
    const mpz_class n = test::to_mpz(numbers_.back()) | 1 | test::power_of_two(bits_ - 1);
    const big::Modulus modulus(test::to_integer(n), big::Engine::named(name));
    std::vector<big::Residue> residues;
    residues.reserve(samples);
    for (const Secret& x : numbers_) residues.push_back(modulus.reduce(x));
    require(test::to_mpz(residues[0] * residues[1]) == test::to_mpz(expected()) % n, name);
    jobs_.emplace_back(name, [residues](std::size_t call) {
      static_cast<void>(residues[call % samples] * residues[(call + 1) % samples]);
    });
  }

  [[nodiscard]] Times times() const { return time_in_turns(jobs_, 7); }

 private:
  static void require(bool is_right, std::string_view name) {
    if (!is_right) throw std::runtime_error("a product is wrong: " + std::string(name));
  }

  template <class Result>
  void add(const std::string& name, Result& result, const Result& right,
           const std::function<void(std::size_t)>& job) {
    job(1);  // so that the last contender's answer is gone
    job(0);
    require(result == right, name);
    jobs_.emplace_back(name, job);
  }

  [[nodiscard]] std::vector<big::Limb> expected() const {
    return test::to_limbs(test::to_mpz(numbers_[0]) * test::to_mpz(numbers_[1]), limbs_.size());
  }

  std::size_t bits_;
  std::vector<Secret> numbers_;
  std::vector<bit_serial::Bits> unpacked_;
  std::vector<big::Limb> limbs_ = std::vector<big::Limb>(2 * numbers_[0].limbs().size());
  bit_serial::Bits product_bits_ = bit_serial::Bits(2 * bits_);
  big::Integer integer_;
  Jobs jobs_;
};

void library_hybrid(Limbs out, ConstLimbs a, ConstLimbs b) { big::zot::hybrid_product(out, a, b); }

void print_row(std::size_t bits, const std::vector<double>& ratios) {
  std::cout << std::setw(5) << bits << std::setprecision(2);
  for (const double ratio : ratios) std::cout << std::setw(11) << ratio;
  std::cout << '\n';
}

// Each hybrid gets the cut-off that suits it best.
void against_bit_serial(std::size_t bits, bool timed) {
  Contest contest(bits);
  contest.add_on_bits("classical", bits, bit_serial::classical);
  contest.add_on_bits("karatsuba", 1, bit_serial::classical);
  for (std::size_t cut_off = 8; cut_off <= std::min<std::size_t>(bits, 2048); cut_off *= 2) {
    const std::string suffix = std::to_string(cut_off);
    if (cut_off <= 256) contest.add_on_bits("hybrid/" + suffix, cut_off, bit_serial::classical);
    if (cut_off >= 32) contest.add_on_bits("zot/" + suffix, cut_off, bit_serial::zot);
  }
  contest.add_on_limbs("library", library_hybrid);
  if (!timed) return;
  Times best;
  for (const auto& [name, time] : contest.times()) {
    double& least = best.try_emplace(name.substr(0, name.find('/')), time).first->second;
    least = std::min(least, time);
  }
  const double unit = best["zot"];
  print_row(bits, {best["classical"] / unit, best["karatsuba"] / unit, best["hybrid"] / unit,
                   best["library"] / unit});
}

void compare_cut_offs(std::size_t bits, bool timed) {
  constexpr std::array<std::size_t, 7> cut_offs{2, 4, 6, 8, 12, 16, 24};
  Contest contest(bits);
  contest.add_on_limbs("default", library_hybrid);
  for (const std::size_t cut_off : cut_offs) {
    contest.add_on_limbs(std::to_string(cut_off), [cut_off](Limbs out, ConstLimbs a, ConstLimbs b) {
      big::zot::hybrid_product(out, a, b, cut_off);
    });
  }
  if (!timed) return;
  Times times = contest.times();
  std::vector<double> ratios(cut_offs.size());
  for (std::size_t i = 0; i < ratios.size(); ++i)
    ratios[i] = times[std::to_string(cut_offs[i])] / times["default"];
  print_row(bits, ratios);
}

void against_words(std::size_t bits, bool timed) {
  Contest contest(bits);
  contest.add_on_limbs("words", [words = big::tuned](Limbs out, ConstLimbs a, ConstLimbs b) {
    words.full(out, a, b);
  });
  contest.add_on_limbs("big-digits", library_hybrid);
  contest.add_plan();
  for (const char* kernel : {"zot", "backtrack", "barrett", "auto"}) contest.add_kernel(kernel);
  if (!timed) return;
  Times times = contest.times();
  print_row(bits, {times["big-digits"] / times["words"], times["plan"] / times["words"],
                   times["zot"] / times["barrett"], times["backtrack"] / times["barrett"],
                   times["zot"] / times["auto"], times["backtrack"] / times["auto"]});
}

void run(const Invocation& invocation) {
  if (!invocation.arguments.empty()) throw std::runtime_error("the only option is --verify");
  const bool timed = !invocation.verify_only;
  print_distribution();

  std::cout << "\ntime, against Big-Digits under the same bit-serial Karatsuba\n"
               " bits  classical  Karatsuba     hybrid    library\n";
  for (std::size_t bits = 32; bits <= 8192; bits *= 2) against_bit_serial(bits, timed);

  std::cout
      << "\ntime by the library's cut-off in limbs, against its default\n"
         " bits          2          4          6          8         12         16         24\n";
  for (const std::size_t bits : {1024U, 1536U, 2048U, 2560U, 3072U, 4096U})
    compare_cut_offs(bits, timed);

  std::cout << "\ntime, against word products; then kernels against barrett, and against "
            << big::Engine().kernel_name()
            << "\n bits        ZOT       plan        zot  backtrack        zot  backtrack\n";
  for (const std::size_t bits : {1024U, 2048U, 4096U}) against_words(bits, timed);
}

}  // namespace
}  // namespace totient::bench

int main(int argc, char** argv) {
  return totient::bench::run_benchmark(argc, argv, totient::bench::run);
}
