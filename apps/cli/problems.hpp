// What an audit finds: in words, and as a reason to refuse a key.
#pragma once

#include <string>

#include "cli/context.hpp"
#include "totient/crypto/audit.hpp"

namespace totient::app {

/// `partner` says where the other key of a shared prime is.
std::string describe_problem(crypto::audit::Problem problem,
                             const crypto::audit::PublicNumbers& key, const std::string& partner);
const char* advice_on(crypto::audit::Problem problem);

/// Refuses the keys if anyone could break one of them, unless --allow-weak was given. Each has
/// the name of its file.
void refuse_breakable(const Context& context, std::span<const crypto::Key> keys,
                      std::span<const std::string> names);

}  // namespace totient::app
