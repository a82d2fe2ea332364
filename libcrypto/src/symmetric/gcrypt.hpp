// For this folder alone, which is the only user of libgcrypt.
#pragma once

#include <gcrypt.h>

#include "totient/crypto/hash.hpp"
#include "totient/error.hpp"

namespace totient::crypto::gcrypt {

/// Comes before any other call, and may be repeated.
void initialise();
void require_success(gcry_error_t status);
int algorithm_of(Hash hash);

}  // namespace totient::crypto::gcrypt
