// Times Integer beside GMP and Crypto++ from 256 bits to a million, and shows how its time grows.
//
//     totient-bench-integer [--verify] [--benchmark_filter=REGEX]
//
// Every library returns a new number from each operation, as its C++ operators do.
#include <benchmark/benchmark.h>
#include <cryptopp/integer.h>
#include <cryptopp/nbtheory.h>

#include <cmath>
#include <iomanip>
#include <iostream>

#include "bench/turns.hpp"
#include "support/gmp.hpp"
#include "totient/big/number_theory.hpp"

namespace totient::bench {
namespace {

using big::Integer;
using CryptoInteger = CryptoPP::Integer;

struct Totient {
  using Number = Integer;
  static constexpr std::string_view name = "totient";
  static Number from(const Integer& x) { return x; }
  static Integer back(const Number& x) { return x; }
  static Number divisor(const Number& a, const Number& b) { return gcd(a, b); }
  static Number root(const Number& a) { return isqrt(a); }
  static int symbol(const Number& a, const Number& n) { return jacobi(a, n); }
  static Number read(const std::string& text) { return Integer(text); }
  static std::string print(const Number& a) { return a.to_string(); }
};

struct Gmp {
  using Number = mpz_class;
  static constexpr std::string_view name = "GMP";
  static Number from(const Integer& x) { return test::to_mpz(x); }
  static Integer back(const Number& x) { return test::to_integer(x); }
  static Number divisor(const Number& a, const Number& b) { return gcd(a, b); }
  static Number root(const Number& a) { return sqrt(a); }
  static int symbol(const Number& a, const Number& n) {
    return mpz_jacobi(a.get_mpz_t(), n.get_mpz_t());
  }
  static Number read(const std::string& text) { return Number(text, 10); }
  static std::string print(const Number& a) { return a.get_str(); }
};

struct CryptoPlusPlus {
  using Number = CryptoInteger;
  static constexpr std::string_view name = "Crypto++";
  static Number from(const Integer& x) {
    const Bytes bytes = x.to_bytes();
    return {bytes.data(), bytes.size()};
  }
  static Integer back(const Number& x) {
    Bytes bytes(x.ByteCount());
    x.Encode(bytes.data(), bytes.size());
    return Integer::from_bytes(bytes);
  }
  static Number divisor(const Number& a, const Number& b) { return Number::Gcd(a, b); }
  static Number root(const Number& a) { return a.SquareRoot(); }
  static int symbol(const Number& a, const Number& n) { return CryptoPP::Jacobi(a, n); }
  static Number read(const std::string& text) { return Number(text.c_str()); }
  static std::string print(const Number& a) { return CryptoPP::IntToString(a, 10); }
};

struct Inputs {
  Inputs(std::size_t bits, Random& random)
      : a(big::random_bits(bits, random).set_bit(bits - 1)),
        b(big::random_bits(bits, random).set_bit(bits - 1)),
        wide(big::random_bits(2 * bits, random)) {}

