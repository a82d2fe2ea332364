#include "provider/instance.hpp"

#include <openssl/evp.h>
#include <openssl/rand.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>

#include "provider/offer.hpp"

namespace totient::provider {
namespace {

// Finds an instance by its context. Places are reused and never freed, so a search needs no lock,
// which a fork could strand.
struct Place {
  std::atomic<const void*> context = nullptr;
  std::atomic<Instance*> instance = nullptr;
  Place* next = nullptr;
};

// NOLINTNEXTLINE(cppcoreguidelines-avoid-non-const-global-variables): the process has one list
constinit std::atomic<Place*> places = nullptr;

Place* place_of(const void* context) {
  Place* place = places;
  while (place != nullptr && place->context != context) place = place->next;
  return place;
}

void enrol(Instance* instance, const void* context) {
  Place* place = places;
  for (; place != nullptr; place = place->next) {
    if (const void* vacant = nullptr; place->context.compare_exchange_strong(vacant, context))
      break;
  }
  if (place == nullptr) {
    place = new Place{.context = context, .next = places};
    while (!places.compare_exchange_weak(place->next, place)) {
    }
  }
  place->instance = instance;
}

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
  if (policy_.objection.empty()) load_stock(core, core_functions);
  if (policy_.objection.empty()) {
    status_ =
        "at work on kernel " + std::string(policy_.engine.kernel_name()) +
        (policy_.engine.checker() ? ", with the self-check" : "") +
        (policy_.takes_rsa_operations ? "" : ", but OpenSSL's own RSA is faster on this processor");
  } else {
    status_ = "standing aside: " + policy_.objection;
  }
  enrol(this, context_);
}

// A child of the host's library context sees the host's providers, and so has its digests.
void Instance::load_stock(const OSSL_CORE_HANDLE* core, const OSSL_DISPATCH* core_functions) {
  library_.reset(OSSL_LIB_CTX_new_child(core, core_functions));
  if (library_) stock_.reset(OSSL_PROVIDER_load(library_.get(), "default"));
  if (!stock_) {
    policy_.objection = "OpenSSL's default provider does not load";
  } else if (void* const context = OSSL_PROVIDER_get0_provider_ctx(stock_.get());
             place_of(context) != nullptr) {
    policy_.objection = "this module is loaded twice";
  } else {
    offered_algorithms(stock_.get(), OSSL_OP_KEYMGMT);  // so that no query can fail
    context_ = context;
  }
}

Instance::~Instance() {
  place_of(context_)->context = nullptr;
  for (const NamedGroup* group : groups_) delete group;
}

Instance& Instance::of(const void* context) { return *place_of(context)->instance; }

// A configuration may ask for FIPS after it has loaded us.
bool Instance::is_under_fips() const {
  return EVP_default_properties_is_fips_enabled(library_.get()) != 0 ||
         OSSL_PROVIDER_available(library_.get(), "fips") != 0;
}

const OSSL_PROVIDER* Instance::stock() const {
  return policy_.objection.empty() && !is_under_fips() ? stock_.get() : nullptr;
}

const char* Instance::status() const {
  const bool is_forbidden = policy_.objection.empty() && is_under_fips();
  return is_forbidden ? "standing aside: OpenSSL is configured for FIPS" : status_.c_str();
}

void Instance::fill(ByteSpan out) {
  if (RAND_priv_bytes_ex(library_.get(), out.data(), out.size(), 0) != 1)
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
