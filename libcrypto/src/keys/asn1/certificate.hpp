#pragma once

#include "asn1/der.hpp"
#include "totient/crypto/key.hpp"

namespace totient::crypto {

/// A Time of RFC 5280 4.1.2.5. Empty if it is no date.
std::optional<std::chrono::sys_seconds> take_time(der::Reader& fields);
SecretBytes encode_time(std::chrono::sys_seconds time);

/// As tools print a serial number: in hex, without a byte for its sign.
std::string serial_text(ByteView integer_contents);

/// The `listed_name` of each certificate on a revocation list (RFC 5280 5.1). `fields` are those
/// after its issuer.
std::vector<std::string> certificates_revoked(ByteView issuer, der::Reader fields);

/// How CMS names a certificate.
struct CertificateId {
  Bytes issuer_and_serial;  ///< in DER
  Bytes key_identifier;     ///< empty if it states none
};

/// Of the certificate that a key came in, if it came in one.
std::optional<CertificateId> certificate_id_of(const Key& key);

/// What a certificate is among those of its file.
enum class Role {
  leaf,
  root_or_leaf,  ///< as `openssl req -x509` makes it, for an authority or for anybody
  authority,
  issuer,  ///< an authority that issued another of them
};

/// The parts of an X.509 certificate (RFC 5280 4.1) that say whose key it is, and what that key is
/// for. Its signature is not checked.
class Certificate {
 public:
  explicit Certificate(ByteView der);

  [[nodiscard]] Key key(const Settings& settings) const;
  [[nodiscard]] Role role_among(std::span<const Certificate> all) const;

  [[nodiscard]] const Bytes& der() const { return der_; }
  [[nodiscard]] const Bytes& key_info() const { return key_info_; }
  [[nodiscard]] const CertificateId& id() const { return id_; }
  /// Its serial number and issuer, however that is spelt.
  [[nodiscard]] const std::string& listed_name() const { return listed_name_; }
  [[nodiscard]] std::chrono::sys_seconds not_after() const { return not_after_; }
  [[nodiscard]] bool is_marked_no_ca() const { return !is_marked_ca_.value_or(true); }
  // The bits of RFC 5280 4.2.1.3, from the top: two for signatures, and two for encipherment.
  [[nodiscard]] bool may_sign() const { return (usage_.value_or(0xff) & 0xc0U) != 0; }
  [[nodiscard]] bool may_encrypt() const { return (usage_.value_or(0xff) & 0x30U) != 0; }

 private:
  void read_extension(const std::string& id, ByteView value);
  /// Going by names and key identifiers.
  [[nodiscard]] bool has_issued(const Certificate& other) const;

  Bytes der_;
  std::string issuer_;
  std::string subject_;
  std::string listed_name_;
  Bytes key_info_;
  CertificateId id_;
  Bytes issuer_key_identifier_;
  std::chrono::sys_seconds not_after_;
  std::optional<bool> is_marked_ca_;
  std::optional<unsigned> usage_;
  bool is_version_1_ = false;
};

}  // namespace totient::crypto
