#pragma once

#include "totient/cxx20.hpp"

#pragma GCC visibility push(default)

namespace totient {

/// Arm promises that an instruction's time does not depend on its data only while the thread's DIT
/// bit is set. While one of these lives, that bit is set on a processor that has it, and threads
/// that this one starts inherit it. Elsewhere this does nothing.
class DataIndependentTiming {
 public:
  DataIndependentTiming(const DataIndependentTiming&) = delete;
  DataIndependentTiming& operator=(const DataIndependentTiming&) = delete;

#ifdef __aarch64__
  DataIndependentTiming();
  ~DataIndependentTiming();

 private:
  bool was_clear_;
#else
  // NOLINTNEXTLINE(modernize-use-equals-default): a variable would count as unused
  DataIndependentTiming() {}
#endif
};

}  // namespace totient

#pragma GCC visibility pop
