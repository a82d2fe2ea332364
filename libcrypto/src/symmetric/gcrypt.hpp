// For this folder alone, which is the only user of libgcrypt.
#pragma once

#include <gcrypt.h>

#include <string>

#include "totient/crypto/hash.hpp"
#include "totient/error.hpp"

namespace totient::crypto::gcrypt {

// Checking the version is all the set-up that these calls need, and may be repeated. Secure memory
// and the end of initialisation are left to the host program, whether it comes before or after.
inline void initialise() {
  static const bool usable = gcry_check_version("1.9.0") != nullptr;
  if (!usable) throw Error("libgcrypt is too old", "version 1.9.0 or later is needed");
}

inline void require_success(gcry_error_t status) {
  if (status != 0) throw Error(std::string("libgcrypt failed: ") + gcry_strerror(status));
}

int algorithm_of(Hash hash);

}  // namespace totient::crypto::gcrypt