  Integer a;
  Integer b;
  Integer wide;
  std::string text = a.to_string();
};

struct Operation {
  std::function<void(std::size_t)> timed;
  std::function<Integer()> result;
};

struct Kind {
  std::string name;
  /// The time must grow no faster than the size to this power.
  double exponent;
  /// Past this Crypto++ needs seconds for each call, and is left out.
  std::size_t most_bits_for_cryptopp;
};

constexpr std::size_t most_bits = 1'000'000;

std::vector<Kind> kinds() {
  const double toom4 = std::log(7) / std::log(4);
  return {
      {"add", 1, most_bits},        {"multiply", toom4, most_bits}, {"square", toom4, most_bits},
      {"divide", toom4, most_bits}, {"gcd", toom4, 100'000},        {"jacobi", toom4, 100'000},
      {"isqrt", toom4, 100'000},    {"read", toom4, 100'000},       {"print", toom4, 100'000}};
}

// In the order of kinds().
template <class Library>
std::vector<Operation> operations_of(const Inputs& inputs) {
  using Number = typename Library::Number;
  const auto make = [](const auto& compute) {
    return Operation{[compute](std::size_t /*call*/) { compute(); },
                     [compute] { return Library::back(compute()); }};
  };
  const Number a = Library::from(inputs.a);
  const Number b = Library::from(inputs.b);
  const Number wide = Library::from(inputs.wide);
  const Number odd = Library::from(inputs.b | 1);
  return {make([=] { return Number(a + b); }),
          make([=] { return Number(a * b); }),
          make([=] { return Number(a * a); }),
          make([=] { return Number(wide % b); }),
          make([=] { return Library::divisor(a, b); }),
          {[=](std::size_t /*call*/) { benchmark::DoNotOptimize(Library::symbol(a, odd)); },
           [=] { return Integer(Library::symbol(a, odd)); }},
          make([=] { return Library::root(a); }),
          make([text = inputs.text] { return Library::read(text); }),
          {[=](std::size_t /*call*/) { Library::print(a); },
           [=] { return Integer(Library::print(a)); }}};
}

std::string job_name(const Kind& kind, std::size_t bits, std::string_view library) {
  return (kind.name + '/' + std::to_string(bits) + '/').append(library);
}

// Checks each answer against GMP's.
template <class Library>
void add_jobs(Jobs& jobs, const Inputs& inputs, std::size_t bits) {
  const std::vector<Operation> operations = operations_of<Library>(inputs);
  const std::vector<Operation> judge = operations_of<Gmp>(inputs);
  for (std::size_t i = 0; i < operations.size(); ++i) {
    const Kind kind = kinds()[i];
    if (Library::name == CryptoPlusPlus::name && bits > kind.most_bits_for_cryptopp) continue;
    const std::string name = job_name(kind, bits, Library::name);
    if (operations[i].result() != judge[i].result()) throw std::runtime_error(name + " is wrong");
    jobs.emplace_back(name, operations[i].timed);
  }
}

using Times = std::map<std::string, double>;

void print_ratios(Times times, const std::vector<std::size_t>& sizes,
                  const Invocation& invocation) {
  std::cout << "work           bits   totient, us     x GMP  x Crypto++\n" << std::fixed;
  for (const Kind& kind : kinds()) {
    for (const std::size_t bits : sizes) {
      const double ours = times[job_name(kind, bits, Totient::name)];
      if (ours == 0) continue;
      std::cout << std::left << std::setw(10) << kind.name << std::right << std::setw(9) << bits
                << std::setprecision(2) << std::setw(14) << ours << std::setw(10)
                << times[job_name(kind, bits, Gmp::name)] / ours;
      const double theirs = times[job_name(kind, bits, CryptoPlusPlus::name)];
      if (theirs != 0) std::cout << std::setw(12) << theirs / ours;
      std::cout << '\n';
      invocation.record(job_name(kind, bits, "Integer"), Gmp::name,
                        times[job_name(kind, bits, Gmp::name)] / ours);
    }
  }
}

void print_growth(Random& random) {
  constexpr std::array<std::size_t, 3> sizes{most_bits / 10, most_bits, 10 * most_bits};
  Jobs jobs;
  for (const std::size_t bits : sizes) {
    const Inputs inputs(bits, random);
    add_jobs<Totient>(jobs, inputs, bits);
    add_jobs<Gmp>(jobs, inputs, bits);
  }
  Times times = time_in_turns(jobs, 5);
  std::cout << "\nten times the bits      limit   to 10^6   to 10^7   and GMP's\n"
            << std::setprecision(1);
  for (const Kind& kind : kinds()) {
    if (times[job_name(kind, sizes[0], Totient::name)] == 0) continue;
    std::cout << std::left << std::setw(19) << kind.name << std::right << std::setw(10)
              << std::pow(10, kind.exponent);
    for (const std::string_view library : {Totient::name, Gmp::name}) {
      const auto time = [&](std::size_t i) { return times[job_name(kind, sizes[i], library)]; };
      std::cout << std::setw(10) << time(1) / time(0) << std::setw(10) << time(2) / time(1);
    }
    std::cout << '\n';
  }
}

void run(const Invocation& invocation) {
  std::vector<std::size_t> sizes{256, 2048, 8192, 16384};
  if (!invocation.verify_only) sizes.insert(sizes.end(), {65536, most_bits});
  test::SeededRandom random;
  Jobs jobs;
  for (const std::size_t bits : sizes) {
    const Inputs inputs(bits, random);
    add_jobs<Totient>(jobs, inputs, bits);
    add_jobs<Gmp>(jobs, inputs, bits);
    add_jobs<CryptoPlusPlus>(jobs, inputs, bits);
  }
  std::cout << "All libraries agree.\n";
  if (invocation.verify_only) return;
  print_ratios(time_in_turns(jobs, 9), sizes, invocation);
  print_growth(random);
}

}  // namespace
}  // namespace totient::bench

int main(int argc, char** argv) {
  return totient::bench::run_benchmark(argc, argv, totient::bench::run);
}
