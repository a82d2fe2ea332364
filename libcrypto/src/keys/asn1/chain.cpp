#include "keys/asn1/chain.hpp"

#include <algorithm>
#include <set>

namespace totient::crypto {
namespace {

// From the likeliest leaf. `openssl req -x509` marks all that it makes as an authority, so that
// mark counts only against a certificate that has a likelier one beside it.
enum class Rank { end_entity, issued_authority, root, issuer_in_file };

Rank rank_alone(const Certificate& certificate) {
  if (!certificate.is_self_signed())
    return certificate.claims_authority() ? Rank::issued_authority : Rank::end_entity;
  return certificate.claims_authority() || certificate.is_version_1() ? Rank::root
                                                                      : Rank::end_entity;
}

// A leaf may have the very name of its authority, as when both took a tool's default.
std::vector<Rank> ranks_of(std::span<const Certificate> certificates) {
  std::set<std::string_view> issuers;
  std::set<std::string_view> issuers_of_version_1;
  for (const Certificate& each : certificates) {
    if (each.issuer() != each.subject()) issuers.insert(each.issuer());
    if (each.is_version_1()) issuers_of_version_1.insert(each.issuer());
  }
  std::vector<Rank> ranks;
  for (const Certificate& each : certificates) {
    const bool is_issuer =
        issuers.contains(each.subject()) ||
        (each.claims_authority() && issuers_of_version_1.contains(each.subject()));
    ranks.push_back(is_issuer ? Rank::issuer_in_file : rank_alone(each));
  }
  return ranks;
}

// If the chain above one of them is cut, another may stand past the gap.
void require_no_gap(std::span<const Certificate> certificates, const std::vector<bool>& is_leaf) {
  std::set<std::string_view> subjects;
  std::set<std::string_view> leaves_issuers;
  for (std::size_t i = 0; i < certificates.size(); ++i) {
    subjects.insert(certificates[i].subject());
    if (is_leaf[i]) leaves_issuers.insert(certificates[i].issuer());
  }
  const bool has_gap = std::ranges::any_of(
      certificates, [&](const Certificate& each) { return !subjects.contains(each.issuer()); });
  if (has_gap && leaves_issuers.size() > 1) {
    throw InputError(
        Error::Code::ambiguous,
        "every certificate here is marked as an authority, and which is the leaf cannot be told",
        "give the one that is meant a file of its own");
  }
}

}  // namespace

std::vector<bool> find_leaves(std::span<const Certificate> certificates) {
  const std::vector<Rank> ranks = ranks_of(certificates);
  Rank best = Rank::root;
  for (const Rank rank : ranks) best = std::min(best, rank);
  std::vector<bool> is_leaf(ranks.size());
  for (std::size_t i = 0; i < ranks.size(); ++i) is_leaf[i] = ranks[i] == best;
  if (best == Rank::issued_authority) require_no_gap(certificates, is_leaf);
  return is_leaf;
}

}  // namespace totient::crypto
