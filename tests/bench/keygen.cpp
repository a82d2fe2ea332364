// The mean time to make an RSA key on one thread, beside Crypto++, which is faster than OpenSSL.
//
//     totient-bench-keygen [--verify] [KERNEL]
#include <cryptopp/osrng.h>
#include <cryptopp/rsa.h>

#include <iomanip>

#include "bench/compare.hpp"
#include "bench/mean.hpp"
#include "totient/crypto/rsa.hpp"

namespace totient::bench {
namespace {

void run(const Invocation& invocation) {
  const big::Engine engine = chosen_engine(invocation);
  CryptoPP::AutoSeededRandomPool random;
  for (const auto& [size, keys] : {std::pair(2048U, 200), std::pair(3072U, 100)}) {
    const unsigned bits = size;
    Mean theirs;
    Mean ours;
    for (int i = 0; i < (invocation.verify_only ? 1 : keys); ++i) {
      theirs.time([&] {
        CryptoPP::RSA::PrivateKey key;
        key.Initialize(random, bits, 65537);
        require(key.GetModulus().BitCount() == bits, "Crypto++'s key");
      });
      ours.time([&] {
        require(crypto::rsa::PrivateKey::generate(bits, {engine}).public_key().bits() == bits,
                "our key");
      });
    }
    if (invocation.verify_only) continue;
    const std::string name = "rsa" + std::to_string(bits) + "-keygen";
    std::cout << '\n' << std::setprecision(3);
    theirs.print(name + ", Crypto++");
    ours.print(name + ", totient");
    std::cout << theirs.value() / ours.value() << " times as fast\n";
    invocation.record((name + " on ").append(engine.kernel_name()), "Crypto++",
                      theirs.value() / ours.value());
  }
}

}  // namespace
}  // namespace totient::bench

int main(int argc, char** argv) {
  return totient::bench::run_benchmark(argc, argv, totient::bench::run);
}
