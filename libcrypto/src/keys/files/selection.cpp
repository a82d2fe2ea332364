// Decides which keys a file stands for, by the rules under "Files of several keys" in
// docs/formats.md.
#include <algorithm>
#include <map>
#include <set>

#include "keys/asn1/containers.hpp"
#include "keys/base/foreign.hpp"
#include "keys/files/entry.hpp"
#include "keys/scanner/scanner.hpp"

namespace totient::crypto {
namespace {

using Kind = Item::Kind;
using Purpose = KeyFile::Purpose;
using Query = KeyFile::Query;
using std::ranges::all_of;
using std::ranges::any_of;
using std::ranges::find_if;
using std::ranges::none_of;

/// The entries of one key, in the order of the file. An entry that has no key stands by itself.
using Copies = std::vector<Entry*>;

bool is_damaged(const Entry* entry) { return entry->item.kind >= Kind::damaged; }

// The certificates of a .p7b file are not read as entries.
bool may_hide_key(const Item& item) { return item.kind >= Kind::damaged || item.unpack; }

bool is_unopened(const Entry& entry) { return entry.item.unpack != nullptr; }

bool is_skipped(const Entry* entry) { return entry->skipped.has_value(); }

bool is_authority(const Entry* entry) { return entry->role >= Role::authority; }

bool is_owned(const Copies& copies) {
  return any_of(copies,
                [](const Entry* each) { return each->item.is_private && !is_damaged(each); });
}

// A key that the file may stand for, and that does not just come with another.
bool is_candidate(const Copies& copies) {
  return is_owned(copies) || none_of(copies, is_authority);
}

Entries with_bundles_opened(Entries entries, Reading& reading) {
  Entries all;
  for (Entry& entry : entries) {
    if (entry.item.kind == Kind::bundle && !entry.skipped) {
      for (Item& item : contents_of(entry.item, reading))
        all.push_back({std::move(item), entry.terms});
    } else {
      all.push_back(std::move(entry));
    }
  }
  return all;
}

// A list's signature is not checked, since a false one can only leave a key out.
void heed_revocation_lists(Entries& entries) {
  std::set<std::string_view> revoked;
  for (const Entry& entry : entries)
    revoked.insert(entry.item.revokes.begin(), entry.item.revokes.end());
  if (revoked.empty()) return;
  for (Entry& entry : entries) {
    const std::optional<Certificate> certificate = certificate_in(entry.item);
    if (certificate && revoked.contains(certificate->listed_name())) entry.terms.is_revoked = true;
  }
}

// An entry of a JWK set has a number. Anything else is a whole key, bundle or list of revocations.
bool stands_by_itself(const Entry& entry) { return entry.item.entry == 0 && !entry.skipped; }

// What a .p7b file holds is never used, but it shows who has issued what.
void set_aside_unopened(const Entries& entries, Items& set_aside) {
  for (const Entry& entry : entries) {
    if (entry.item.kind != Kind::no_key || !is_unopened(entry)) continue;
    try {
      Reading unasked;
      std::ranges::move(entry.item.unpack(unasked), std::back_inserter(set_aside));
    } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): it still counts as hiding a key
    }
  }
}

// A .p7b block may hold the key that was meant, or revoke another, or show it to be an authority's.
// Only a file about one private key is in no doubt.
std::optional<InputError> doubt_about_unopened(const std::vector<Copies>& keys,
                                               const Entries& entries) {
  const auto block = find_if(entries, is_unopened);
  if (block == entries.end() || (keys.size() <= 1 && all_of(keys, is_owned))) return std::nullopt;
  return at_place(
      block->item,
      {Error::Code::ambiguous, "this file holds a key, and others in " + block->item.thing,
       "put what that block holds in its place, as `openssl pkcs7 -print_certs` writes it"});
}

// An authority is still one when what it issued has been set aside.
void assign_roles(Entries& entries, const Items& set_aside) {
  std::vector<Certificate> live;
  std::vector<Certificate> gone;
  for (Entry& entry : entries) {
    entry.certificate = certificate_in(entry.item);
    if (entry.certificate) (entry.skipped ? gone : live).push_back(*entry.certificate);
  }
  for (const Item& item : set_aside) {
    if (const auto certificate = certificate_in(item)) gone.push_back(*certificate);
  }
  for (Entry& entry : entries) {
    if (!entry.certificate || entry.skipped) continue;
    entry.role = entry.certificate->role_among(live);
    if (entry.certificate->role_among(gone) == Role::issuer)
      entry.role = std::max(entry.role, Role::authority);
  }
}

