// Keys in the forms that totient reads and does not write.
#pragma once

#include <optional>
#include <string>

#include "totient/crypto/key.hpp"

namespace totient::test {

/// A public key that is the same for each `number`, and for no other. Nobody has its private half.
crypto::Key numbered_key(int number);

std::string text_form(const crypto::Key& key, crypto::KeyFormat format);
/// An SSH line or a JWK, without its line end.
std::string line_form(const crypto::Key& key, crypto::KeyFormat format);
/// A PEM block without its first and last lines.
std::string body_of(const std::string& pem);
std::string pem_of(std::string_view label, ByteView der);

/// An SSH line of that type, with no line end and no real key.
std::string ssh_line_of_type(const std::string& type);

struct CertificateTerms {
  std::string subject;
  std::string issuer;
  /// Without it, the certificate is of version 1.
  std::optional<bool> is_authority;
  /// The first byte of its key usage, if that is not 0. The bit 0x04 is for signing certificates.
  std::uint8_t usage = 0;
  std::string not_after = "491231000000Z";
};

/// In PEM. Its signature is no real one.
std::string certificate_for(const crypto::Key& key, const CertificateTerms& terms);

}  // namespace totient::test
