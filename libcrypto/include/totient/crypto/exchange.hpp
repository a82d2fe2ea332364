// A live Diffie-Hellman exchange with fresh exponents, on the SIGMA pattern. docs/formats.md gives
// its bytes, and docs/security.md its promises.
#pragma once

#include "totient/cxx20.hpp"

#include "totient/crypto/dh.hpp"
#include "totient/crypto/protocol.hpp"
#include "totient/crypto/rsa.hpp"

#pragma GCC visibility push(default)

namespace totient::crypto::dh {

struct Identities {
  rsa::PrivateKey own;
  rsa::PublicKey peer;
};

/// What a side will do with the key. A key goes with a key, and sending with receiving. The values
/// are sent, so they never change.
enum class Use : std::uint8_t { key = 0, sending = 1, receiving = 2 };

/// Nothing is negotiated: the exchange fails unless both sides have the same group, their uses fit,
/// and both or neither have identities.
struct Terms {
  Group group;
  /// Without them, whoever carries the bytes can take part unseen, until the two sides compare
  /// their fingerprints.
  std::optional<Identities> identities;
  Use use = Use::key;
};

/// No statement is longer.
inline constexpr std::size_t max_statement_size = 119;

/// Whether a message is what one side of an exchange signs to prove who it is. Whoever gets you to
/// sign one in any other way can pass as you, so a program that signs strangers' files refuses it.
bool is_exchange_statement(ByteView message);

class Exchange : public Party {
 public:
  // The connector speaks first. `random` must outlive the exchange.
  static std::unique_ptr<Exchange> connector(Terms terms, Random& random = system_random());
  static std::unique_ptr<Exchange> listener(Terms terms, Random& random = system_random());

  // Before `is_done`, these throw std::invalid_argument.

  /// 32 bytes.
  [[nodiscard]] SecretBytes key() const { return result("key"); }
  /// In hex. It is the same on both sides only if the key is, and tells nothing about the key.
  [[nodiscard]] std::string fingerprint() const;

 private:
  [[nodiscard]] SecretBytes result(const std::string& purpose) const;
  /// 32 bytes for that purpose, from the shared value and the transcript so far.
  [[nodiscard]] virtual SecretBytes derive(const std::string& purpose) const = 0;
};

}  // namespace totient::crypto::dh

#pragma GCC visibility pop
