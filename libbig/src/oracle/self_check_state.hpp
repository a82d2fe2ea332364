#pragma once

#include <optional>

#include "oracle/fingerprints.hpp"
#include "oracle/tally.hpp"
#include "totient/big/self_check.hpp"

namespace totient::big::oracle {

/// What a SelfCheck keeps. A kernel may make the quick check on its own digits, and then uses this.
struct SelfCheckState {
  SelfCheckState(SelfCheck::Mode its_mode, Random& random);

  Tally verified;
  SelfCheck::Mode mode;
  std::shared_ptr<const Numeration> numeration;
  std::optional<Fingerprints> fingerprints;  ///< for `quick`
};

/// Throws the ArithmeticFault of a check that failed. `where` is empty, or begins with a comma.
[[noreturn]] void stop_work(std::string_view operation, std::string_view kernel,
                            std::string_view where = {});

}  // namespace totient::big::oracle
