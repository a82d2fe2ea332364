// The side of an Engine that only the library's own arithmetic sees.
#pragma once

#include "totient/big/engine.hpp"

namespace totient::big {

struct Kernel;
struct Multiplier;

struct EngineParts {
  static Engine engine_of(const Toolset& toolset) { return Engine(toolset); }
  static const Toolset& toolset_of(const Engine& engine) { return *engine.toolset_; }
  /// Null unless the engine's checker is a SelfCheck in the quick mode.
  static oracle::SelfCheckState* quick_state_of(const Engine& engine) {
    return engine.checker_ ? engine.checker_->quick_state() : nullptr;
  }
};

const Kernel& kernel_of(const Engine& engine);
const Multiplier& multiplier_of(const Engine& engine);
const Multiplier& secret_multiplier_of(const Engine& engine);

/// Names the kernel in the witness, and hands it to the engine's checker, which must exist.
void testify(const Engine& engine, Witness witness);

}  // namespace totient::big
