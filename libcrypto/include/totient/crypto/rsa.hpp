// RSA keys, encryption and signatures (RFC 8017). Keys are checked when they are built, and are
// immutable afterwards, so any number of threads may share one. Bad keys and inputs throw
// InputError.
#pragma once

#include "totient/cxx20.hpp"

#include <optional>

#include "totient/big/modulus.hpp"
#include "totient/crypto/hash.hpp"
#include "totient/crypto/settings.hpp"
#include "totient/crypto/stream.hpp"
#include "totient/team.hpp"

#pragma GCC visibility push(default)

namespace totient::crypto::rsa {

inline constexpr std::size_t min_weak_bits = 512;
inline constexpr std::size_t max_bits = 16384;

struct PssRestrictions {
  bool operator==(const PssRestrictions&) const = default;

  Hash hash;
  Hash mgf1_hash;
  std::size_t min_salt_size;
};

/// An RSA-PSS key (RFC 4055) may only make PSS signatures, perhaps only of one kind.
struct Usage {
  bool operator==(const Usage&) const = default;

  bool is_pss_only = false;
  std::optional<PssRestrictions> pss = {};
};

struct Oaep {
  Hash hash = Hash::sha256;
  std::optional<Hash> mgf1_hash = {};  ///< `hash`, unless given
  Bytes label = {};
};

/// An RSAES-OAEP key (RFC 4055) may only encrypt, and only with OAEP.
struct OaepOnly {
  /// The options that the key names, if it does. They are its owner's wish, and are not enforced.
  std::optional<Oaep> stated = {};
};

class PublicKey {
 public:
  PublicKey(big::Integer n, big::Integer e, const Settings& settings = {}, const Usage& usage = {});

  [[nodiscard]] const big::Integer& n() const { return n_; }
  [[nodiscard]] const big::Integer& e() const { return e_; }
  [[nodiscard]] std::size_t bits() const { return modulus_.bits(); }
  /// The bytes in one block.
  [[nodiscard]] std::size_t size() const { return big::bytes_for(bits()); }
  [[nodiscard]] const big::Engine& engine() const { return modulus_.engine(); }
  [[nodiscard]] const Usage& usage() const { return usage_; }
  [[nodiscard]] const std::optional<OaepOnly>& oaep_only() const { return oaep_only_; }
  /// Of a key that is not an RSA-PSS one.
  [[nodiscard]] PublicKey restricted_to(OaepOnly oaep_only) const;

  // The raw operations leave these to their callers.

  /// Throws for an RSA-PSS key.
  void require_may_encrypt() const;
  /// Throws for an RSAES-OAEP key. It comes before any use but OAEP.
  void require_not_oaep_only() const;

  /// block^e mod n, with no padding: RSAEP and RSAVP1. `block` has `size()` bytes and is below n.
  [[nodiscard]] Bytes raw_public(ByteView block) const;

  /// The slow checks: n has no small factor, and is no prime or power of one.
  void check() const;

  bool operator==(const PublicKey& other) const {
    return n_ == other.n_ && e_ == other.e_ && usage_ == other.usage_ &&
           oaep_only_.has_value() == other.oaep_only_.has_value();
  }

 private:
  friend class PrivateKey;

  [[nodiscard]] big::Secret value_of(ByteView block) const;

  big::Integer n_;
  big::Integer e_;
  big::Modulus modulus_;
  Usage usage_;
  std::optional<OaepOnly> oaep_only_;
};

/// A third or later prime.
struct OtherPrime {
  big::Secret r;
  big::Secret exponent;     ///< d mod (r - 1)
  big::Secret coefficient;  ///< the inverse, modulo r, of the product of the primes before it
};

/// The secret numbers of a key, named as in RFC 8017 3.2.
struct PrivateParts {
  big::Secret d;
  big::Secret p;
  big::Secret q;
  big::Secret dp;
  big::Secret dq;
  big::Secret q_inverse;
  std::vector<OtherPrime> others = {};
};

class PrivateKey {
 public:
  /// Checks that the numbers fit together, but not that the factors are prime. Their bit lengths
  /// are public.
  PrivateKey(PublicKey public_key, PrivateParts parts);
  /// Computes the numbers for the CRT.
  static PrivateKey from_primes(PublicKey public_key, const big::Secret& d,
                                std::vector<big::Secret> primes);
  /// Factors n with the help of d, which takes as long as some tens of private operations.
  static PrivateKey from_exponent(PublicKey public_key, const big::Secret& d,
                                  Random& random = system_random());

  /// A key of exactly `bits` bits with e = 65537, from random probable primes (FIPS 186-5 A.1.3).
  static PrivateKey generate(std::size_t bits, const Settings& settings = {},
                             Random& random = system_random(), const Team& team = {});

  [[nodiscard]] const PublicKey& public_key() const { return public_; }
  [[nodiscard]] const PrivateParts& parts() const { return parts_; }

