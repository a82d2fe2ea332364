// Turning the provider on in OpenSSL's configuration, and finding out whether it is on.
#pragma once

#include "openssl/configuration.hpp"
#include "openssl/openssl_program.hpp"
#include "totient/error.hpp"

namespace totient::app {

/// The module of this installation. If there is none, this is an Error.
std::string provider_module();

/// The file that OpenSSL reads as things are: OPENSSL_CONF, or else the one that `program` was
/// built with. Empty if that variable is, since OpenSSL then reads none.
std::string configuration_in_force(const std::string& program);

struct ProviderSettings {
  std::optional<std::string> kernel;
  std::optional<std::string> self_check;
  bool dh = false;
};

/// A whole configuration, which includes the file at `base_path` and adds the provider to `base`,
/// which is what that file says. With no path, `base` is empty and the configuration stands alone.
std::string provider_configuration(const ProviderSettings& settings, const Configuration& base,
                                   const std::optional<std::string>& base_path);

/// Why an OpenSSL that has been seen not to use the provider does not.
Error why_provider_is_unused(const OpenSslProgram& openssl);

/// What a loaded provider says of itself.
std::optional<std::string> provider_status(const OpenSslProgram& openssl);

}  // namespace totient::app