// Nothing shows which certificate is a locked key's, so the file must leave no choice, and the one
// candidate must not be what may be a root.
void spare_locked_key(Entries& entries) {
  Copies rest;
  for (Entry& entry : entries) {
    if (!is_authority(&entry) && entry.item.kind != Kind::parameters) rest.push_back(&entry);
  }
  if (rest.size() != 2) return;
  if (rest[1]->item.is_opaque) std::swap(rest[0], rest[1]);
  const bool is_leaf = rest[1]->certificate && rest[1]->role == Role::leaf && !rest[1]->skipped;
  if (rest[0]->item.is_opaque && is_leaf)
    rest[0]->skipped =
        "a protected private key; the certificate beside it is used, and is taken to be its own";
}

// A weak key is read all the same, so that it can be known for an unfit one or a copy of one.
std::optional<Key> weak_key_in(const Item& item, const big::Engine& engine) try {
  Reading unasked{{engine, true}, {}, true};
  return item.decode(unasked);
} catch (const InputError&) {
  return std::nullopt;
}

void decode_entry(Entry& entry, Reading& reading) try {
  entry.key = entry.item.decode(reading);
} catch (const ForeignError& error) {
  const Item foreign = error.item();
  entry.item.kind = foreign.kind;
  entry.item.thing = foreign.thing;
  entry.item.fault = foreign.fault;
} catch (const InputError& error) {
  const Error::Code code = error.code();
  if (code == Error::Code::wrong_passphrase || code == Error::Code::passphrase_needed) throw;
  entry.item.fault = error;
  if (code == Error::Code::weak_key) entry.key = weak_key_in(entry.item, reading.settings.engine);
  if (entry.key) return;
  entry.item.kind = Kind::damaged;
  entry.item.thing = std::string("what cannot be read: ") + error.what();
}

// A revocation that cannot be read may be of any key in the file.
void require_no_hidden_key(const Item& revoked) {
  if (revoked.kind != Kind::unread_key && !revoked.unpack) return;
  throw at_place(revoked, {Error::Code::unsupported,
                           "this revokes " + revoked.thing + ", whose key totient does not read",
                           "revoke the key itself, as the .pub file has it"});
}

// Most files have one entry, and are spared its fingerprint, which for DH costs an exponentiation.
std::vector<Copies> decode_keys(Entries& entries, Reading& reading) {
  std::vector<Copies> keys;
  std::map<std::string, std::size_t> indices;
  for (Entry& entry : entries) {
    if (entry.skipped) continue;
    if (!entry.item.fault) decode_entry(entry, reading);
    if (entry.terms.is_revoked && !entry.key) require_no_hidden_key(entry.item);
    std::size_t index = keys.size();
    if (entry.key && entries.size() > 1)
      index = indices.try_emplace(fingerprint_of_numbers(*entry.key), index).first->second;
    (index == keys.size() ? keys.emplace_back() : keys[index]).push_back(&entry);
  }
  return keys;
}

// What to say of an entry that only accompanies a key. Parameters and a chain's issuers go in
// silence, unless one could be missed. A private key says whose file it is, so beside one no
// certificate stands for anybody else.
std::optional<std::string> as_companion(const Entry& entry, Purpose purpose, bool is_beside_owner,
                                        bool is_chosen) {
  const Item& item = entry.item;
  if (item.kind == Kind::no_key) return item.thing;
  if (item.kind == Kind::parameters) return purpose == Purpose::with_chain ? item.thing : "";
  if (entry.role == Role::issuer) {
    const bool is_odd = entry.certificate->is_marked_no_ca();
    return is_odd ? "a certificate that another here names as its issuer" : "";
  }
  if (!is_beside_owner || item.is_private) return std::nullopt;
  if (entry.certificate) {
    const bool is_expected = is_authority(&entry) || is_chosen;
    return is_expected ? "" : "a certificate that is not that of the private key";
  }
  if (is_for_others(purpose)) return std::nullopt;
  if (!entry.key) return item.thing;
  return needs_private(purpose) ? std::optional("a public key") : std::nullopt;
}

// Only the keys that the file may stand for are left. Each keeps its companions, after its other
// copies, since what they say against it still holds.
void skip_companions(std::vector<Copies>& keys, Purpose purpose, bool is_chosen) {
  const bool has_owner = any_of(keys, is_owned);
  for (Copies& copies : keys) {
    if (is_owned(copies)) continue;
    for (Entry* entry : copies)
      entry->skipped = as_companion(*entry, purpose, has_owner, is_chosen);
    std::ranges::stable_sort(copies, {}, is_skipped);
  }
  std::erase_if(keys, [](const Copies& copies) { return is_skipped(copies[0]); });
}

