#include "provider/instance.hpp"

#include <openssl/evp.h>
#include <openssl/rand.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>

namespace totient::provider {
namespace {

bool wants_trace() {
  const char* const variable = secure_getenv("TOTIENT_PROVIDER_TRACE");
  return variable != nullptr && *variable != '\0';
}

constexpr std::array group_numbers{NID_ffdhe2048, NID_ffdhe3072, NID_ffdhe4096, NID_ffdhe6144,
                                   NID_ffdhe8192, NID_modp_2048, NID_modp_3072, NID_modp_4096,
                                   NID_modp_6144, NID_modp_8192};

}  // namespace

Instance::Instance(const OSSL_CORE_HANDLE* core, const OSSL_DISPATCH* core_functions)
    : policy_(read_policy(core, core_functions)), traces_(wants_trace()) {
  if (policy_.objection.empty()) {
    // The host has the same copy of OpenSSL, so its library context can be ours. A child of it
    // would ignore the host's choice of random generator.
    library_ = reinterpret_cast<OSSL_LIB_CTX*>(
        function_in<OSSL_FUNC_core_get_libctx_fn>(core_functions, OSSL_FUNC_CORE_GET_LIBCTX)(core));
    status_ =
        "at work on kernel " + std::string(policy_.engine.kernel_name()) +
        (policy_.engine.checker() ? ", with the self-check" : "") +
        (policy_.leaks_timing ? ", whose tree mode is not constant-time" : "") +
        (policy_.takes_rsa_operations ? "" : ", but OpenSSL's own RSA is faster on this processor");
  } else {
    status_ = "standing aside: " + policy_.objection;
  }
}

Instance::~Instance() {
  for (const NamedGroup* group : groups_) delete group;
}

// A configuration may ask for FIPS after it has loaded us.
bool Instance::is_under_fips() const {
  return EVP_default_properties_is_fips_enabled(library_) != 0 ||
         OSSL_PROVIDER_available(library_, "fips") != 0;
}

// A provider that was once active stays in its library context until the end, so we need not hold
// it.
const OSSL_PROVIDER* Instance::find_stock() {
  if (!policy_.objection.empty() || is_under_fips()) return nullptr;
  const OSSL_PROVIDER* stock = nullptr;
  const auto look_at = [](OSSL_PROVIDER* each, void* found) {
    if (std::string_view(OSSL_PROVIDER_get0_name(each)) == "default")
      *static_cast<const OSSL_PROVIDER**>(found) = each;
    return 1;
  };
  OSSL_PROVIDER_do_all(library_, look_at, static_cast<void*>(&stock));
  if (stock != nullptr) stock_context_ = OSSL_PROVIDER_get0_provider_ctx(stock);
  return stock;
}

const char* Instance::status() const {
  const bool is_forbidden = policy_.objection.empty() && is_under_fips();
  return is_forbidden ? "standing aside: OpenSSL is configured for FIPS" : status_.c_str();
}

void Instance::fill(ByteSpan out) {
  if (RAND_priv_bytes_ex(library_, out.data(), out.size(), 0) != 1)
    throw Error("OpenSSL gives no randomness");
}

void Instance::trace(const char* scheme, std::size_t bits, const char* operation) const {
  if (!traces_) return;
  const std::string_view kernel = policy_.engine.kernel_name();
  static_cast<void>(std::fprintf(stderr, "totient: %s-%zu %s on kernel %.*s\n", scheme, bits,
                                 operation, static_cast<int>(kernel.size()), kernel.data()));
}

// Threads that race here each build the group, and all use the first one's.
const Instance::NamedGroup* Instance::group(int nid) {
  const auto* const number = std::ranges::find(group_numbers, nid);
  if (number == group_numbers.end()) return nullptr;
  static_assert(std::tuple_size_v<decltype(groups_)> == group_numbers.size());
  std::atomic<const NamedGroup*>& kept =
      groups_[static_cast<std::size_t>(number - group_numbers.begin())];
  if (const NamedGroup* known = kept) return known;

  const auto named = crypto::dh::Group::named(OBJ_nid2sn(nid), {policy_.engine});
  auto built = std::make_unique<const NamedGroup>(
      NamedGroup{named, big::Modulus(named.parameters().p, policy_.engine)});
  const NamedGroup* first = nullptr;
  return kept.compare_exchange_strong(first, built.get()) ? built.release() : first;
}

}  // namespace totient::provider
