// What the provider gains for a program that calls OpenSSL, and what it adds to our own call.
//
//     totient-bench-provider [--verify]
#include <openssl/conf.h>
#include <openssl/evp.h>
#include <openssl/provider.h>

#include "bench/compare.hpp"
#include "bench/contender.hpp"

namespace totient::bench {
namespace {

std::shared_ptr<OSSL_LIB_CTX> library_with_provider() {
  const std::shared_ptr<OSSL_LIB_CTX> library(OSSL_LIB_CTX_new(), OSSL_LIB_CTX_free);
  // The provider takes its settings only from a configuration.
  constexpr std::string_view text =
      "openssl_conf = start\n[start]\nproviders = providers\n[providers]\ndefault = stock\n"
      "totient = ours\n[stock]\nactivate = 1\n[ours]\nactivate = 1\ndh = on\n"
      "module = " TOTIENT_MODULE "\n";
  const std::shared_ptr<BIO> file(BIO_new_mem_buf(text.data(), text.size()), BIO_free);
  const std::shared_ptr<CONF> configuration(NCONF_new_ex(library.get(), nullptr), NCONF_free);
  require(NCONF_load_bio(configuration.get(), file.get(), nullptr) > 0 &&
              CONF_modules_load(configuration.get(), nullptr, 0) > 0 &&
              OSSL_PROVIDER_available(library.get(), "totient") == 1 &&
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