// Any text may surround one key and its authorities, because nothing is chosen. But recipients and
// signers are chosen as soon as the file shows another key, even one that does not count. If that
// one may have been meant, the whole file must be a list. If it was set aside on purpose, other
// text before the remaining key may have been meant to set that aside too.
bool must_be_list(const std::vector<Copies>& keys, const Entries& entries, const Parsed& parsed,
                  Purpose purpose) {
  if (std::ranges::count_if(keys, is_candidate) > 1) return true;
  if (keys.empty() || !is_for_others(purpose)) return false;
  const bool has_owner = any_of(keys, is_owned);
  if (!has_owner && parsed.hides_key_in_text) return true;

  const auto shown = std::ranges::count_if(entries, &Item::shows_key, &Entry::item);
  const auto is_set_aside = [&](const Entry& entry) {
    if (!entry.certificate) return shown > 1 && entry.terms != ssh::LineTerms();
    return is_authority(&entry) ? !entry.skipped : entry.skipped.has_value();
  };
  const bool is_commented = !has_owner && any_of(parsed.commented, &Item::shows_key);
  return (is_commented || any_of(entries, is_set_aside)) && any_of(entries, may_be_crossed_out);
}

// A self-signed certificate that may be a root could be the one that a chain beside it leads to.
std::optional<InputError> doubt_about_root(const std::vector<Copies>& keys) {
  for (const Copies& copies : keys) {
    const auto doubtful = std::ranges::find(copies, Role::root_or_leaf, &Entry::role);
    if (doubtful == copies.end() || is_owned(copies)) continue;
    return at_place(
        (*doubtful)->item,
        {Error::Code::ambiguous,
         "this self-signed certificate may be an authority's, and the file has another key",
         "if it is an authority's, remove it; if it is a colleague's own, give it a file of its "
         "own"});
  }
  return std::nullopt;
}

void skip(Entry& entry, const Unfit& unfit) {
  entry.skipped = unfit.thing;
  entry.item.fault = unfit.refusal;
}

// One fit copy is enough. But a revocation holds for all, as does being an authority, and so does
// what the key's certificates agree on.
void skip_unfit_copies(const Copies& copies, const Query& query, Company company) {
  std::optional<Unfit> for_all;
  std::optional<Unfit> by_certificates;
  bool has_fit_certificate = false;
  for (Entry* entry : copies) {
    const std::optional<Unfit> unfit = unfitness(*entry, query, company);
    has_fit_certificate = has_fit_certificate || (entry->certificate && !unfit);
    if (!unfit) continue;
    if (entry->terms.is_revoked) {
      for_all = {"a key that " + entry->item.place() + " revokes", unfit->refusal};
    } else if (is_authority(entry) && is_for_others(query.purpose)) {
      for_all = {"the key of an authority", unfit->refusal};
    } else if (entry->certificate &&
               (is_for_others(query.purpose) || query.purpose == Purpose::signing)) {
      by_certificates = unfit;
    }
    if (!entry->skipped) skip(*entry, *unfit);
  }
  if (!for_all && !has_fit_certificate) for_all = by_certificates;
  for (Entry* entry : copies) {
    if (for_all && !entry->skipped) skip(*entry, *for_all);
  }
}

// A damaged entry is never skipped as unfit, and so refuses the file.
void skip_unfit(const std::vector<Copies>& keys, const Query& query) {
  const auto is_leaf = [](const Copies& copies) {
    return none_of(copies, [](const Entry* each) { return each->role != Role::leaf; });
  };
  const auto is_vouched_for = [&](const Copies& copies) {
    return (is_for_others(query.purpose) || is_candidate(copies)) &&
           any_of(copies, [](const Entry* each) { return each->item.kind != Kind::request; });
  };
  const bool has_leaf = any_of(keys, is_leaf);
  const bool ignores_requests = keys.size() > 1 && any_of(keys, is_vouched_for);
  for (const Copies& copies : keys) {
    if (is_damaged(copies[0])) continue;
    skip_unfit_copies(copies, query,
                      {keys.size() > 1, has_leaf, is_owned(copies), ignores_requests});
  }
}

// The first fit copy gets the best key of them all, with `shared` and what only the other fit ones
// came with. The rest are no news.
void merge_copies(const Copies& all, const KeyDetails& shared, const Query& query) {
  Copies copies = all;
  std::erase_if(copies, is_skipped);
  const Entry& best = **std::ranges::max_element(copies, {}, [](const Entry* each) {
    return std::pair(each->key->is_private(), each->item.is_private);
  });
  KeyDetails details = best.key->details();
  for (const Entry* copy : copies) {
    const KeyDetails& own = copy->key->details();
    if (details.certificate.empty()) details.certificate = own.certificate;
    if (details.request.empty()) details.request = own.request;
    if (query.purpose == Purpose::with_chain && copy->certificate &&
        own.certificate != details.certificate)
      throw InputError(Error::Code::ambiguous, "this file holds two certificates for one key",
                       "keep only the one that is meant");
    if (copy->terms.principals != details.principals)
      details.principals += (details.principals.empty() ? "" : ",") + copy->terms.principals;
  }
  details.place = best.item.place();
  details.was_chosen = shared.was_chosen;
  details.authorities = shared.authorities;
  if (details.stayed_locked) {
    details.unlock = [decode = best.item.decode, settings = query.settings](AskPassphrase ask) {
      Reading reading{settings, std::move(ask)};
      return decode(reading);
    };
  }
  for (Entry* copy : all) copy->skipped = "";
  copies[0]->skipped.reset();
  copies[0]->key = best.key->with_details(std::move(details));
  copies[0]->item = Item(best.item);
}

