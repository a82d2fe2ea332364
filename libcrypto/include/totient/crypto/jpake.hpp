// A key exchange that a short code authenticates: J-PAKE (RFC 8236) in ffdhe3072, with key
// confirmation. docs/formats.md gives its bytes, and docs/security.md its promises.
#pragma once

#include "totient/cxx20.hpp"

#include <atomic>

#include "totient/crypto/exchange.hpp"

#pragma GCC visibility push(default)

namespace totient::crypto::jpake {

/// Nine secret digits, which are good for one guess. A code and its copies may serve any number of
/// exchanges, even at once, but only the first to reach a confirmation goes on.
class Code {
 public:
  static Code generate(Random& random = system_random());
  /// Ignores dashes and white space. Anything else but nine digits is an InputError.
  static Code parse(ByteView text);

  /// In ASCII.
  [[nodiscard]] ByteView digits() const { return digits_; }
  /// Such as "482-119-305".
  [[nodiscard]] SecretBytes text() const;

  /// Whether an exchange has sent its own confirmation, or has judged its peer's.
  [[nodiscard]] bool is_spent() const { return *is_spent_; }
  /// Throws InputError if it was spent already.
  void spend();

 private:
  explicit Code(SecretBytes digits) : digits_(std::move(digits)) {}

  SecretBytes digits_;
  std::shared_ptr<std::atomic<bool>> is_spent_ = std::make_shared<std::atomic<bool>>(false);
};

/// Sides whose uses do not fit each other part with the code unspent.
using Use = dh::Use;

struct Terms {
  Code code;
  Use use = Use::key;
  big::Engine engine = {};
};

/// A side that finds the codes to differ throws `Error::Code::wrong_passphrase`.
class Exchange : public dh::Exchange {
 public:
  // The connector speaks first. `random` must outlive the exchange.
  static std::unique_ptr<Exchange> connector(Terms terms, Random& random = system_random());
  static std::unique_ptr<Exchange> listener(Terms terms, Random& random = system_random());
};

}  // namespace totient::crypto::jpake

#pragma GCC visibility pop
