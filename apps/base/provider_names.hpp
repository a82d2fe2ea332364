// The names on which the provider and the configurations that the command writes must agree.
#pragma once

namespace totient::app {

/// A property that only the provider's algorithms have. A program's own query replaces whatever the
/// configuration says about `provider`, as stunnel's `provider!=fips` does, but leaves this one.
inline constexpr const char* own_property = "totient.arithmetic=yes";

/// This setting is in the provider's section, and in a section that activates the default provider
/// only in case nothing else is active.
inline constexpr const char* fallback_setting = "totient-fallback";

}  // namespace totient::app
