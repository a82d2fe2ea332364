#pragma once

#include "totient/cxx20.hpp"

#include <memory>
#include <string_view>
#include <vector>

#include "totient/big/witness.hpp"

namespace totient::big {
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
  /// Whether the kernel takes constant time. If it does not, nothing that uses this engine does.
  [[nodiscard]] bool is_constant_time() const;
  /// The most powers that `pow_batch` computes at once.
  [[nodiscard]] std::size_t lanes() const;
  /// Null when nothing is checked.
  [[nodiscard]] const std::shared_ptr<Checker>& checker() const { return checker_; }

  /// By kernel and checker.
  bool operator==(const Engine& other) const;

 private:
  friend struct EngineParts;

  explicit Engine(const Toolset& toolset) : toolset_(&toolset) {}

  const Toolset* toolset_;
  std::shared_ptr<Checker> checker_;
};

/// Every kernel, whether or not this processor runs it.
std::vector<std::string_view> kernel_names();
bool kernel_available(std::string_view name);

}  // namespace totient::big

#pragma GCC visibility pop
