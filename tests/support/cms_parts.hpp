// CMS files put together by hand, as other programs and forgers make them.
#pragma once

#include <string>
#include <vector>

#include "asn1/algorithms.hpp"

namespace totient::test {

/// A recipient with PKCS#1 v1.5 key transport, named by a key identifier that is nobody's.
SecretBytes pkcs1_recipient(ByteView block);
SecretBytes set_of(const std::vector<SecretBytes>& elements);

std::string cbc_file(ByteView recipients, const crypto::der::CbcAlgorithm& cbc,
                     ByteView ciphertext);
/// With AES-256. `attributes` are the elements of the authenticated ones, if there are any.
std::string gcm_file(ByteView recipients, ByteView key, const std::string& plaintext,
                     ByteView attributes = {});

/// Of a GCM file in DER.
struct GcmParts {
  explicit GcmParts(const std::string& file);

  Bytes recipients;
  std::string cipher;
  Bytes nonce;
  Bytes ciphertext;
};

}  // namespace totient::test
