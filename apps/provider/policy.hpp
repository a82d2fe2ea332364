// Whether the provider may work in this process, and on what.
#pragma once

#include <string>

#include "provider/openssl.hpp"
#include "totient/big/engine.hpp"

namespace totient::provider {

struct Policy {
  /// If this is not empty, the provider offers nothing, and this says why.
  std::string objection;
  big::Engine engine = {};
  bool takes_rsa_operations = true;
  bool leaks_timing = false;
};

/// From the host's version, the provider's section of the configuration, and the processor. It
/// calls nothing of the OpenSSL that we link until that is known to be the host's.
Policy read_policy(const OSSL_CORE_HANDLE* core, const OSSL_DISPATCH* core_functions);

}  // namespace totient::provider