std::shared_ptr<const std::vector<Bytes>> authorities_among(const Entries& entries) {
  std::vector<Bytes> found;
  for (const Entry& entry : entries) {
    if (entry.skipped && is_authority(&entry)) found.push_back(entry.certificate->der());
  }
  return found.empty() ? nullptr : std::make_shared<const std::vector<Bytes>>(std::move(found));
}

// All of `keys` are unfit.
InputError why_no_key(const std::vector<Copies>& keys, const Entries& entries,
                      const Items& commented) {
  if (!keys.empty()) {
    const Item& item = keys[0][0]->item;
    return entries.size() == 1 ? *item.fault : at_place(item, *item.fault);
  }
  for (const Entry& entry : entries) {
    if (entry.item.fault) return *entry.item.fault;
  }
  const auto hidden = find_if(commented, &Item::shows_key);
  if (entries.empty() && hidden == commented.end()) {
    return {Error::Code::wrong_kind, "no key was found in this file",
            "a key is PEM or DER (PKCS#8, PKCS#1, SubjectPublicKeyInfo, X.509), PKCS#12, a JWK, or "
            "a key of OpenSSH, PuTTY or age"};
  }
  return at_place(
      entries.empty() ? *hidden : entries[0].item,
      {Error::Code::wrong_kind, "no key can be used, since this one is commented out or set aside",
       "if it is meant, give it a file of its own, with no # before it"});
}

}  // namespace

Selection select_keys(ByteView file, const Query& query) {
  const Purpose purpose = query.purpose;
  const bool is_public = is_for_others(purpose) || purpose == Purpose::public_keys;
  const bool is_sparing = query.unlock == KeyFile::Unlock::if_needed;
  Parsed parsed =
      parse_key_file(file, purpose == Purpose::signers || purpose == Purpose::description);
  Reading reading{query.settings, query.ask, is_sparing && purpose >= Purpose::description};
  const bool is_one_set = std::ranges::count_if(parsed.entries, stands_by_itself) <= 1;
  Entries entries = with_bundles_opened(std::move(parsed.entries), reading);
  if (is_for_others(purpose)) heed_revocation_lists(entries);
  const bool is_chosen = query.kid && has_name(entries, *query.kid);
  // The name would pass over all else in the file, which may speak against that key.
  if (is_chosen && is_for_others(purpose) && !is_one_set) {
    throw InputError(
        Error::Code::ambiguous,
        "this file holds more than one key or certificate, and is not one JWK set or PKCS#12 file",
        "a kid or alias chooses only in those, so give that key a file of its own");
  }
  if (is_chosen) keep_named(entries, *query.kid, parsed.commented);
  Items set_aside = parsed.commented;
  set_aside_unopened(entries, set_aside);
  assign_roles(entries, set_aside);
  if (is_sparing && is_public) spare_locked_key(entries);
  std::vector<Copies> keys = decode_keys(entries, reading);
  skip_companions(keys, purpose, is_chosen);

  std::optional<InputError> refusal;
  if (must_be_list(keys, entries, parsed, purpose)) refusal = parsed.why_no_list;
  const bool may_have_other_key = keys.size() > 1 || any_of(entries, may_hide_key, &Entry::item) ||
                                  any_of(parsed.commented, may_hide_key);
  if (!refusal && is_public && may_have_other_key) refusal = doubt_about_root(keys);
  if (!refusal && is_for_others(purpose)) refusal = doubt_about_unopened(keys, entries);

  skip_unfit(keys, query);
  const KeyDetails shared{.authorities = authorities_among(entries), .was_chosen = is_chosen};
  std::size_t count = 0;
  for (const Copies& copies : keys) {
    if (all_of(copies, is_skipped)) continue;
    ++count;
    if (copies[0]->key) merge_copies(copies, shared, query);
  }
  if (!refusal && count == 0) refusal = why_no_key(keys, entries, parsed.commented);
  if (!refusal && count > 1 && is_chosen && purpose != Purpose::identities)
    refusal = {Error::Code::ambiguous, "two different keys have the kid \"" + *query.kid + '"'};
  return {std::move(entries), refusal};
}

}  // namespace totient::crypto
