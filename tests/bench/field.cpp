// Times Residue beside GMP and OpenSSL, modulo the primes of Curve25519 and P-256.
//
//     totient-bench-field [--verify] [KERNEL] [--benchmark_filter=REGEX]
//
// Each result is the next operand. totient returns a new Residue every time, while its rivals write
// into numbers that they already have. GMP's products and sums are not constant-time.
#include <openssl/bn.h>

#include <iomanip>
#include <iostream>

#include "bench/turns.hpp"
#include "support/gmp.hpp"
#include "totient/big/number_theory.hpp"

namespace totient::bench {
namespace {

using big::Integer;

struct Inputs {
  Integer prime;
  Integer x;
  Integer y;
  Integer exponent;
};

class TotientField {
 public:
  static constexpr std::string_view name = "totient";

  TotientField(const Inputs& inputs, const big::Engine& engine)
      : x_(big::Modulus(inputs.prime, engine).reduce(inputs.x)),
        y_(x_.modulus().reduce(inputs.y)),
        exponent_(inputs.exponent) {}

  void multiply() { x_ = x_ * y_; }
  void square() { x_ = x_.squared(); }
  void add() { x_ = x_ + y_; }
  void power() { x_ = x_.pow(exponent_); }
  [[nodiscard]] Integer value() const { return x_.value().to_integer_vartime(); }

 private:
  big::Residue x_;
  big::Residue y_;
  big::Secret exponent_;
};

class GmpField {
 public:
  static constexpr std::string_view name = "GMP";

  explicit GmpField(const Inputs& inputs)
      : prime_(test::to_mpz(inputs.prime)),
        x_(test::to_mpz(inputs.x)),
        y_(test::to_mpz(inputs.y)),
        exponent_(test::to_mpz(inputs.exponent)) {}

  void multiply() { x_ = (product_ = x_ * y_) % prime_; }
  void square() { x_ = (product_ = x_ * x_) % prime_; }
  void add() {
    x_ += y_;
    if (x_ >= prime_) x_ -= prime_;
  }
  void power() {
    mpz_powm_sec(x_.get_mpz_t(), x_.get_mpz_t(), exponent_.get_mpz_t(), prime_.get_mpz_t());
  }
  [[nodiscard]] Integer value() const { return test::to_integer(x_); }

 private:
  mpz_class prime_;
  mpz_class x_;
  mpz_class y_;
  mpz_class exponent_;
  mpz_class product_;
};

// Its numbers stay in Montgomery's form, but for a power, which takes and gives plain ones.
class OpensslField {
 public:
  static constexpr std::string_view name = "OpenSSL";

  explicit OpensslField(const Inputs& inputs)
      : prime_(number(inputs.prime)),
        x_(number(inputs.x)),
        y_(number(inputs.y)),
        exponent_(number(inputs.exponent)) {
    require(BN_MONT_CTX_set(form_.get(), prime_.get(), context_.get()));
    enter(x_.get());
    enter(y_.get());
  }

  void multiply() { multiply_by(y_.get()); }
  void square() { multiply_by(x_.get()); }
  void add() { require(BN_mod_add_quick(x_.get(), x_.get(), y_.get(), prime_.get())); }
  void power() {
    require(BN_mod_exp_mont_consttime(x_.get(), plain(), exponent_.get(), prime_.get(),
                                      context_.get(), form_.get()));
    enter(x_.get());
  }
  [[nodiscard]] Integer value() {
    Bytes bytes(static_cast<std::size_t>(BN_num_bytes(plain())));
    BN_bn2bin(plain(), bytes.data());
    return Integer::from_bytes(bytes);
  }

 private:
  using Number = std::shared_ptr<BIGNUM>;

