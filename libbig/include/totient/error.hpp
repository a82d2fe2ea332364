// The three kinds of error. Bad input is an InputError and a wrong result that was caught is an
// ArithmeticFault. A caller's own mistake is a std::invalid_argument. No message holds a secret.
#pragma once

#include "totient/cxx20.hpp"

#include <stdexcept>
#include <string>

#pragma GCC visibility push(default)

namespace totient {

/// `what()` gives the cause. `hint()` gives the next step, and may be empty. Both are for people,
/// and their words may change; a program goes by `code()`.
class Error : public std::runtime_error {
 public:
  /// A later release may add codes, at the end.
  enum class Code {
    system,            ///< as when there is no randomness, or a stream fails
    forbidden,         ///< by libgcrypt's FIPS mode
    arithmetic_fault,  ///< that of every ArithmeticFault
    // The rest are those of an InputError.
    invalid_value,  ///< a number or a message that this operation does not take
    damaged,        ///< malformed, or cut short
    past_limit,     ///< too large, too deep or too costly
    unsupported,    ///< a format, version or algorithm that totient does not have
    wrong_kind,     ///< sound, but not what is needed here, or not allowed for this use
    ambiguous,      ///< it can be read in more than one way
    weak_key,       ///< only `Settings::allow_weak` admits it
    invalid_key,    ///< the numbers of a key or group fail a check
    passphrase_needed,
    wrong_passphrase,
    no_matching_key,    ///< none of the keys is among a file's recipients
    decryption_failed,  ///< changed, or for another key; every padding failure has this code
    unauthenticated,    ///< a file with no integrity check was refused
    bad_signature,
    other_signing,  ///< the signature is valid, but under other options
    peer_refused,
    peer_differs,  ///< in its key, its group or its version
    bad_message,   ///< from the peer, or from whoever carries its bytes
  };

  Error(Code code, const std::string& cause, const std::string& hint = {})
      : std::runtime_error(cause), hint_(hint), code_(code) {}

  [[nodiscard]] const char* hint() const noexcept { return hint_.what(); }
  [[nodiscard]] Code code() const noexcept { return code_; }

 private:
  std::runtime_error hint_;  // a string that is copied without throwing
  Code code_;
};

/// A key, file or number is malformed, past a limit, or does not verify.
class InputError : public Error {
 public:
  InputError(Code code, const std::string& cause, const std::string& hint = {})
      : Error(code, cause, hint) {}
};

/// A result failed its check and was withheld.
class ArithmeticFault : public Error {
 public:
  explicit ArithmeticFault(const std::string& cause, const std::string& hint = {})
      : Error(Code::arithmetic_fault, cause, hint) {}
};

}  // namespace totient

#pragma GCC visibility pop
