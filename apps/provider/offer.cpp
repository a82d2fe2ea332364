#include "provider/offer.hpp"

#include <strings.h>

#include <list>
#include <map>

#include "base/provider_names.hpp"
#include "provider/dh.hpp"
#include "provider/dh_decoder.hpp"
#include "provider/rsa.hpp"
#include "provider/trampolines.hpp"

namespace totient::provider {
namespace {

std::string_view first_name(const OSSL_ALGORITHM& algorithm) {
  const std::string_view names = algorithm.algorithm_names;
  return names.substr(0, names.find(':'));
}

bool is_dh(const OSSL_ALGORITHM& algorithm) {
  return first_name(algorithm) == "DH" || first_name(algorithm) == "DHX";
}

using Table = std::vector<OSSL_DISPATCH>;

template <class... Rest>
void* construct(void* (*stock)(void*, Rest...), void* context, Rest... rest) {
  return stock(Instance::of(context).stock_context(), rest...);
}

// Of the stock functions that are passed a provider's context, only the constructors look at it.
template <class... Rest>
Table with_own_constructor(const OSSL_DISPATCH* stock, int id) {
  using Constructor = void*(void*, Rest...);
  using Constructors = Trampolines<construct<Rest...>, Constructor*, void*, Rest...>;
  return table_with(stock,
                    {entry(id, Constructors::for_value(function_in<Constructor>(stock, id)))});
}

Table key_manager_for(std::string_view name, const OSSL_DISPATCH* stock) {
  if (name == "RSA") return KeyManager<RsaKeys, 0>::table_from(stock);
  if (name == "RSA-PSS") return KeyManager<RsaKeys, 1>::table_from(stock);
  if (name == "DH") return KeyManager<DhKeys, 0>::table_from(stock);
  if (name == "DHX") return KeyManager<DhKeys, 1>::table_from(stock);
  return {};
}

// Empty for what we do not offer. Later versions have a signature for each hash, such as
// RSA-SHA256.
Table table_for(int operation, const OSSL_ALGORITHM& algorithm) {
  const std::string_view name = first_name(algorithm);
  const OSSL_DISPATCH* const stock = algorithm.implementation;
  if (!is_dh(algorithm) && !name.starts_with("RSA")) return {};
  switch (operation) {
    case OSSL_OP_KEYMGMT:
      return key_manager_for(name, stock);
    case OSSL_OP_SIGNATURE:
      return with_own_constructor<const char*>(stock, OSSL_FUNC_SIGNATURE_NEWCTX);
    case OSSL_OP_ASYM_CIPHER:  // NOLINT(bugprone-branch-clone): the numbers agree only by chance
      return with_own_constructor(stock, OSSL_FUNC_ASYM_CIPHER_NEWCTX);
    case OSSL_OP_KEM:
      return with_own_constructor(stock, OSSL_FUNC_KEM_NEWCTX);
    case OSSL_OP_KEYEXCH:
      return with_own_constructor(stock, OSSL_FUNC_KEYEXCH_NEWCTX);
    case OSSL_OP_ENCODER:
      return with_own_constructor(stock, OSSL_FUNC_ENCODER_NEWCTX);
    default:
      return is_dh(algorithm) ? dh_decoder_from(stock) : Table();
  }
}

// With our name in the place of the stock code's, and no claim to FIPS.
std::string own_properties(const OSSL_ALGORITHM& algorithm, bool has_own_property) {
  std::string properties = "provider=totient";
  if (has_own_property) properties.append(",").append(app::own_property);
  for (std::string_view rest = algorithm.property_definition; !rest.empty();) {
    const std::string_view property = rest.substr(0, rest.find(','));
    if (!property.starts_with("provider=") && !property.starts_with("fips="))
      properties.append(",").append(property);
    rest.remove_prefix(std::min(property.size() + 1, rest.size()));
  }
  return properties;
}

// An operation takes its keys from the provider that it comes from. So we offer the stock
// operations too, as they are, and their padding, parameters and errors stay OpenSSL's. So too the
// encoders: another provider's would get a copy of the key, which may lack its group or its
// restrictions.
class Offer {
 public:
  explicit Offer(const OSSL_PROVIDER* stock) {
    RsaKeys::prepare();
    DhKeys::prepare();
    for (const int operation : {OSSL_OP_KEYMGMT, OSSL_OP_SIGNATURE, OSSL_OP_ASYM_CIPHER,
                                OSSL_OP_KEM, OSSL_OP_KEYEXCH, OSSL_OP_ENCODER, OSSL_OP_DECODER}) {
      int is_temporary = 0;
      const OSSL_ALGORITHM* algorithm =
          OSSL_PROVIDER_query_operation(stock, operation, &is_temporary);
      for (; algorithm != nullptr && algorithm->algorithm_names != nullptr; ++algorithm)
        add(operation, *algorithm);
    }
    for (auto& [key, list] : algorithms_) list.emplace_back();
  }

  [[nodiscard]] const OSSL_ALGORITHM* algorithms(int operation, Terms terms) const {
    const auto found = algorithms_.find({operation, terms});
    return found != algorithms_.end() ? found->second.data() : nullptr;
  }

 private:
  void add(int operation, const OSSL_ALGORITHM& stock) {
    Table table = table_for(operation, stock);
    if (table.empty()) return;
    OSSL_ALGORITHM ours = stock;
    ours.implementation = tables_.emplace_back(std::move(table)).data();
    for (const bool has_own_property : {false, true}) {
      ours.property_definition =
          properties_.emplace_back(own_properties(stock, has_own_property)).c_str();
      algorithms_[{operation, {true, has_own_property}}].push_back(ours);
      if (!is_dh(stock)) algorithms_[{operation, {false, has_own_property}}].push_back(ours);
    }
  }

  std::list<std::string> properties_;
  std::list<Table> tables_;
  std::map<std::pair<int, Terms>, std::vector<OSSL_ALGORITHM>> algorithms_;
};

}  // namespace

// The tables are never destroyed, because OpenSSL may use them while the process exits.
const OSSL_ALGORITHM* offered_algorithms(const OSSL_PROVIDER* stock, int operation, Terms terms) {
  static const Offer* const offer = new Offer(stock);
  return offer->algorithms(operation, terms);
}

int offer_dh_groups(const OSSL_PROVIDER* stock, const char* capability, OSSL_CALLBACK* callback,
                    void* argument) {
  if (strcasecmp(capability, "TLS-GROUP") != 0) return 1;
  std::pair hosts(callback, argument);
  const auto pass_on_dh = [](const OSSL_PARAM* group, void* data) {
    const auto [to, with] = *static_cast<decltype(hosts)*>(data);
    const OSSL_PARAM* const algorithm =
        OSSL_PARAM_locate_const(group, OSSL_CAPABILITY_TLS_GROUP_ALG);
    const char* name = "";
    OSSL_PARAM_get_utf8_string_ptr(algorithm, &name);
    return std::string_view(name) == "DH" ? to(group, with) : 1;
  };
  return OSSL_PROVIDER_get_capabilities(stock, capability, pass_on_dh, &hosts);
}

}  // namespace totient::provider
