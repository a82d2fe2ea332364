// PKCS#12 (RFC 7292): a list of bags, each with a key, a certificate or something else.
#pragma once

#include "keys/base/item.hpp"

namespace totient::crypto::pkcs12 {

inline constexpr std::string_view plain_data = "1.2.840.113549.1.7.1";
inline constexpr std::string_view encrypted_data = "1.2.840.113549.1.7.6";
inline constexpr std::string_view key_bag = "1.2.840.113549.1.12.10.1.1";
inline constexpr std::string_view shrouded_key_bag = "1.2.840.113549.1.12.10.1.2";
inline constexpr std::string_view certificate_bag = "1.2.840.113549.1.12.10.1.3";
inline constexpr std::string_view revocation_bag = "1.2.840.113549.1.12.10.1.4";
inline constexpr std::string_view x509_certificate = "1.2.840.113549.1.9.22.1";
inline constexpr std::string_view x509_revocation_list = "1.2.840.113549.1.9.23.1";
inline constexpr std::string_view friendly_name = "1.2.840.113549.1.9.20";
inline constexpr std::string_view local_key_id = "1.2.840.113549.1.9.21";

struct Bag {
  /// In DER. Empty if this is no bag of an X.509 certificate.
  [[nodiscard]] ByteView certificate() const;
  /// The same for an X.509 revocation list.
  [[nodiscard]] ByteView revocation_list() const;
  /// Its friendly name, or nothing.
  [[nodiscard]] std::string name() const;

  /// A shrouded key has been decrypted, and is a `key_bag`.
  std::string type;
  SecretBytes value;
  SecretBytes attributes = {};  ///< the whole SET, or nothing
  KeyDetails details = {};      ///< its protection, and what that costs
  bool is_legacy = false;       ///< it was shrouded by a scheme older than PBES2
};

/// Takes BER, and checks the MAC if there is one. It asks only if an empty passphrase does not fit.
std::vector<Bag> read_bags(ByteView file, Reading& reading);

/// The key, and then the certificates in its details.
std::vector<Bag> bags_for(const Key& key);
/// The passphrase may be empty. If it is not, its hashes cost no less than `old`. If a
/// bag is a legacy one, the file has 3DES and SHA-1, so that what imported it still does.
SecretBytes write_bags(std::span<const Bag> bags, ByteView passphrase, const PassphraseCost& old,
                       Random& random);

}  // namespace totient::crypto::pkcs12
