// For this folder alone, which is the only user of libgcrypt.
#pragma once

#include <gcrypt.h>

#include <string>

#include "totient/crypto/hash.hpp"
#include "totient/error.hpp"

namespace totient::crypto::gcrypt {

/// Comes before any other call, and may be repeated.
void initialise();
void require_success(gcry_error_t status);
/// For a step that FIPS mode is known to forbid. `what` is such as "3DES".
void require_allowed(gcry_error_t status, const std::string& what, const std::string& hint = {});
int algorithm_of(Hash hash);

}  // namespace totient::crypto::gcrypt
