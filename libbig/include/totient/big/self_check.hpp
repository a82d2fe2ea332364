#pragma once

#include <atomic>
#include <memory>

#include "totient/big/witness.hpp"
#include "totient/random.hpp"

namespace totient::big::oracle {
struct SelfCheckState;
}  // namespace totient::big::oracle

#pragma GCC visibility push(default)

namespace totient::big {

/// Checks an engine's products: `Engine().checked_by(self_check)`. A wrong one is an
/// ArithmeticFault that names the kernel and the operation. Threads may share a checker.
///
/// Every mode but `tree` takes constant time.
class SelfCheck final : public Checker {
 public:
  enum class Mode {
    full,    ///< every digit of every product, by the digit oracle in base 2^64
    tree,    ///< the same in base 256, which trusts no multiply instruction and is much slower
    sample,  ///< a random segment of the first few products, and then of one in `sample_period`
    quick,   ///< every product modulo a secret prime, in linear time; a fault names its first digit
  };

  static constexpr std::uint64_t sample_period = 32;

  /// `random` is used here only, to seed the sampling or to draw the prime.
  explicit SelfCheck(Mode mode = Mode::full, Random& random = system_random());
  SelfCheck(const SelfCheck&) = delete;
  SelfCheck& operator=(const SelfCheck&) = delete;

  bool wants_witness() override;
  void check(const Witness& witness) override;

  [[nodiscard]] Mode mode() const;
  /// How many products have passed.
  [[nodiscard]] std::uint64_t verified() const;

  // For the library's own kernels. It is no part of the interface.
  [[nodiscard]] oracle::SelfCheckState& state() const { return *state_; }

 private:
  std::shared_ptr<oracle::SelfCheckState> state_;
};

}  // namespace totient::big

#pragma GCC visibility pop
