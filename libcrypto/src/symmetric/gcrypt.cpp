#include "symmetric/gcrypt.hpp"

#include <malloc.h>
#include <pthread.h>

#include <cstdlib>
#include <string>

#include "totient/crypto/settings.hpp"

namespace totient::crypto {

// Checking the version is all the set-up that these calls need, and may be repeated. Secure memory
// and the end of initialisation are left to the host program, whether it comes before or after.
void gcrypt::initialise() {
  // The first check must not race. Unlike a function's static, pthread_once starts again in a child
  // that was forked in the middle of it.
  static constinit pthread_once_t once = PTHREAD_ONCE_INIT;
  static constinit bool usable = false;
  pthread_once(&once, [] { usable = gcry_check_version("1.9.0") != nullptr; });
  if (!usable)
    throw Error(Error::Code::system, "libgcrypt is too old", "version 1.9.0 or later is needed");
}

void gcrypt::require_success(gcry_error_t status) {
  if (status == 0) return;
  throw Error(Error::Code::system, std::string("libgcrypt failed: ") + gcry_strerror(status),
              gcry_fips_mode_active()
                  ? "it is in FIPS mode, which forbids some of what totient needs"
                  : "");
}

void gcrypt::require_allowed(gcry_error_t status, const std::string& what,
                             const std::string& hint) {
  if (status == 0 || !gcry_fips_mode_active()) return require_success(status);
  throw Error(Error::Code::forbidden, "libgcrypt is in FIPS mode, which forbids " + what,
              hint.empty() ? "use a system that is not in that mode" : hint);
}

// In FIPS mode, libgcrypt allows no other allocator.
void make_libgcrypt_wipe() {
  gcrypt::initialise();
  if (gcry_fips_mode_active()) return;
  const auto is_secure = [](const void* /*block*/) { return 0; };
  const auto wipe_and_free = [](void* block) {
    wipe(block, malloc_usable_size(block));
    std::free(block);
  };
  gcry_set_allocation_handler(std::malloc, std::malloc, is_secure, std::realloc, wipe_and_free);
}

}  // namespace totient::crypto
