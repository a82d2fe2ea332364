// The stock decoders of DH keys, offered as ours so that the keys which they make are ours too.
//
// OpenSSL copies another provider's key to us once, and goes on using that copy after the key's
// public value has been set anew. The agreement would then be with the old peer. An RSA key cannot
// be changed.
#pragma once

#include <vector>

#include "provider/openssl.hpp"

namespace totient::provider {

std::vector<OSSL_DISPATCH> dh_decoder_from(const OSSL_DISPATCH* stock);

}  // namespace totient::provider
