// The work that is timed, and the libraries that compete on it. All of them get the same keys and
// inputs, and keep whatever they can cache between calls.
#pragma once

#include <openssl/types.h>

#include <algorithm>
#include <functional>
#include <iterator>
#include <string>
#include <vector>

#include "totient/crypto/key.hpp"

namespace totient::bench {

inline constexpr std::size_t input_count = 8;

/// Odd, of exactly `bits` bits, in `size` bytes.
Bytes random_number(std::size_t bits, std::size_t size);

struct RsaWork {
  static RsaWork fresh(std::size_t bits, const crypto::Settings& settings);

  crypto::rsa::PrivateKey key;
  std::vector<Bytes> blocks;
};

struct PowerWork {
  Bytes modulus;
  Bytes exponent;
  std::vector<Bytes> bases;
};

/// The peers' values are checked beforehand, and not in the timed call.
struct DhWork {
  static DhWork fresh(std::size_t bits, const crypto::Settings& settings);

  crypto::dh::PrivateKey key;
  std::vector<crypto::dh::PublicKey> peers;
};

/// Works on the input with the given index, and returns as many bytes as the modulus has.
using Operation = std::function<Bytes(std::size_t)>;

class Contender {
 public:
  virtual ~Contender() = default;

  [[nodiscard]] virtual std::string name() const = 0;
  [[nodiscard]] virtual Operation rsa_private(const RsaWork& work) const = 0;
  [[nodiscard]] virtual Operation rsa_public(const RsaWork& work) const = 0;
  [[nodiscard]] virtual Operation power(const PowerWork& work) const = 0;

  /// All of the blocks, one result after another.
  [[nodiscard]] virtual Operation rsa_batch(const RsaWork& work) const {
    return [one = rsa_private(work)](std::size_t /*input*/) {
      Bytes results;
      for (std::size_t i = 0; i < input_count; ++i)
        std::ranges::copy(one(i), std::back_inserter(results));
      return results;
    };
  }

  /// For a library with no call of its own, the bare exponentiation.
  [[nodiscard]] virtual Operation dh_derive(const DhWork& work) const {
    PowerWork bare{work.key.group().parameters().p.to_bytes(),
                   work.key.x().to_integer_vartime().to_bytes(),
                   {}};
    for (const auto& peer : work.peers) bare.bases.push_back(peer.y().to_bytes());
    return power(bare);
  }
};

template <class Convert>
auto converted(const std::vector<Bytes>& inputs, Convert convert) {
  std::vector<decltype(convert(inputs[0]))> results;
  results.reserve(inputs.size());
  for (const Bytes& input : inputs) results.push_back(convert(input));
  return results;
}

std::unique_ptr<Contender> totient_on(const big::Engine& engine);
std::unique_ptr<Contender> openssl_in(OSSL_LIB_CTX* library);
const Contender& openssl();
const Contender& cryptopp();
const Contender& gmp();

}  // namespace totient::bench
