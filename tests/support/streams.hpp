// Sources, sinks and randomness held in memory.
#pragma once

#include <algorithm>
#include <limits>
#include <stdexcept>
#include <string>
#include <utility>

#include "totient/crypto/stream.hpp"
#include "totient/random.hpp"

namespace totient::test {

class StringSource final : public crypto::Source {
 public:
  /// Gives at most `step` bytes at a time, as a pipe may.
  explicit StringSource(std::string data,
                        std::size_t step = std::numeric_limits<std::size_t>::max())
      : data_(std::move(data)), step_(step) {}

  std::size_t read(ByteSpan buffer) override {
    if (ended_) throw std::logic_error("a read past the end would wait on a terminal");
    const std::size_t count = std::min({buffer.size(), step_, data_.size() - position_});
    std::ranges::copy(bytes_of(data_).subspan(position_, count), buffer.begin());
    position_ += count;
    ended_ = count == 0;
    return count;
  }

 private:
  std::string data_;
  std::size_t step_;
  std::size_t position_ = 0;
  bool ended_ = false;
};

struct StringSink final : crypto::Sink {
  void write(ByteView bytes) override { data += text_of(bytes); }

  std::string data;
};

/// Gives exactly the bytes that a known answer was made with.
class ScriptedRandom final : public Random {
 public:
  explicit ScriptedRandom(ByteView script) : script_(std::string(text_of(script))) {}

  void fill(ByteSpan out) override {
    if (script_.read_fully(out) != out.size()) throw std::logic_error("the script ran out");
  }

 private:
  StringSource script_;
};

/// Fills each request with one byte, which is one more each time.
class CountingRandom final : public Random {
 public:
  explicit CountingRandom(std::uint8_t first) : next_(first) {}

  void fill(ByteSpan out) override { std::ranges::fill(out, next_++); }

 private:
  std::uint8_t next_;
};

/// A generator that has failed.
class StuckRandom final : public Random {
 public:
  void fill(ByteSpan out) override { std::ranges::fill(out, 0); }
};

}  // namespace totient::test
