#include "provider/fallback.hpp"

#include "base/provider_names.hpp"

namespace totient::provider {

// OpenSSL skips the section of a provider that is active already. So the default provider has the
// setting only if the extended file did not activate it.
void withdraw_unwanted_fallback(const Core& core) {
  if (core.text(app::fallback_setting).empty()) return;
  const std::vector<Core> active = core.surroundings().active_providers;
  if (active.size() < 2) return;
  for (const Core& other : active) {
    if (!other.text(app::fallback_setting).empty()) other.deactivate();
  }
}

}  // namespace totient::provider
