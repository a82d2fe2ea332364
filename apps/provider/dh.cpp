// OpenSSL draws the exponents and checks the public values as ever, and calls us for each power of
// a private exponent in a named group.
#include "provider/dh.hpp"

#include "provider/numbers.hpp"

namespace totient::provider {
namespace {

int raise_to_power(const DH* key, BIGNUM* result, const BIGNUM* base, const BIGNUM* exponent,
                   const BIGNUM* prime, BN_CTX* scratch, BN_MONT_CTX* montgomery);

// A DH object does not tell its method, so the second index marks the keys that have ours.
struct SharedByDhKeys {
  SharedByDhKeys() { DH_meth_set_bn_mod_exp(method, raise_to_power); }

  int instance_index = new_data_index(CRYPTO_EX_INDEX_DH);
  int adopter_index = new_data_index(CRYPTO_EX_INDEX_DH);
  DH_METHOD* method = allocated(DH_meth_dup(DH_OpenSSL()));  // never freed
};

const SharedByDhKeys& dh_shared() {
  static const SharedByDhKeys shared;
  return shared;
}

Instance* instance_at(const DH* key, int index) {
  // NOLINTNEXTLINE(cppcoreguidelines-pro-type-const-cast): it only reads
  return static_cast<Instance*>(DH_get_ex_data(const_cast<DH*>(key), index));
}

// Our key gives the exponent the width of its group's usual ones, if it fits that.
int raise_to_power(const DH* key, BIGNUM* result, const BIGNUM* base, const BIGNUM* exponent,
                   const BIGNUM* prime, BN_CTX* scratch, BN_MONT_CTX* montgomery) {
  const Attempt outcome = attempt([&] {
    Instance& instance = *DhKeys::adopter_of(key);
    const Instance::NamedGroup* const named = instance.group(DH_get_nid(key));
    if (named == nullptr || integer_from(prime) != named->group.parameters().p) return false;
    const crypto::dh::PrivateKey own(named->group, secret_from(exponent));
    const big::Integer public_base = integer_from(base);
    const std::size_t size = named->group.size();
    if (base == DH_get0_g(key) && public_base == named->group.parameters().g) {
      assign(result, own.public_key().y().to_bytes());
      instance.trace("DH", 8 * size, "key generation");
    } else {
      assign(result, named->prime.reduce(public_base).pow(own.x()).value().to_bytes(size));
      instance.trace("DH", 8 * size, "agreement");
    }
    return true;
  });
  if (outcome != Attempt::declined) return outcome == Attempt::done ? 1 : 0;
  return DH_meth_get_bn_mod_exp(DH_OpenSSL())(key, result, base, exponent, prime, scratch,
                                              montgomery);
}

// The host may have given new keys a method of its own, or an engine's.
bool has_stock_method([[maybe_unused]] DH* key) {
#if OPENSSL_VERSION_MAJOR < 4
  if (DH_get0_engine(key) != nullptr) return false;
#endif
  return DH_get_default_method() == DH_OpenSSL();
}

// OpenSSL knows a named group by its p and g, and then fills in the rest.
void set_group(DH* key, const crypto::dh::Parameters& group) {
  Number p(allocated(BN_new()));
  Number g(allocated(BN_new()));
  assign(p.get(), group.p.to_bytes());
  assign(g.get(), group.g.to_bytes());
  DH_set0_pqg(key, p.release(), nullptr, g.release());
}

}  // namespace

void DhKeys::prepare() { dh_shared(); }

void DhKeys::set_instance(DH* key, Instance& instance) {
  attempt([&] { return DH_set_ex_data(key, dh_shared().instance_index, &instance) != 0; });
}

Instance* DhKeys::instance_of(const DH* key) {
  return instance_at(key, dh_shared().instance_index);
}

bool DhKeys::may_be_taken(const DH* key) {
  return DH_get_nid(key) != NID_undef && DH_get0_priv_key(key) != nullptr;
}

bool DhKeys::is_empty(const DH* key) { return DH_get0_p(key) == nullptr; }

bool DhKeys::adopt(DH* key) {
  Instance* const instance = instance_of(key);
  return instance != nullptr && DH_get_nid(key) != NID_undef && has_stock_method(key) &&
         DH_set_ex_data(key, dh_shared().adopter_index, instance) != 0 &&
         DH_set_method(key, dh_shared().method) != 0;
}

Instance* DhKeys::adopter_of(const DH* key) { return instance_at(key, dh_shared().adopter_index); }

bool DhKeys::Request::take(const OSSL_PARAM& parameter) {
  const std::string_view name = parameter.key;
  if (name == OSSL_PKEY_PARAM_DH_PRIV_LEN)
    return OSSL_PARAM_get_int(&parameter, &exponent_bits_) != 0;
  const char* group = nullptr;
  if (name != OSSL_PKEY_PARAM_GROUP_NAME || OSSL_PARAM_get_utf8_string_ptr(&parameter, &group) == 0)
    return false;
  group_ = OBJ_sn2nid(group);
  return true;
}

// A template comes before a group's name, as in the stock code.
Attempt DhKeys::Request::generate(DH* key, Instance& instance, Progress /*progress*/) const {
  const int nid = template_group_.value_or(group_);
  const Attempt outcome = attempt([&] {
    const Instance::NamedGroup* const named = instance.group(nid);
    if (named == nullptr) return false;
    set_group(key, named->group.parameters());
    return DH_get_nid(key) == nid && adopt(key);
  });
  if (outcome != Attempt::done) return outcome;
  if (exponent_bits_ > 0) DH_set_length(key, exponent_bits_);
  return DH_generate_key(key) > 0 ? Attempt::done : Attempt::failed;
}

}  // namespace totient::provider
