#include "provider/instance.hpp"

#include <openssl/evp.h>
#include <openssl/rand.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>

#include "base/provider_names.hpp"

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

Instance::Instance(const Core& core)
    : core_(core), policy_(read_policy(core)), traces_(wants_trace()) {
  if (policy_.objection.empty()) {
    // The host has the same copy of OpenSSL, so its library context can be ours. A child of it
    // would ignore the host's choice of random generator.
    library_ = core.library();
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

// Null if there is none. The host may ask for these after it has loaded us. Our copy of a key would
// be outside the secure heap, and so could reach swap or a core dump.
const char* Instance::hosts_objection() const {
  if (EVP_default_properties_is_fips_enabled(library_) != 0 ||
      OSSL_PROVIDER_available(library_, "fips") != 0)
    return "standing aside: OpenSSL is configured for FIPS";
  if (CRYPTO_secure_malloc_initialized() != 0)
    return "standing aside: the program keeps its keys in OpenSSL's secure heap";
  return nullptr;
}

// A provider that was once active stays in its library context until the end, so we need not hold
// it.
const OSSL_PROVIDER* Instance::find_stock() {
  if (!policy_.objection.empty() || hosts_objection() != nullptr) return nullptr;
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
  const char* const objection = policy_.objection.empty() ? hosts_objection() : nullptr;
  return objection != nullptr ? objection : status_.c_str();
}

// Where we are not preferred we tie with the stock code, and OpenSSL may give a key to one of us
// and its agreements to the other. The first answer stands, so that all operations get the same.
bool Instance::offers_dh() {
  const auto is_preferred = [this] {
    const std::string query = core_.surroundings().default_properties;
    return query.find("provider=totient") != std::string::npos ||
           query.find(app::own_property) != std::string::npos;
  };
  std::call_once(dh_decision_,
                 [&] { offers_dh_ = policy_.takes_dh && attempt(is_preferred) == Attempt::done; });
  return offers_dh_;
}

// OpenSSL counts the matches with a query, and breaks a tie by the order of the providers. With our
// own property we would tie with a provider that the program asks for as in `?provider=tpm2`, and
// might make in memory a key that was meant for hardware.
Terms Instance::terms() {
  const auto is_known = [](OSSL_PROVIDER* each, void* self) {
    const std::string_view name = OSSL_PROVIDER_get0_name(each);
    const bool is_openssls =
        name == "default" || name == "base" || name == "legacy" || name == "null";
    return is_openssls || OSSL_PROVIDER_get0_provider_ctx(each) == self ? 1 : 0;
  };
  return {.has_dh = offers_dh(),
          .has_own_property = OSSL_PROVIDER_do_all(library_, is_known, this) != 0};
}

bool Instance::manages(const char* key_type, const char* query) const {
  ERR_set_mark();
  const Owned<EVP_KEYMGMT, EVP_KEYMGMT_free> manager(EVP_KEYMGMT_fetch(library_, key_type, query));
  ERR_pop_to_mark();
  return manager &&
         OSSL_PROVIDER_get0_provider_ctx(EVP_KEYMGMT_get0_provider(manager.get())) == this;
}

void Instance::fill(ByteSpan out) {
  if (RAND_priv_bytes_ex(library_, out.data(), out.size(), 0) != 1)
    throw Error(Error::Code::system, "OpenSSL gives no randomness");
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
