// Signatures and RSA blocks as files hold them. These are public, so the time depends on them.
#pragma once

#include "totient/cxx20.hpp"

#include <optional>

#include "totient/bytes.hpp"

#pragma GCC visibility push(default)

namespace totient::crypto {

enum class BlockEncoding {
  raw,
  hex,
  base64,
  base64url,  ///< without padding, as in a JWT
};

/// Text is one line, with its line feed.
Bytes encode_block(ByteView block, BlockEncoding encoding);

/// The block in a file, which should have `size` bytes but may have any number. Unless an encoding
/// is given, it goes by content. Text may be wrapped, quoted, in UTF-16, or as `openssl dgst -hex`
/// prints it. Bytes that were destroyed by being saved as text are an InputError.
Bytes decode_block(ByteView file, std::size_t size, std::optional<BlockEncoding> encoding = {});

}  // namespace totient::crypto

#pragma GCC visibility pop
