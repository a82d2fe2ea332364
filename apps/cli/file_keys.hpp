#pragma once

#include "cli/context.hpp"
#include "totient/crypto/cms.hpp"

namespace totient::app {

enum class Direction { encrypt, decrypt };

/// The keys that `encrypt` or `decrypt` was given. A key file may hold several, and then those that
/// cannot serve are reported and left out. `secret_path` may be empty.
crypto::cms::Keys load_file_keys(Context& context, const std::vector<std::string>& key_paths,
                                 const std::string& secret_path, Direction direction);

}  // namespace totient::app
