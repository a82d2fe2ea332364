#pragma once

#include "totient/cxx20.hpp"

#include <memory>

#include "totient/big/witness.hpp"
#include "totient/random.hpp"

#pragma GCC visibility push(default)

namespace totient::big {

/// Checks an engine's products: `Engine().checked_by(self_check)`. A wrong one is an
/// ArithmeticFault that names the kernel and the operation. Threads may share a checker.
///
/// Every mode but `tree` takes constant time.
class SelfCheck final : public Checker {
 public:
  enum class Mode {
    full,   ///< every digit of every product, by the digit oracle in base 2^64
    tree,   ///< the same in base 256, which trusts no multiply instruction and is much slower
    quick,  ///< every product modulo a secret prime, in linear time; a fault names its first digit
  };

  /// `random` is used here only, to draw the prime of `quick`.
  explicit SelfCheck(Mode mode = Mode::full, Random& random = system_random());
  SelfCheck(const SelfCheck&) = delete;
  SelfCheck& operator=(const SelfCheck&) = delete;

  void check(const Witness& witness) override;

  [[nodiscard]] Mode mode() const;
  /// How many products have passed.
  [[nodiscard]] std::uint64_t verified() const;

 private:
  [[nodiscard]] oracle::SelfCheckState* quick_state() const override;

  std::shared_ptr<oracle::SelfCheckState> state_;
};

}  // namespace totient::big

#pragma GCC visibility pop
