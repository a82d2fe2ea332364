#pragma once

#include <chrono>
#include <cmath>
#include <functional>
#include <iostream>
#include <string>

namespace totient::bench {

/// A search's time is close to exponential, so it takes a mean, and that has a wide error.
class Mean {
 public:
  void time(const std::function<void()>& action) {
    const auto start = std::chrono::steady_clock::now();
    action();
    const double seconds =
        std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    ++count_;
    sum_ += seconds;
    sum_of_squares_ += seconds * seconds;
  }

  [[nodiscard]] double value() const { return sum_ / count_; }

  void print(const std::string& name) const {
    const double error = std::sqrt((sum_of_squares_ / count_ - value() * value()) / (count_ - 1));
    std::cout << name << ": " << value() << " s, standard error " << error << ", from " << count_
              << " runs\n";
  }

 private:
  int count_ = 0;
  double sum_ = 0;
  double sum_of_squares_ = 0;
};

}  // namespace totient::bench
