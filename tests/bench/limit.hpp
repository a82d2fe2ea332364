// The processor's limit: the school method's digit products, at the peak rate of the multiplier.
#pragma once

#include <functional>
#include <string_view>

namespace totient::bench {

struct Limit {
  /// Only the kernels for x86-64 have a `peak`.
  static Limit of(std::string_view kernel);

  /// For windows of 5 bits, or for e = 65537, in units of the time of `peak`.
  [[nodiscard]] double power(std::size_t bits, std::size_t exponent_bits) const;
  [[nodiscard]] double public_power(std::size_t bits) const;

  /// Nothing but independent multiplications.
  std::function<void(std::size_t)> peak;
  double products_per_call = 1;
  std::size_t digit_bits = 64;

 private:
  [[nodiscard]] double cost(std::size_t bits, double squares, double products) const;
};

}  // namespace totient::bench
