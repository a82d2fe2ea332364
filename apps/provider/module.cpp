// The provider's one entry point. docs/architecture.md gives its design. Each of these simpler
// designs would break a program:
//
// - Setting a method on a key that has been used, which crashes. So only fresh keys and copies get
//   one.
// - RSA_set_default_method, after which EVP_PKEY_dup refuses every key.
// - Leaving out generation, or the TLS groups of DH. OpenSSL does not fall back to another
//   provider.
// - Leaving out the encoders, or the DH decoders. A key would then be copied between providers, and
//   that copy can lack its parameters or be out of date.
// - A child library context, which on OpenSSL 3.0 can crash a thread as it ends.
#include "provider/fallback.hpp"
#include "provider/instance.hpp"
#include "provider/offer.hpp"

namespace totient::provider {
namespace {

void tear_down(void* context) { delete &Instance::of(context); }

constexpr OSSL_PARAM described(const char* name, unsigned type) {
  return {name, type, nullptr, 0, OSSL_PARAM_UNMODIFIED};
}

const OSSL_PARAM* gettable_parameters(void* /*context*/) {
  static constexpr std::array parameters{described(OSSL_PROV_PARAM_NAME, OSSL_PARAM_UTF8_PTR),
                                         described(OSSL_PROV_PARAM_VERSION, OSSL_PARAM_UTF8_PTR),
                                         described(OSSL_PROV_PARAM_BUILDINFO, OSSL_PARAM_UTF8_PTR),
                                         described(OSSL_PROV_PARAM_STATUS, OSSL_PARAM_INTEGER),
                                         OSSL_PARAM{}};
  return parameters.data();
}

// `openssl list -providers -verbose` prints the build information, so the status goes there.
int get_parameters(void* context, OSSL_PARAM* parameters) {
  bool is_set = true;
  for (; parameters != nullptr && parameters->key != nullptr; ++parameters) {
    const std::string_view name = parameters->key;
    const auto set = [&](const char* text) {
      is_set &= OSSL_PARAM_set_utf8_ptr(parameters, text) != 0;
    };
    if (name == OSSL_PROV_PARAM_NAME) set("totient");
    if (name == OSSL_PROV_PARAM_VERSION) set(TOTIENT_VERSION);
    if (name == OSSL_PROV_PARAM_BUILDINFO) set(Instance::of(context).status());
    if (name == OSSL_PROV_PARAM_STATUS) is_set &= OSSL_PARAM_set_int(parameters, 1) != 0;
  }
  return is_set ? 1 : 0;
}

// Having nothing to offer is no lasting answer, since the stock code may yet be loaded.
const OSSL_ALGORITHM* query_operation(void* context, int operation, int* is_temporary) {
  Instance& instance = Instance::of(context);
  const OSSL_PROVIDER* const stock = instance.find_stock();
  *is_temporary = stock == nullptr && instance.policy().objection.empty() ? 1 : 0;
  try {
    return stock != nullptr ? offered_algorithms(stock, operation, instance.terms()) : nullptr;
  } catch (const std::exception&) {
    return nullptr;
  }
}

int get_capabilities(void* context, const char* capability, OSSL_CALLBACK* callback,
                     void* argument) {
  Instance& instance = Instance::of(context);
  const OSSL_PROVIDER* const stock = instance.find_stock();
  // An error here would stop all TLS.
  if (stock == nullptr || !instance.terms().has_dh) return 1;
  return offer_dh_groups(stock, capability, callback, argument);
}

const OSSL_DISPATCH* provider_functions() {
  static const std::array functions{entry(OSSL_FUNC_PROVIDER_TEARDOWN, tear_down),
                                    entry(OSSL_FUNC_PROVIDER_GETTABLE_PARAMS, gettable_parameters),
                                    entry(OSSL_FUNC_PROVIDER_GET_PARAMS, get_parameters),
                                    entry(OSSL_FUNC_PROVIDER_QUERY_OPERATION, query_operation),
                                    entry(OSSL_FUNC_PROVIDER_GET_CAPABILITIES, get_capabilities),
                                    OSSL_DISPATCH{}};
  return functions.data();
}

}  // namespace
}  // namespace totient::provider

// A module that stands aside still loads, since a failure would stop some programs from starting.
// NOLINTNEXTLINE(readability-identifier-naming): OpenSSL's name
extern "C" int OSSL_provider_init(const OSSL_CORE_HANDLE* handle, const OSSL_DISPATCH* in,
                                  const OSSL_DISPATCH** out, void** provctx) try {
  const totient::provider::Core core(handle, in);
  withdraw_unwanted_fallback(core);
  *provctx = new totient::provider::Instance(core);  // `tear_down` deletes it
  *out = totient::provider::provider_functions();
  return 1;
} catch (const std::exception&) {
  return 0;
}
