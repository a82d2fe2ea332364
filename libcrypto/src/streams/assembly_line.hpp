#pragma once

#include <condition_variable>
#include <cstdint>
#include <exception>
#include <mutex>
#include <optional>

namespace totient::crypto {

/// Lets threads overlap the reading, transforming and writing of a stream. Each brings a worker,
/// which holds one piece at a time:
///
///     bool read(std::uint64_t piece)    one worker at a time, in order; tells whether more follow
///     void transform()                  any number at once
///     void write()                      one worker at a time, in the same order
///
/// An exception waits for its piece's turn to be written, and ends the work there. So the output
/// and the error are what one thread would give.
class AssemblyLine {
 public:
  template <class Worker>
  void join(Worker& worker) {
    for (;;) {
      std::exception_ptr failure;
      const std::optional<std::uint64_t> piece = read(worker, failure);
      if (!piece) return;
      attempt(failure, [&] { worker.transform(); });

      std::unique_lock lock(writing_);
      turn_changed_.wait(lock, [&] { return has_failed_ || next_to_write_ == *piece; });
      if (has_failed_) return;
      attempt(failure, [&] { worker.write(); });
      has_failed_ = failure != nullptr;
      ++next_to_write_;
      lock.unlock();
      turn_changed_.notify_all();
      if (failure) std::rethrow_exception(failure);
    }
  }

 private:
  template <class Step>
  static void attempt(std::exception_ptr& failure, Step step) {
    try {
      if (!failure) step();
    } catch (...) {
      failure = std::current_exception();
    }
  }

  template <class Worker>
  std::optional<std::uint64_t> read(Worker& worker, std::exception_ptr& failure) {
    const std::scoped_lock lock(reading_);
    if (!has_more_) return std::nullopt;
    has_more_ = false;
    attempt(failure, [&] { has_more_ = worker.read(next_to_read_); });
    return next_to_read_++;
  }

  std::mutex reading_;
  bool has_more_ = true;
  std::uint64_t next_to_read_ = 0;

  std::mutex writing_;
  std::condition_variable turn_changed_;
  bool has_failed_ = false;
  std::uint64_t next_to_write_ = 0;
};

}  // namespace totient::crypto
