// Turning the provider on in OpenSSL's configuration, and finding out whether it is on.
#pragma once

#include "cli/context.hpp"
#include "openssl/openssl_program.hpp"

namespace totient::app {

/// The module of this installation. If there is none, this is an Error.
std::string provider_module();

/// A whole configuration, with the kernel and the self-check of `options`. With `extended`, it
/// includes that file and adds the provider to what it says.
std::string provider_configuration(const GlobalOptions& options,
                                   const std::optional<std::string>& extended);

/// Why an OpenSSL that has been seen not to use the provider does not.
Error why_provider_is_unused(const OpenSslProgram& openssl);

/// What a loaded provider says of itself.
std::optional<std::string> provider_status(const OpenSslProgram& openssl);

}  // namespace totient::app
