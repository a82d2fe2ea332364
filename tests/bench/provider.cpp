// What the provider gains for a program that calls OpenSSL, and what it adds to our own call.
//
//     totient-bench-provider [--verify]
#include <openssl/evp.h>
#include <openssl/provider.h>

#include "bench/compare.hpp"
#include "bench/contender.hpp"

namespace totient::bench {
namespace {

std::shared_ptr<OSSL_LIB_CTX> library_with_provider() {
  const std::shared_ptr<OSSL_LIB_CTX> library(OSSL_LIB_CTX_new(), OSSL_LIB_CTX_free);
  require(OSSL_PROVIDER_load(library.get(), "default") != nullptr &&
              OSSL_PROVIDER_load(library.get(), TOTIENT_MODULE) != nullptr &&
              EVP_set_default_properties(library.get(), "?provider=totient") == 1,
          "loading the provider");
  return library;
}

void compare_three(const std::string& name, const Operation& own, const Operation& provided,
                   const Operation& stock, const Invocation& invocation) {
  require(provided(0) == own(0) && stock(0) == own(0), name);
  const auto job = [](const Operation& operation) {
    return [&operation](std::size_t call) { operation(call % input_count); };
  };
  compare({{name + " by totient", job(own)},
           {name + " by the provider", job(provided)},
           {name + " by OpenSSL", job(stock)}},
          31, invocation);
}

void run(const Invocation& invocation) {
  const std::shared_ptr<OSSL_LIB_CTX> library = library_with_provider();
  const std::unique_ptr<Contender> provider = openssl_in(library.get());
  const std::unique_ptr<Contender> own = totient_on(big::Engine());
  for (const std::size_t bits : {2048U, 3072U, 4096U}) {
    const std::string size = std::to_string(bits);
    const RsaWork rsa = RsaWork::fresh(bits, {});
    compare_three("rsa" + size, own->rsa_private(rsa), provider->rsa_private(rsa),
                  openssl().rsa_private(rsa), invocation);
    const DhWork dh = DhWork::fresh(bits, {});
    compare_three("ffdhe" + size, own->dh_derive(dh), provider->dh_derive(dh),
                  openssl().dh_derive(dh), invocation);
  }
}

}  // namespace
}  // namespace totient::bench

int main(int argc, char** argv) {
  return totient::bench::run_benchmark(argc, argv, totient::bench::run);
}
