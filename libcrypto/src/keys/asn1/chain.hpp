#pragma once

#include <span>
#include <vector>

#include "keys/asn1/certificate.hpp"

namespace totient::crypto {

/// Which certificates of one file stand for it. A chain stands for its leaf, even if links are
/// missing: to take the rest would let the authorities decrypt. Certificates that are all
/// self-signed are each their own leaf. If it cannot be told, that is an InputError.
std::vector<bool> find_leaves(std::span<const Certificate> certificates);

}  // namespace totient::crypto
