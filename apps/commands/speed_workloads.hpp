// What `totient speed` times.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "totient/crypto/settings.hpp"

namespace totient::app {

/// One public call of the library. Its argument counts the calls, and varies the input.
using Operation = std::function<void(std::size_t)>;

class Workload {
 public:
  static std::string patterns();
  static std::vector<std::string> usual_names();

  /// A name that fits none of the patterns is a UsageError.
  explicit Workload(std::string name);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] std::size_t operations_per_call() const { return operations_per_call_; }
  /// Makes the keys and inputs, which is not part of what is timed.
  [[nodiscard]] Operation prepare(const crypto::Settings& settings) const {
    return prepare_(bits_, settings);
  }

 private:
  std::string name_;
  std::size_t bits_ = 0;
  std::size_t operations_per_call_ = 1;
  Operation (*prepare_)(std::size_t, const crypto::Settings&) = nullptr;
};

}  // namespace totient::app
