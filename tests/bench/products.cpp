// Compares each truncated product with the full product of two n-limb numbers, in limb products and
// in time, beside the factors in Hars's paper on truncated multiplication.
//
//     totient-bench-products [--verify | --thresholds KERNEL]
#include <cmath>
#include <iomanip>
#include <iostream>
#include <stdexcept>

#include "bench/thresholds.hpp"
#include "bench/turns.hpp"
#include "support/gmp.hpp"
#include "support/methods.hpp"

namespace totient::bench {
namespace {

using big::Multiplier;
using Buffer = std::vector<big::Limb>;

// Lengths are in percent of n.
struct Range {
  std::string name;
  std::size_t a_length;
  std::size_t from;
  std::size_t to;
  std::array<double, test::pure_methods.size()>
      predicted;  // for each method; 0 where the paper gives no figure
};

std::vector<Range> ranges() {
  return {{"full", 100, 0, 200, {}},
          {"low half", 100, 0, 100, {0.5, 0.8078, 0.8881, 0.9232}},
          {"high half", 100, 100, 200, {0.5, 0.8078, 0.8881, 0.9232}},
          {"middle third", 200, 100, 200, {1, 1, 1.6434, 1.6979}},
          {"third quarter", 100, 100, 150, {0.375, 0.6026, 0.9170, 0.9907}},
          {"top 55%", 100, 90, 200, {}}};
}

// One product, with the guard limb that a caller would ask for.
class Product {
 public:
  Product(const Range& range, std::size_t n, test::SeededRandom& random)
      : a_(big::Secret::random(64 * (range.a_length * n / 100), random)),
        b_(big::Secret::random(64 * n, random)),
        from_(range.from == 0 ? 0 : range.from * n / 100 - 1),
        out_(range.to * n / 100 - from_) {}

  void compute(const Multiplier& multiplier) {
    multiplier.range(out_, a_.limbs(), b_.limbs(), from_);
  }

  // Also checks the result.
  double limb_products(Multiplier multiplier) {
    std::uint64_t count = 0;
    multiplier.limb_products = &count;
    compute(multiplier);
    const mpz_class exact = test::to_mpz(a_) * test::to_mpz(b_) >> 64 * from_;
    if (test::mod(exact - test::to_mpz(out_), test::power_of_two(64 * out_.size())) >=
        big::max_shortfall(a_.limbs(), b_.limbs())) {
      throw std::runtime_error("a product is wrong");
    }
    return static_cast<double>(count);
  }

 private:
  big::Secret a_;
  big::Secret b_;
  std::size_t from_;
  Buffer out_;
};

// A ratio swings with how n falls against the powers of 2, 3 or 4, so each figure is the geometric
// mean over sizes that span a factor of 4.
std::vector<std::size_t> sizes_from(std::size_t smallest) {
  std::vector<std::size_t> sizes(12);
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    sizes[i] = static_cast<std::size_t>(static_cast<double>(smallest) *
                                        std::exp2(static_cast<double>(i) / 6));
  }
  return sizes;
}

template <class Measure>
double mean_ratio(const Range& range, const std::vector<std::size_t>& sizes, Measure measure) {
  double sum = 0;
  for (const std::size_t n : sizes) sum += std::log(measure(range, n) / measure(ranges()[0], n));
  return std::exp(sum / static_cast<double>(sizes.size()));
}

// The thresholds in use, up to this method and no further.
Multiplier tuned_up_to(std::size_t method) {
  if (method == 0) return test::pure_methods[0].multiplier;
  Multiplier multiplier = big::tuned;
  if (method < 4) multiplier.product.transform = test::never;
  if (method < 3) multiplier.product.toom4 = test::never;
  if (method < 2) multiplier.product.toom3 = test::never;
  return multiplier;
}

void print_method(std::size_t method, const std::vector<std::size_t>& sizes, bool timed) {
  test::SeededRandom random;
  const Multiplier tuned = tuned_up_to(method);
  const auto job_name = [](const Range& range, std::size_t n) {
    return range.name + '/' + std::to_string(n);
  };
  Jobs jobs;
  for (const std::size_t n : sizes) {
    for (const Range& range : ranges()) {
      jobs.emplace_back(job_name(range, n),
                        [tuned, product = Product(range, n, random)](std::size_t /*call*/) mutable {
                          product.compute(tuned);
                        });
    }
  }
  auto times = timed ? time_in_turns(jobs, 5, 0.005) : std::map<std::string, double>();
  const auto counted_with = [&](const Multiplier& multiplier) {
    return [&random, multiplier](const Range& range, std::size_t n) {
      return Product(range, n, random).limb_products(multiplier);
    };
  };

  for (const Range& range : ranges()) {
    if (range.name == "full") continue;
    std::cout << std::left << std::setw(11) << test::pure_methods[method].name << std::setw(14)
              << range.name << std::right << std::fixed << std::setprecision(3) << std::setw(8);
    range.predicted[method] == 0 ? std::cout << "" : std::cout << range.predicted[method];
    std::cout << std::setw(13)
              << mean_ratio(range, sizes, counted_with(test::pure_methods[method].multiplier))
              << std::setw(14) << mean_ratio(range, sizes, counted_with(tuned));
    if (timed) {
      std::cout << std::setw(13) << mean_ratio(range, sizes, [&](const Range& r, std::size_t n) {
        return times[job_name(r, n)];
      });
    }
    std::cout << '\n';
  }
}

void run(const Invocation& invocation) {
  if (invocation.arguments.size() == 2 && invocation.arguments[0] == "--thresholds")
    return print_thresholds(big::Engine::named(invocation.arguments[1]));
  if (!invocation.arguments.empty())
    throw std::runtime_error("the options are --verify and --thresholds KERNEL");
  std::cout << "method     product          paper  count, pure  count, tuned  time, tuned\n";
  for (std::size_t method = 0; method < test::pure_methods.size(); ++method) {
    const std::size_t smallest = method == 0 || invocation.verify_only ? 100 : 2000;
    print_method(method, sizes_from(smallest), !invocation.verify_only);
  }
}

}  // namespace
}  // namespace totient::bench

int main(int argc, char** argv) {
  return totient::bench::run_benchmark(argc, argv, totient::bench::run);
}
