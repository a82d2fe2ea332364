// What the provider offers: the stock code's RSA and DH algorithms, under its own name.
#pragma once

#include <compare>

#include "provider/openssl.hpp"

namespace totient::provider {

struct Terms {
  auto operator<=>(const Terms&) const = default;

  bool has_dh;
  bool has_own_property;
};

/// Null for an operation that has none. The first call builds the tables, and may throw.
const OSSL_ALGORITHM* offered_algorithms(const OSSL_PROVIDER* stock, int operation, Terms terms);

/// Passes on the stock code's TLS groups that use DH. OpenSSL takes a group only from the provider
/// that manages its keys.
int offer_dh_groups(const OSSL_PROVIDER* stock, const char* capability, OSSL_CALLBACK* callback,
                    void* argument);

}  // namespace totient::provider
