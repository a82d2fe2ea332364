#include "provider/offer.hpp"

#include <strings.h>

#include <list>
#include <map>

#include "provider/dh.hpp"
#include "provider/rsa.hpp"

namespace totient::provider {
namespace {

std::string_view first_name(const OSSL_ALGORITHM& algorithm) {
  const std::string_view names = algorithm.algorithm_names;
  return names.substr(0, names.find(':'));
}

using TableMaker = std::vector<OSSL_DISPATCH> (*)(const OSSL_DISPATCH* stock);

TableMaker key_manager_for(std::string_view name) {
  if (name == "RSA") return KeyManager<RsaKeys, 0>::table_from;
  if (name == "RSA-PSS") return KeyManager<RsaKeys, 1>::table_from;
  if (name == "DH") return KeyManager<DhKeys, 0>::table_from;
  if (name == "DHX") return KeyManager<DhKeys, 1>::table_from;
  return nullptr;
}

// An operation takes its keys from the provider that it comes from. So we offer the stock
// operations too, as they are, and their padding, parameters and errors stay OpenSSL's.
class Offer {
 public:
  explicit Offer(const OSSL_PROVIDER* stock) {
    RsaKeys::prepare();
    DhKeys::prepare();
    for (const int operation :
         {OSSL_OP_KEYMGMT, OSSL_OP_SIGNATURE, OSSL_OP_ASYM_CIPHER, OSSL_OP_KEM, OSSL_OP_KEYEXCH}) {
      int is_temporary = 0;
      const OSSL_ALGORITHM* algorithm =
          OSSL_PROVIDER_query_operation(stock, operation, &is_temporary);
      for (; algorithm != nullptr && algorithm->algorithm_names != nullptr; ++algorithm)
        add(operation, *algorithm);
      algorithms_[operation].emplace_back();
    }
  }

  [[nodiscard]] const OSSL_ALGORITHM* algorithms(int operation) const {
    const auto found = algorithms_.find(operation);
    return found != algorithms_.end() ? found->second.data() : nullptr;
  }

 private:
  // Later versions have a signature for each hash, such as RSA-SHA256.
  void add(int operation, OSSL_ALGORITHM algorithm) {
    const std::string_view name = first_name(algorithm);
    if (operation == OSSL_OP_KEYMGMT) {
      const TableMaker make = key_manager_for(name);
      if (make == nullptr) return;
      algorithm.implementation = tables_.emplace_back(make(algorithm.implementation)).data();
    } else if (!name.starts_with("RSA") && name != "DH") {
      return;
    }
    algorithm.property_definition = "provider=totient";
    algorithms_[operation].push_back(algorithm);
  }

  std::list<std::vector<OSSL_DISPATCH>> tables_;
  std::map<int, std::vector<OSSL_ALGORITHM>> algorithms_;
};

}  // namespace

// The tables are never destroyed, because OpenSSL may use them while the process exits.
const OSSL_ALGORITHM* offered_algorithms(const OSSL_PROVIDER* stock, int operation) {
  static const Offer* const offer = new Offer(stock);
  return offer->algorithms(operation);
}

int offer_capabilities(const OSSL_PROVIDER* stock, const char* capability, OSSL_CALLBACK* callback,
                       void* argument) {
  // An error here would stop all TLS.
  if (stock == nullptr || strcasecmp(capability, "TLS-GROUP") != 0) return 1;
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
