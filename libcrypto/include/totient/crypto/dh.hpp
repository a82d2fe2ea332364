// Finite-field Diffie-Hellman. Groups and keys are checked when they are built, and are immutable
// afterwards, so any number of threads may share one. Bad values throw InputError.
#pragma once

#include "totient/cxx20.hpp"

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "totient/big/modulus.hpp"
#include "totient/crypto/settings.hpp"

#pragma GCC visibility push(default)

namespace totient::crypto::dh {

inline constexpr std::size_t min_weak_bits = 1024;
inline constexpr std::size_t max_bits = 8192;

struct Parameters {
  big::Integer p;
  big::Integer g;
  std::optional<big::Integer> q = {};  ///< the prime order of g; without it, p must be a safe prime
};

class Group {
 public:
  /// The groups of RFC 7919 and RFC 3526, under OpenSSL's names: ffdhe3072, modp_2048 and so on.
  static std::vector<std::string_view> names();
  static Group named(std::string_view name, const Settings& settings = {});

  /// A named group is recognised by its value. Any other has its primes tested, which is slow.
  explicit Group(Parameters parameters, const Settings& settings = {});
  /// Throws unless a group may have a prime of this size.
  static void require_size(std::size_t bits, const Settings& settings = {});

  /// Empty for a group that has no name.
  [[nodiscard]] std::string_view name() const { return name_; }
  [[nodiscard]] const Parameters& parameters() const { return parameters_; }
  [[nodiscard]] std::size_t bits() const { return modulus_.bits(); }
  /// The bytes in p.
  [[nodiscard]] std::size_t size() const { return big::bytes_for(bits()); }
  /// The length of the private exponents that are generated in this group.
  [[nodiscard]] std::size_t exponent_bits() const;
  /// The same group with its q stated. Throws if g generates every number, which has no prime
  /// order.
  [[nodiscard]] Group with_order() const;

  bool operator==(const Group& other) const {
    return parameters_.p == other.parameters_.p && parameters_.g == other.parameters_.g;
  }

 private:
  friend class PublicKey;
  friend class PrivateKey;
  class TOTIENT_INTERNAL Generator;

  void check_unnamed() const;
  [[nodiscard]] bool has_safe_prime() const;
  [[nodiscard]] bool in_range(const big::Integer& x) const;
  [[nodiscard]] bool in_subgroup(const big::Integer& x) const;

  Parameters parameters_;
  big::Modulus modulus_;
  std::string_view name_;
  std::shared_ptr<Generator> generator_;
};

/// Its name, or else such as "an unnamed 2048-bit group".
std::string describe(const Group& group);

class PublicKey {
 public:
  /// Checks that 1 < y < p - 1, and that y lies in the subgroup of g.
  PublicKey(Group group, big::Integer y);

  [[nodiscard]] const Group& group() const { return group_; }
  [[nodiscard]] const big::Integer& y() const { return y_; }

  bool operator==(const PublicKey&) const = default;

 private:
  friend class PrivateKey;

  /// A power of g, which needs no test of membership.
  PublicKey(Group group, const big::Residue& power);

  Group group_;
  big::Integer y_;
};

class PrivateKey {
 public:
  /// It is public whether x is longer than the group's usual exponents and, if so, its width.
  PrivateKey(Group group, const big::Secret& x);
  static PrivateKey generate(Group group, Random& random = system_random());

  [[nodiscard]] const Group& group() const { return group_; }
  [[nodiscard]] const big::Secret& x() const { return x_; }
  /// Costs an exponentiation. From the fourth in one Group and its copies, that comes from a table.
  [[nodiscard]] PublicKey public_key() const;

  /// y^x mod p, padded to the length of p. It is not uniform, so prefer `derive_key`.
  [[nodiscard]] SecretBytes shared_value(const PublicKey& peer) const;
  /// 32 bytes: HKDF-SHA256 of the shared value, with no salt.
  [[nodiscard]] SecretBytes derive_key(const PublicKey& peer, ByteView info = {}) const;

 private:
  Group group_;
  big::Secret x_;
};

}  // namespace totient::crypto::dh

#pragma GCC visibility pop
