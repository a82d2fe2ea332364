// JSON (RFC 8259) for key files. A general parser would copy a private key into strings that are
// never wiped, and branch on each of its characters. This one keeps views, and reveals only layout.
#pragma once

#include <string_view>
#include <vector>

namespace totient::crypto::json {

inline constexpr int max_nesting = 32;

struct Value {
  enum class Kind { object, array, string, other };

  /// Null if this is no object, or lacks it. A name that is repeated is an InputError.
  [[nodiscard]] const Value* member(std::string_view wanted) const;

  Kind kind;
  std::string_view name = {};  ///< within its object
  std::string_view text = {};  ///< of a string, with any escapes as they stand
  std::vector<Value> children = {};
};

/// Takes one value from the start of `rest`, or throws InputError.
Value take_value(std::string_view& rest);

}  // namespace totient::crypto::json
