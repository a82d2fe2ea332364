#pragma once

#include "totient/cxx20.hpp"

#include "totient/big/engine.hpp"
#include "totient/error.hpp"

#pragma GCC visibility push(default)

namespace totient::crypto {

/// Keys and groups with fewer bits than this are weak.
inline constexpr std::size_t min_strong_bits = 2048;

/// Given when a key or group is built, which then keeps the engine for all its work.
struct Settings {
  big::Engine engine = {};
  /// Admits RSA moduli from 512 bits and DH primes from 1024.
  bool allow_weak = false;
};

/// Makes libgcrypt wipe the memory that it frees, which may hold what it derived from a passphrase.
/// This sets its allocator for the whole process, and turns off its secure memory. So it is for a
/// program with no other use of libgcrypt, before any other call.
void make_libgcrypt_wipe();

}  // namespace totient::crypto

#pragma GCC visibility pop
