// Finds RSA keys that anyone could break. It works on public numbers alone, so its time depends on
// them, and it never returns a factor. A key that passes may still be weak in some other way.
#pragma once

#include "totient/cxx20.hpp"

#include <string>

#include "totient/crypto/key.hpp"

#pragma GCC visibility push(default)

namespace totient::crypto::audit {

enum class Problem {
  small,         ///< below 2048 bits
  small_factor,  ///< below 2^20
  close_primes,  ///< Fermat's method factors it at once
  small_d,       ///< Wiener's method finds the private exponent
  roca,          ///< made by the library of CVE-2017-15361
  shared_prime,  ///< with another key
  bad_exponent,
  invalid,     ///< the modulus is a prime or a power of one, or the private numbers do not fit
  unreadable,  ///< locked, damaged, past a limit, or in a format that we do not read
};

/// Such as "small-factor".
std::string_view name_of(Problem problem);

/// They need not make a valid key.
struct PublicNumbers {
  big::Integer n;
  big::Integer e;
};

/// Something in a file that is an RSA key, or may be.
struct Sighting {
  std::size_t line;  ///< from 1, or 0 in a binary file
  std::string place;
  std::optional<PublicNumbers> numbers = {};
  /// What is wrong with it, if it has no numbers.
  std::optional<Problem> problem = {};
  std::string description = {};
};

/// Every key of a file, with those of authorities and in comments. It throws nothing about the
/// contents, and takes text of any length. The passphrases are tried on whatever is locked.
std::vector<Sighting> survey(ByteView file, const big::Engine& engine = {},
                             std::span<const SecretBytes> passphrases = {});

struct Finding {
  std::size_t key = 0;
  Problem problem = {};
  std::size_t partner = 0;  ///< for a shared prime, a key that has it too
};

/// In the order of the keys. Copies of one key share nothing. The work grows about linearly, and
/// `on_progress` hears what share of it is done, on any of the team's threads.
std::vector<Finding> examine(std::span<const PublicNumbers> keys, const big::Engine& engine = {},
                             const Team& team = {},
                             const std::function<void(double)>& on_progress = {});

struct Screening {
  std::vector<Finding> findings;
  /// How many moduli were spared the test for a prime or a power of one.
  std::size_t untested = 0;
};

/// As `examine`, in bounded time, for keys that are about to be used. The test for a prime modulus
/// takes cubic time, so it starts with the shortest, and stops at the work of 1024 keys of 4096
/// bits. Every other test covers every key.
Screening screen(std::span<const PublicNumbers> keys, const big::Engine& engine = {},
                 const Team& team = {});

}  // namespace totient::crypto::audit

#pragma GCC visibility pop
