#pragma once

#include <algorithm>
#include <array>
#include <utility>

#include "totient/error.hpp"

namespace totient::provider {

/// OpenSSL does not tell a constructor which algorithm it serves. So this gives each value a
/// function of its own, which calls `Call(value, arguments...)`. They are handed out while the
/// offer is built, which happens once in a process.
template <auto Call, class Value, class... Arguments>
class Trampolines {
 public:
  using Function = void*(Arguments...);

  /// `value` is a pointer, and not null.
  static Function* for_value(Value value) {
    auto* slot = std::ranges::find(values(), value);
    if (slot == values().end()) slot = std::ranges::find(values(), nullptr);
    if (slot == values().end())
      throw Error(Error::Code::system, "OpenSSL has more algorithms than this module expects");
    *slot = value;
    return functions(std::make_index_sequence<slots>())
        .at(static_cast<std::size_t>(slot - values().begin()));
  }

 private:
  static constexpr std::size_t slots = 16;

  static std::array<Value, slots>& values() {
    static constinit std::array<Value, slots> the_values{};
    return the_values;
  }

  template <std::size_t Slot>
  static void* call(Arguments... arguments) {
    return Call(std::get<Slot>(values()), arguments...);
  }

  template <std::size_t... Slots>
  static std::array<Function*, slots> functions(std::index_sequence<Slots...> /*slots*/) {
    return {call<Slots>...};
  }
};

}  // namespace totient::provider
