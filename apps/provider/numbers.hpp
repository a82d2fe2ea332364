// Between OpenSSL's numbers and ours. Of a secret, these reveal only what OpenSSL's own code does:
// how many 64-bit words it has.
#pragma once

#include "provider/openssl.hpp"
#include "totient/big/secret.hpp"

namespace totient::provider {

using Number = Owned<BIGNUM, BN_clear_free>;

/// Big-endian. A number that is missing, negative or too long is an InputError.
SecretBytes padded_bytes(const BIGNUM* number, std::size_t size);
/// As wide as its words.
big::Secret secret_from(const BIGNUM* number);
big::Integer integer_from(const BIGNUM* number);

void assign(BIGNUM* number, ByteView big_endian);
/// In OpenSSL's secure heap, if the host has one.
Number number_from(const big::Secret& secret);

}  // namespace totient::provider
