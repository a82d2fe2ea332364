// Whether the provider may work in this process, and on what.
#pragma once

#include <string>

#include "provider/core.hpp"
#include "totient/big/engine.hpp"

namespace totient::provider {

struct Policy {
  /// If this is not empty, the provider offers nothing, and this says why.
  std::string objection;
  big::Engine engine = {};
  bool takes_rsa_operations = true;
  /// Off unless asked for. OpenSSL copies a key once to the provider that works on it, and goes on
  /// using that copy after the key's public value has been set anew. With two providers of DH, an
  /// agreement can so be with the old peer. An RSA key cannot be changed.
  bool takes_dh = false;
  bool leaks_timing = false;
};

/// From the host's version, the provider's section of the configuration, and the processor. It
/// calls nothing of the OpenSSL that we link until that is known to be the host's.
Policy read_policy(const Core& core);

}  // namespace totient::provider
