// The two kinds of name in a certificate (RFC 5280 4.1.2.4 and 4.2.1.6), between text and DER.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "asn1/der.hpp"

namespace totient::crypto::x509 {

inline constexpr std::string_view alternative_name_id = "2.5.29.17";
inline constexpr std::string_view extension_request_id = "1.2.840.113549.1.9.14";

struct DistinguishedName {
  /// As `Subject` takes it.
  static DistinguishedName parse(std::string_view text);

  SecretBytes parts;        ///< the contents of its sequence, which may be empty
  std::string common_name;  ///< the last in that sequence, if there is any
  std::vector<std::string> mail_addresses;
};

/// As RFC 4514 writes it. `parts` are the contents of its sequence.
std::string describe_name(der::Reader parts);

inline constexpr der::Tag mail_tag = der::primitive_field(1);

/// One GeneralName. Anything but a host name, an IP address or a mail address is an InputError.
/// So is a wildcard that cannot match, and a name of another kind than its prefix states.
SecretBytes encode_alternative_name(std::string_view text);
/// The GeneralName that a common name spells, if any. A wildcard must match here too.
std::optional<SecretBytes> as_alternative_name(std::string_view common_name);
/// `list` is the contents of their sequence.
std::vector<std::string> describe_alternative_names(der::Reader list);

}  // namespace totient::crypto::x509
