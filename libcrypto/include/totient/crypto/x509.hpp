// Certificate requests (RFC 2986) and self-signed certificates (RFC 5280), for RSA keys. Both ask
// for what browsers require of a server. Nothing here validates a certificate.
#pragma once

#include "totient/cxx20.hpp"

#include <chrono>
#include <string>

#include "totient/crypto/key.hpp"

namespace totient::crypto::x509 {
class Writer;
}  // namespace totient::crypto::x509

#pragma GCC visibility push(default)

namespace totient::crypto::x509 {

/// Whose key it is.
class Subject {
 public:
  /// `name` is "CN=example.org,O=Example" as RFC 4514 has it, or "/O=Example/CN=example.org" as
  /// OpenSSL does; docs/reference.md has the rules. It may be empty if there are alternative
  /// names. Each of those is a host name, an IP address or a mail address. If there are none, a
  /// common name that is one of those stands in. The name's mail addresses always join them.
  /// Anything else is an InputError.
  explicit Subject(std::string_view name, std::span<const std::string> alternative_names = {});

  [[nodiscard]] bool has_name() const { return !name_.empty(); }
  /// An issuer must have a name (RFC 5280 4.1.2.4), so a subject with none takes its first
  /// alternative name as its common name. One that is too long for that is an InputError.
  [[nodiscard]] Subject as_issuer() const;

  /// Such as "DNS:example.org".
  [[nodiscard]] std::vector<std::string> alternative_names() const;
  /// Whether the common name is a host's that the alternative names lack. Clients go by those
  /// alone.
  [[nodiscard]] bool omits_common_name() const { return omits_common_name_; }

 private:
  friend class Writer;

  // Each is the contents of a sequence.
  SecretBytes name_;
  SecretBytes alternative_names_;
  bool has_mail_address_ = false;
  bool omits_common_name_ = false;
};

struct Validity {
  std::chrono::sys_seconds not_before;
  std::chrono::sys_seconds not_after;
};

// The key is private. These sign with SHA-256, and with PSS only if the key demands it.

Bytes request(const Key& key, const Subject& subject, KeyEncoding encoding = KeyEncoding::text,
              Random& random = system_random());
/// It is no authority's, and its serial number has 126 random bits. Dates run from 1950 to 9999.
/// Its subject and its issuer are both `subject.as_issuer()`.
Bytes self_signed(const Key& key, const Subject& subject, const Validity& validity,
                  KeyEncoding encoding = KeyEncoding::text, Random& random = system_random());

/// A certificate in DER, as PEM.
Bytes to_pem(ByteView certificate);

/// Names are as RFC 4514 writes them, but may hold any bytes. A request has only the first two.
struct Summary {
  std::string subject;
  std::vector<std::string> alternative_names = {};
  std::string issuer = {};
  std::string serial = {};      ///< in hex
  std::string not_before = {};  ///< such as "2050-01-31T23:59:59Z"
  std::string not_after = {};
  std::string fingerprint = {};  ///< SHA-256 of the whole certificate, in hex
};

/// Of the certificate, or else the request, that the key came in. A flaw is an InputError.
std::optional<Summary> summarize(const Key& key);
/// Of a certificate in DER, for a key of any type.
Summary summarize_certificate(ByteView certificate);
/// As a Summary has its dates.
std::string time_text(std::chrono::sys_seconds time);

}  // namespace totient::crypto::x509

#pragma GCC visibility pop
