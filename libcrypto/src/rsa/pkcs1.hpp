#pragma once

#include "totient/big/mask.hpp"

namespace totient::crypto::rsa {

struct Pkcs1Padding {
  /// Reads a decrypted RSAES-PKCS1-v1_5 block, in constant time.
  explicit Pkcs1Padding(ByteView block);

  big::Mask is_valid;
  /// Secret. The message ends the block.
  big::Limb message_size = 0;
};

}  // namespace totient::crypto::rsa
