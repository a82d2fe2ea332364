#pragma once

#include "totient/crypto/key.hpp"

namespace totient::crypto {

/// The parts of an X.509 certificate (RFC 5280 4.1) that say whose key it is. Its signature, dates
/// and uses are not checked.
class Certificate {
 public:
  /// What follows the certificate is ignored, as OpenSSL puts its trust settings there.
  explicit Certificate(ByteView der);

  [[nodiscard]] Key key(const Settings& settings) const;

  [[nodiscard]] const Bytes& subject() const { return subject_; }
  [[nodiscard]] const Bytes& issuer() const { return issuer_; }

 private:
  Bytes issuer_;
  Bytes subject_;
  Bytes key_info_;
  CertificateId id_;
};

}  // namespace totient::crypto
