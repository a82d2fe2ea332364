#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "totient/big/witness.hpp"

namespace totient::big {
struct Kernel;
struct Multiplier;
struct Toolset;
}  // namespace totient::big

#pragma GCC visibility push(default)

namespace totient::big {

/// How to compute: a kernel, and perhaps a checker that sees each of its products. It is a cheap
/// value that moduli and keys carry with them; there is no global setting.
class Engine {
 public:
  /// The best constant-time kernel for this processor. For a size at which `adx` beats a
  /// vector kernel, it uses that instead. A kernel that is asked for by name serves every size.
  Engine();

  /// "auto" or one of `kernel_names()`. A kernel that this processor lacks is an InputError.
  static Engine named(std::string_view name);

  [[nodiscard]] Engine checked_by(std::shared_ptr<Checker> checker) const;

  [[nodiscard]] std::string_view kernel_name() const;
  /// Whether the kernel is. If not, no promise of constant time holds for what uses this engine.
  [[nodiscard]] bool is_constant_time() const;
  /// The most powers that `pow_batch` computes at once.
  [[nodiscard]] std::size_t lanes() const;
  /// Null when nothing is checked.
  [[nodiscard]] const std::shared_ptr<Checker>& checker() const { return checker_; }

  /// By kernel and checker.
  bool operator==(const Engine& other) const;

  // The rest is for the library's own arithmetic. It is no part of the interface, and may change.
  TOTIENT_INTERNAL explicit Engine(const Toolset& toolset) : toolset_(&toolset) {}
  [[nodiscard]] const Toolset& toolset() const { return *toolset_; }
  [[nodiscard]] TOTIENT_INTERNAL const Kernel& kernel() const;
  [[nodiscard]] TOTIENT_INTERNAL const Multiplier& multiplier() const;
  [[nodiscard]] TOTIENT_INTERNAL const Multiplier& secret_multiplier() const;
  [[nodiscard]] bool wants_witness() const { return checker_ && checker_->wants_witness(); }
  /// Names the kernel in a witness that was wanted, and hands it to the checker.
  void testify(Witness witness) const;

 private:
  const Toolset* toolset_;
  std::shared_ptr<Checker> checker_;
};

/// Every kernel, whether or not this processor runs it.
std::vector<std::string_view> kernel_names();
bool kernel_available(std::string_view name);

}  // namespace totient::big

#pragma GCC visibility pop
