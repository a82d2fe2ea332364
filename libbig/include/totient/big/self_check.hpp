#pragma once

#include <atomic>
#include <memory>

#include "totient/big/witness.hpp"
#include "totient/random.hpp"

namespace totient::big::oracle {
class Numeration;
}  // namespace totient::big::oracle

#pragma GCC visibility push(default)

namespace totient::big {

/// Checks an engine's products with the digit oracle: `Engine().checked_by(self_check)`. A wrong
/// one is an ArithmeticFault that names the kernel and the operation. Threads may share a checker.
///
/// The oracle's time and addresses depend on its operands, so checked work is not constant-time.
class SelfCheck final : public Checker {
 public:
  enum class Mode {
    full,    ///< every digit of every product, in base 2^64
    tree,    ///< the same in base 256, which trusts no multiply instruction and is much slower
    sample,  ///< a random segment of the first few products, and then of one in `sample_period`
  };

  static constexpr std::uint64_t sample_period = 32;

  /// `random` is used here only, to seed the sampling.
  explicit SelfCheck(Mode mode = Mode::full, Random& random = system_random());

  bool wants_witness() override;
  void check(const Witness& witness) override;

  /// How many products have passed.
  [[nodiscard]] std::uint64_t verified() const { return verified_; }

 private:
  [[nodiscard]] std::uint64_t draw(std::uint64_t index) const;

  Mode mode_;
  std::shared_ptr<const oracle::Numeration> numeration_;
  std::uint64_t seed_ = 0;
  std::atomic<std::uint64_t> offered_ = 0;
  std::atomic<std::uint64_t> verified_ = 0;
};

}  // namespace totient::big

#pragma GCC visibility pop
