#include <algorithm>

#include "keys/base/foreign.hpp"
#include "keys/files/entry.hpp"

namespace totient::crypto {
namespace {

using Purpose = KeyFile::Purpose;

constexpr const char* other_namespace = "a key that may not sign in the namespace \"";

// Each of these names what the entry is if that bars it, and otherwise gives nothing.

std::string by_line(const ssh::LineTerms& terms, const KeyFile::Query& query) {
  const std::string name_space = query.name_space.value_or("file");
  if (terms.is_revoked) return "a revoked key";
  if (terms.is_authority) return "the key of a certificate authority";
  if (query.now > terms.not_after) return "a key that has expired";
  if (query.now < terms.not_before) return "a key that is not valid yet";
  if (query.purpose == Purpose::signers && !terms.allows_namespace(name_space))
    return other_namespace + name_space + '"';
  if (!terms.allows_some_principal()) return "a key whose principals are all excluded";
  if (query.purpose == Purpose::recipients && terms.namespaces)
    return "a key that is only for signatures";
  return {};
}

std::string by_certificate(const Certificate& certificate, const KeyFile::Query& query) {
  const bool encrypts = query.purpose == Purpose::recipients;
  if (encrypts && query.now > certificate.not_after()) return "an expired certificate";
  if (encrypts ? certificate.may_encrypt() : certificate.may_sign()) return {};
  return std::string("a certificate whose key usage rules out ") +
         (encrypts ? "encryption" : "signatures");
}

// RFC 7517 4.2 to 4.4, and RFC 7518 3.1 and 4.1.
std::string by_web_key(const KeyDetails& details, bool encrypts) {
  const auto marked = [](const char* name, const std::string& value) {
    return "a key whose \"" + std::string(name) + "\" is \"" + value.substr(0, 40) + '"';
  };
  const auto serves = [&](const std::string& operation) {
    return encrypts ? operation.ends_with("crypt") || operation.ends_with("wrapKey")
                    : operation == "sign" || operation == "verify";
  };
  const std::string& alg = details.alg;
  const bool alg_encrypts = alg == "RSA1_5" || alg.starts_with("RSA-OAEP");
  const bool alg_signs =
      !alg.starts_with("RSA") && (alg.starts_with("RS") || alg.starts_with("PS"));
  if (!details.use.empty() && details.use != (encrypts ? "enc" : "sig"))
    return marked("use", details.use);
  if (!alg.empty() && !(encrypts ? alg_encrypts : alg_signs)) return marked("alg", alg);
  if (details.key_ops && std::ranges::none_of(*details.key_ops, serves))
    return std::string("a key whose \"key_ops\" rule out ") +
           (encrypts ? "encryption" : "signatures");
  return {};
}

// What the file says against the entry. Nothing that it says stops a private key from decrypting,
// and a file's only key can always be taken out of it.
std::string by_file(const Entry& entry, const KeyFile::Query& query, Company company) {
  const Purpose purpose = query.purpose;
  if (purpose == Purpose::identities) return {};
  const bool is_strict = is_for_others(purpose);
  if (entry.role >= Role::authority && (is_strict || company.has_leaf) &&
      purpose != Purpose::signing)
    return "the certificate of an authority";
  if (is_strict || (company.has_other_key && purpose != Purpose::description)) {
    if (std::string thing = by_line(entry.terms, query); !thing.empty()) return thing;
  }
  if (!is_strict && purpose != Purpose::signing) return {};
  return entry.certificate ? by_certificate(*entry.certificate, query)
                           : by_web_key(entry.key->details(), purpose == Purpose::recipients);
}

// Throws what the key itself has against the query.
void require_capable(const Key& key, const KeyFile::Query& query, Company company) {
  if (!query.types.empty() && std::ranges::count(query.types, key.type()) == 0)
    refuse_type(key.type(), query.types[0]);
  if (needs_private(query.purpose) && !company.has_private_half) refuse_public_key();
  const bool is_for_encryption =
      query.purpose == Purpose::recipients || query.purpose == Purpose::identities;
  if (is_for_encryption && key.type() == KeyType::rsa) key.rsa_public().require_may_encrypt();
}

}  // namespace

std::optional<Unfit> unfitness(const Entry& entry, const KeyFile::Query& query, Company company) {
  if (!entry.key) return Unfit{entry.item.thing, *entry.item.fault};
  // Anyone may have sent a request, so beside other keys it adds none.
  if (company.ignores_requests && !company.has_private_half &&
      entry.item.kind == Item::Kind::request)
    return Unfit{entry.item.thing,
                 {Error::Code::wrong_kind, "this is a request, beside another key"}};
  try {
    require_capable(*entry.key, query, company);
  } catch (const InputError& error) {
    const bool is_pss =
        entry.key->type() == KeyType::rsa && entry.key->rsa_public().usage().is_pss_only;
    return Unfit{is_pss ? "an RSA-PSS key" : a_key_of(entry.key->type()), error};
  }
  const std::string thing = by_file(entry, query, company);
  if (thing.empty()) return std::nullopt;
  std::string hint = "if that key is meant all the same, ";
  if (company.has_other_key) hint += "give it a file of its own, and ";
  hint += query.purpose == Purpose::signing ? "take it out with `totient key convert FILE`"
                                            : "take it out with `totient key public FILE`";
  if (thing.starts_with(other_namespace))
    hint = "if the signature is for another, name that with --namespace";
  return Unfit{thing, {Error::Code::wrong_kind, "this is " + thing, hint}};
}

}  // namespace totient::crypto
