// OpenSSL falls back on its default provider only if a configuration activates no other, and
// totient counts as another. A configuration has no conditions with which to make up for that. So
// the one that `totient provider config` writes always activates the default provider, after all
// that the extended file activates and just before totient.
#pragma once

#include "provider/core.hpp"

namespace totient::provider {

/// Undoes that activation if OpenSSL would not have fallen back. It calls only the core, so it also
/// works where the provider stands aside. It must be called while the provider is being loaded.
void withdraw_unwanted_fallback(const Core& core);

}  // namespace totient::provider
