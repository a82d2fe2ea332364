#pragma once

#include <atomic>
#include <memory>
#include <utility>

#include "totient/big/precomputed.hpp"
#include "totient/crypto/dh.hpp"

namespace totient::crypto::dh {

/// Powers of g. A table makes them several times as fast, but costs as much as three of them. So it
/// is built for the fourth, and a program that makes one key never pays for it.
///
/// No thread waits for the table: a fork would strand a lock whose holder was building it.
class Group::Generator {
 public:
  Generator(big::Residue g, std::size_t exponent_bits)
      : g_(std::move(g)), exponent_bits_(exponent_bits) {}

  [[nodiscard]] big::Residue pow(const big::Secret& x) {
    const big::FixedBase* table = x.width() <= exponent_bits_ ? table_by_now() : nullptr;
    return table != nullptr ? table->pow(x) : g_.pow(x);
  }

 private:
  // Every fourth call builds one until one is in place, so a builder that was lost is made good.
  const big::FixedBase* table_by_now() {
    const big::FixedBase* table = table_;
    if (table != nullptr || ++uses_ % 4 != 0) return table;
    auto built = std::make_unique<const big::FixedBase>(g_, exponent_bits_);
    if (table_.compare_exchange_strong(table, built.get())) owner_ = std::move(built);
    return table_;
  }

  big::Residue g_;
  std::size_t exponent_bits_;
  std::atomic<unsigned> uses_ = 0;
  std::atomic<const big::FixedBase*> table_ = nullptr;
  std::unique_ptr<const big::FixedBase> owner_;
};

}  // namespace totient::crypto::dh
