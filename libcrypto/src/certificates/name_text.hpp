// The two ways to type a distinguished name: with commas (RFC 4514), and with OpenSSL's slashes.
#pragma once

#include <string>
#include <vector>

namespace totient::crypto::x509 {

struct NamePart {
  std::string type;
  /// Without its escapes or quotes.
  std::string value = {};
  /// The value was typed as `#` and hex, and is the DER of an element.
  bool is_encoded = false;
};

/// The parts that `+` joins.
using RelativeName = std::vector<NamePart>;

/// In the order of the certificate. Text that would lose a character is an InputError. `is_type`
/// knows the names of attributes, by which a separator is told from a character of a value.
std::vector<RelativeName> split_name(std::string_view text, bool (*is_type)(std::string_view));

/// A value for the comma form (RFC 4514 2.4).
std::string escaped_value(std::string_view value);

}  // namespace totient::crypto::x509