  /// block^d mod n, with no padding: RSADP and RSASP1. It takes constant time and is blinded
  /// afresh on each call. The result is re-encrypted, and a mismatch throws ArithmeticFault.
  [[nodiscard]] SecretBytes raw_private(ByteView block, Random& random = system_random()) const;
  /// The same for each block, with the same protections. A vector kernel is fastest on a multiple
  /// of four blocks. If one is refused or goes wrong, none is returned.
  [[nodiscard]] std::vector<SecretBytes> raw_private_batch(std::span<const ByteView> blocks,
                                                           Random& random = system_random()) const;

  /// The slow checks: the factors are prime, and the two halves of the key undo each other.
  void check(Random& random = system_random()) const;

 private:
  struct TOTIENT_INTERNAL Factors;

  void check_pairwise(Random& random) const;
  [[nodiscard]] SecretBytes checked_root(const big::Secret& root, ByteView block) const;

  PublicKey public_;
  PrivateParts parts_;
  std::shared_ptr<const Factors> factors_;
};

/// Throws if the key is too small for the hash.
std::size_t max_message_size(const PublicKey& key, const Oaep& oaep = {});

/// RSAES-OAEP.
Bytes encrypt(const PublicKey& key, ByteView message, const Oaep& oaep = {},
              Random& random = system_random());

/// Every padding failure gives the same error after the same work.
SecretBytes decrypt(const PrivateKey& key, ByteView ciphertext, const Oaep& oaep = {});

// RSAES-PKCS1-v1_5, for peers that have nothing else.

std::size_t max_pkcs1_message_size(const PublicKey& key);
Bytes encrypt_pkcs1(const PublicKey& key, ByteView message, Random& random = system_random());
/// Wrong padding is no error. It gives a pseudorandom message, always the same for one key and
/// ciphertext, so that no attacker can tell it from right padding. So success proves nothing.
/// The call takes the same time for a message of any length.
SecretBytes decrypt_pkcs1(const PrivateKey& key, ByteView ciphertext);

enum class SignaturePadding { pss, pkcs1 };

/// What is not given is taken from an RSA-PSS key's restrictions, if there are any.
struct Signing {
  SignaturePadding padding = SignaturePadding::pss;
  std::optional<Hash> hash = {};       ///< otherwise SHA-256
  std::optional<Hash> mgf1_hash = {};  ///< otherwise `hash`
  /// Otherwise signing takes the size of the hash, and verifying accepts any.
  std::optional<std::size_t> salt_size = {};
};

/// With both hashes filled in. Throws if the key does not allow it.
Signing completed(const PublicKey& key, Signing signing);
/// Such as "PSS with sha256".
std::string describe(const Signing& signing);
/// Of an RSA-PSS key: the signatures that it may make.
std::string describe(const Usage& usage);

Bytes sign(const PrivateKey& key, ByteView message, const Signing& signing = {},
           Random& random = system_random());
Bytes sign(const PrivateKey& key, Source& message, const Signing& signing = {},
           Random& random = system_random());
Bytes sign_digest(const PrivateKey& key, ByteView message_digest, const Signing& signing = {},
                  Random& random = system_random());
/// Many at once, through `raw_private_batch`.
std::vector<Bytes> sign_digests(const PrivateKey& key, std::span<const ByteView> message_digests,
                                const Signing& signing = {}, Random& random = system_random());
/// What `sign_digest` and `sign_digests` take.
Bytes digest_to_sign(const PublicKey& key, Source& message, const Signing& signing = {});

/// Whether the signature is valid, made in just this way. These try nothing else, and throw nothing
/// about the signature or the key.
[[nodiscard]] bool verifies(const PublicKey& key, ByteView message, ByteView signature,
                            const Signing& signing = {});
[[nodiscard]] bool verifies(const PublicKey& key, Source& message, ByteView signature,
                            const Signing& signing = {});
[[nodiscard]] bool verifies_digest(const PublicKey& key, ByteView message_digest,
                                   ByteView signature, const Signing& signing = {});

/// The way in which the key signed the message, if it did in any. This is for explaining a failure,
/// and never for accepting a signature: it tries SHA-1 too, and ignores the key's restrictions.
std::optional<Signing> find_signing(const PublicKey& key, ByteView message, ByteView signature);
std::optional<Signing> find_signing(const PublicKey& key, Source& message, ByteView signature);

/// The signature was not made in the way that was asked for, but as `found()` says.
class OtherSigning : public InputError {
 public:
  explicit OtherSigning(const Signing& found);

  [[nodiscard]] const Signing& found() const { return found_; }

 private:
  Signing found_;
};

/// Throws InputError unless `verifies` accepts the signature. Only after a refusal does it look for
/// the reason, as `find_signing` does. It reads the message at most once.
void verify(const PublicKey& key, ByteView message, ByteView signature,
            const Signing& signing = {});
void verify(const PublicKey& key, Source& message, ByteView signature, const Signing& signing = {});

}  // namespace totient::crypto::rsa

#pragma GCC visibility pop
