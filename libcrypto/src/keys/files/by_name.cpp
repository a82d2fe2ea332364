// Chooses among a file's entries by a JWK's "kid" or an alias in PKCS#12.
#include <set>

#include "keys/files/entry.hpp"

namespace totient::crypto {

bool has_name(const Entries& entries, const std::string& name) {
  constexpr std::size_t most_listed = 8;
  std::set<std::string> others;
  for (const Entry& entry : entries) {
    if (entry.item.name == name) return true;
    if (entry.item.name && entry.item.entry != 0 && others.size() < most_listed)
      others.insert(entry.item.name->substr(0, 80));
  }
  if (others.empty()) return false;
  std::string hint;
  for (const std::string& other : others)
    hint.append(hint.empty() ? "it has \"" : ", \"").append(other) += '"';
  throw InputError(Error::Code::no_matching_key,
                   "no key in this file has the kid or alias \"" + name + '"', hint);
}

// A private key keeps the certificates, since its own and its authorities' may have other names.
// What bars a key stays too: a revocation, and an authority's certificate for that key.
void keep_named(Entries& entries, const std::string& name, Items& set_aside) {
  bool is_private = false;
  std::vector<Certificate> all;
  std::set<std::string> named_keys;
  for (const Entry& entry : entries) {
    const bool is_named = entry.item.name == name;
    is_private = is_private || (is_named && entry.item.is_private);
    const std::optional<Certificate> certificate = certificate_in(entry.item);
    if (certificate) all.push_back(*certificate);
    if (certificate && is_named) named_keys.emplace(text_of(certificate->key_info()));
  }
  std::erase_if(entries, [&](const Entry& entry) {
    if (entry.item.name == name || entry.terms.is_revoked) return false;
    if (is_private && entry.item.kind == Item::Kind::certificate) return false;
    const std::optional<Certificate> certificate = certificate_in(entry.item);
    if (certificate && named_keys.contains(std::string(text_of(certificate->key_info()))) &&
        certificate->role_among(all) >= Role::authority)
      return false;
    set_aside.push_back(entry.item);
    return true;
  });
}

}  // namespace totient::crypto
