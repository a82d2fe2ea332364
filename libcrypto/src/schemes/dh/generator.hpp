#pragma once

#include <mutex>
#include <optional>
#include <utility>

#include "totient/big/precomputed.hpp"
#include "totient/crypto/dh.hpp"

namespace totient::crypto::dh {

/// Powers of g. A table makes them several times as fast, but costs as much as three of them. So it
/// is built for the fourth, and a program that makes one key never pays for it.
class Group::Generator {
 public:
  Generator(big::Residue g, std::size_t exponent_bits)
      : g_(std::move(g)), exponent_bits_(exponent_bits) {}

  [[nodiscard]] big::Residue pow(const big::Secret& x) {
    return x.width() <= exponent_bits_ && has_table_by_now() ? table_->pow(x) : g_.pow(x);
  }

 private:
  bool has_table_by_now() {
    const std::scoped_lock lock(mutex_);
    if (!table_ && ++uses_ > 3) table_.emplace(g_, exponent_bits_);
    return table_.has_value();
  }

  big::Residue g_;
  std::size_t exponent_bits_;
  std::mutex mutex_;
  int uses_ = 0;
  std::optional<big::FixedBase> table_;
};

}  // namespace totient::crypto::dh
