// The stock decoders of DH keys, offered as ours so that the keys which they make are ours too.
//
// A DH key must live in the provider that works on it; `Policy::takes_dh` says why. OpenSSL may try
// a decoder whatever provider is preferred, so ours decode nothing unless that one is totient.
#pragma once

#include <vector>

#include "provider/openssl.hpp"

namespace totient::provider {

std::vector<OSSL_DISPATCH> dh_decoder_from(const OSSL_DISPATCH* stock);

}  // namespace totient::provider
