#pragma once

#include <atomic>
#include <memory>
#include <utility>

namespace totient::big {

/// A value that the first of several threads sets, and that is constant from then on. No thread
/// ever waits, as one does at a mutex or at a function's static, so a fork can strand nothing.
template <class T>
class SetOnce {
 public:
  constexpr SetOnce() = default;
  SetOnce(const SetOnce&) = delete;
  SetOnce& operator=(const SetOnce&) = delete;
  ~SetOnce() { delete value_.load(); }

  /// Null until it is set.
  [[nodiscard]] const T* get() const { return value_; }

  /// Returns the value that counts, which may be another thread's.
  const T& offer(T value) {
    auto mine = std::make_unique<const T>(std::move(value));
    const T* first = nullptr;
    return value_.compare_exchange_strong(first, mine.get()) ? *mine.release() : *first;
  }

 private:
  std::atomic<const T*> value_ = nullptr;
};

}  // namespace totient::big