  static void require(int status) {
    if (status != 1) throw std::runtime_error("OpenSSL failed");
  }
  static Number number(const Integer& x) {
    const Bytes bytes = x.to_bytes();
    return {BN_bin2bn(bytes.data(), static_cast<int>(bytes.size()), nullptr), BN_free};
  }
  void enter(BIGNUM* x) { require(BN_to_montgomery(x, x, form_.get(), context_.get())); }
  const BIGNUM* plain() {
    require(BN_from_montgomery(plain_.get(), x_.get(), form_.get(), context_.get()));
    return plain_.get();
  }
  void multiply_by(const BIGNUM* factor) {
    require(BN_mod_mul_montgomery(x_.get(), x_.get(), factor, form_.get(), context_.get()));
  }

  std::shared_ptr<BN_CTX> context_{BN_CTX_new(), BN_CTX_free};
  std::shared_ptr<BN_MONT_CTX> form_{BN_MONT_CTX_new(), BN_MONT_CTX_free};
  Number prime_;
  Number x_;
  Number y_;
  Number exponent_;
  Number plain_ = number(0);
};

constexpr std::array<std::string_view, 4> works{"multiply", "square", "add", "power"};

std::string job_name(std::string_view work, const Integer& prime, std::string_view library) {
  return (std::string(work) + '/' + std::to_string(prime.bit_length()) + '/').append(library);
}

// Returns what one of each job makes of x.
template <class Field>
Integer add_jobs(Jobs& jobs, const Integer& prime, Field start) {
  const auto field = std::make_shared<Field>(std::move(start));
  const std::array<std::function<void(std::size_t)>, works.size()> calls{
      [field](std::size_t /*call*/) { field->multiply(); },
      [field](std::size_t /*call*/) { field->square(); },
      [field](std::size_t /*call*/) { field->add(); },
      [field](std::size_t /*call*/) { field->power(); }};
  for (std::size_t i = 0; i < works.size(); ++i) {
    calls[i](0);
    jobs.emplace_back(job_name(works[i], prime, Field::name), calls[i]);
  }
  return field->value();
}

void print_ratios(std::map<std::string, double> times, const Integer& prime,
                  const Invocation& invocation) {
  for (const std::string_view work : works) {
    const double ours = times[job_name(work, prime, TotientField::name)];
    if (ours == 0) continue;
    std::cout << std::left << std::setw(10) << work << std::right << std::setw(5)
              << prime.bit_length() << std::setprecision(1) << std::setw(14) << 1000 * ours
              << std::setprecision(2);
    for (const std::string_view rival : {GmpField::name, OpensslField::name}) {
      const double ratio = times[job_name(work, prime, rival)] / ours;
      std::cout << std::setw(11) << ratio;
      invocation.record(job_name(work, prime, "Residue"), rival, ratio);
    }
    std::cout << '\n';
  }
}

void run(const Invocation& invocation) {
  const auto engine =
      big::Engine::named(invocation.arguments.empty() ? "auto" : invocation.arguments[0]);
  const auto two_to_the = [](int exponent) { return Integer(1) << exponent; };
  const std::array primes{two_to_the(255) - 19,
                          two_to_the(256) - two_to_the(224) + two_to_the(192) + two_to_the(96) - 1};
  test::SeededRandom random;
  Jobs jobs;
  for (const Integer& prime : primes) {
    const Inputs inputs{prime, random_below(prime, random), random_below(prime, random), prime - 2};
    const Integer ours = add_jobs(jobs, prime, TotientField(inputs, engine));
    if (ours != add_jobs(jobs, prime, GmpField(inputs)) ||
        ours != add_jobs(jobs, prime, OpensslField(inputs))) {
      throw std::runtime_error("the libraries disagree");
    }
  }
  std::cout << "All libraries agree.\n";
  if (invocation.verify_only) return;
  const std::map times = time_in_turns(jobs, 9);
  std::cout << "work       bits   totient, ns      x GMP  x OpenSSL\n" << std::fixed;
  for (const Integer& prime : primes) print_ratios(times, prime, invocation);
}

}  // namespace
}  // namespace totient::bench

int main(int argc, char** argv) {
  return totient::bench::run_benchmark(argc, argv, totient::bench::run);
}
