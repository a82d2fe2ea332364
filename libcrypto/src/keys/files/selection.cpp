#include "keys/files/selection.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "keys/asn1/containers.hpp"
#include "keys/files/fitness.hpp"
#include "keys/files/grammar.hpp"
#include "keys/scanner/scanner.hpp"

namespace totient::crypto {
namespace {

using Kind = Item::Kind;
using Purpose = KeyFile::Purpose;
using Query = KeyFile::Query;
using Fingerprints = std::set<std::string>;

bool is_damaged(const Entry& entry) { return entry.item.kind >= Kind::damaged; }

// Of the entries that are still in the running.
template <class Test>
Fingerprints fingerprints_where(const Entries& entries, Test test) {
  Fingerprints found;
  for (const Entry& entry : entries) {
    if (!entry.skipped && test(entry)) found.insert(entry.fingerprint);
  }
  return found;
}

Fingerprints owners_among(const Entries& entries) {
  return fingerprints_where(
      entries, [](const Entry& entry) { return entry.item.is_private && !is_damaged(entry); });
}

Entries with_bundles_opened(Entries entries, Reading& reading) {
  Entries all;
  for (Entry& entry : entries) {
    if (entry.item.kind != Kind::bundle || entry.skipped) {
      all.push_back(std::move(entry));
      continue;
    }
    for (Item& item : entry.item.contents(reading)) all.push_back({std::move(item)});
  }
  return all;
}

// A private key keeps the certificates, since its own and its authorities' may have other names.
// A lone key is no set, and it is for the caller to judge its name.
bool keep_named(Entries& entries, const std::string& name) {
  const auto is_named = [&](const Entry& entry) { return entry.item.name == name; };
  if (std::ranges::any_of(entries, is_named)) {
    const bool is_private = std::ranges::any_of(
        entries, [&](const Entry& entry) { return is_named(entry) && entry.item.is_private; });
    std::erase_if(entries, [&](const Entry& entry) {
      return !is_named(entry) && (!is_private || entry.item.kind != Kind::certificate);
    });
    return true;
  }
  constexpr std::size_t most_listed = 8;
  std::set<std::string> names;
  for (const Entry& entry : entries) {
    if (entry.item.name && entry.item.entry != 0 && names.size() < most_listed)
      names.insert(entry.item.name->substr(0, 80));
  }
  std::string hint;
  for (const std::string& other : names)
    hint.append(hint.empty() ? "it has \"" : ", \"").append(other) += '"';
  if (names.empty()) return false;
  throw InputError(Error::Code::no_matching_key,
                   "no key in this file has the kid or alias \"" + name + '"', hint);
}

std::optional<Certificate> certificate_in(const Item& item) try {
  return item.kind == Kind::certificate ? std::optional(Certificate(item.der)) : std::nullopt;
} catch (const InputError&) {
  return std::nullopt;
}

// A root is still a root when what it issued has been commented out.
bool has_issued_any(const Certificate& certificate, const Items& items) {
  return std::ranges::any_of(items, [&](const Item& item) {
    const std::optional<Certificate> other = certificate_in(item);
    return other && certificate.role_among(std::array{&*other}) == Role::issuer;
  });
}

void assign_roles(Entries& entries, ByteView file) {
  std::vector<const Certificate*> certificates;
  for (Entry& entry : entries) {
    if (entry.item.kind != Kind::certificate || entry.skipped) continue;
    entry.certificate = certificate_in(entry.item);
    if (entry.certificate) certificates.push_back(&*entry.certificate);
    if (!entry.certificate) entry.item.kind = Kind::damaged;
  }
  for (Entry& entry : entries) {
    if (entry.certificate) entry.role = entry.certificate->role_among(certificates);
  }
  // Beside any other key such a certificate refuses the file, so only the first needs a look.
  const auto doubtful = std::ranges::find(entries, Role::root_or_leaf, &Entry::role);
  if (doubtful != entries.end() && has_issued_any(doubtful->certificate.value(), items_of(file)))
    doubtful->role = Role::authority;
}

// Nothing shows which certificate is a locked key's, so the file must leave no choice, and the one
// candidate must not be what may be a root.
void spare_locked_key(Entries& entries) {
  const auto is_locked = [](const Entry& entry) { return entry.item.is_opaque; };
  const auto is_candidate = [](const Entry& entry) {
    return entry.certificate && entry.role < Role::authority;
  };
  const auto is_other = [](const Entry& entry) {
    return !entry.certificate && entry.item.kind != Kind::parameters;
  };
  const auto locked = std::ranges::find_if(entries, is_locked);
  if (locked != entries.end() && std::ranges::count_if(entries, is_other) == 1 &&
      std::ranges::count_if(entries, is_candidate) == 1 &&
      std::ranges::find_if(entries, is_candidate)->role == Role::leaf)
    locked->skipped =
        "a protected private key; the certificate beside it is used, and is taken to be its own";
}

// A weak key is read all the same, so that it can be known for an unfit one or a copy of one.
std::optional<Key> weak_key_in(const Item& item, const big::Engine& engine) try {
  Reading unasked({engine, true}, {}, true);
  return item.decode(unasked);
} catch (const InputError&) {
  return std::nullopt;
}

void decode(Entry& entry, Reading& reading) {
  try {
    entry.key = entry.item.decode(reading);
  } catch (const ForeignError& error) {
    entry.fault = error;
    entry.item.thing = error.thing();
    entry.item.kind = error.is_key() ? Kind::foreign_key : Kind::no_key;
    if (error.kind() == Foreign::dh_parameters) entry.item.kind = Kind::parameters;
  } catch (const InputError& error) {
    if (error.code() == Error::Code::wrong_passphrase ||
        error.code() == Error::Code::passphrase_needed)
      throw;
    entry.fault = error;
    if (error.code() == Error::Code::weak_key)
      entry.key = weak_key_in(entry.item, reading.settings().engine);
    if (entry.key) return;
    entry.item.kind = Kind::damaged;
    entry.item.thing = std::string("what cannot be read: ") + error.what();
  }
}

// Most files have one entry, and are spared its fingerprint, which for DH costs an exponentiation.
void decode_all(Entries& entries, Reading& reading) {
  for (std::size_t i = 0; i < entries.size(); ++i) {
    Entry& entry = entries[i];
    if (!entry.skipped) decode(entry, reading);
    entry.fingerprint =
        entry.key && entries.size() > 1 ? fingerprint_of_numbers(*entry.key) : std::to_string(i);
  }
}

// Parameters and a chain's issuers are left out in silence, unless one could be missed.
std::string remark_on_support(const Entry& entry, Purpose purpose) {
  if (entry.item.kind == Kind::parameters)
    return purpose == Purpose::with_chain ? entry.item.thing : "";
  return entry.certificate->is_marked_no_ca()
             ? "a certificate that another here names as its issuer"
             : "";
}

// Leaves out what only accompanies a key. A private key says whose file it is, so beside one no
// certificate stands for anybody else.
void skip_companions(Entries& entries, Purpose purpose, bool is_chosen) {
  const Fingerprints owners = owners_among(entries);
  const Fingerprints authorities =
      fingerprints_where(entries, [](const Entry& entry) { return entry.role >= Role::authority; });
  for (Entry& entry : entries) {
    if (entry.skipped || owners.contains(entry.fingerprint)) continue;
    const bool is_beside_owner = !owners.empty() && !entry.item.is_private;
    if (entry.item.kind == Kind::parameters || entry.role == Role::issuer) {
      entry.skipped = remark_on_support(entry, purpose);
    } else if (is_for_others(purpose) && entry.role < Role::authority &&
               authorities.contains(entry.fingerprint)) {
      entry.skipped = "the key of an authority";
    } else if (is_beside_owner && entry.certificate) {
      entry.skipped = entry.role == Role::authority || is_chosen
                          ? ""
                          : "a certificate that is not that of the private key";
    } else if (entry.item.kind == Kind::no_key ||
               (is_beside_owner && !entry.key && !is_for_others(purpose))) {
      entry.skipped = entry.item.thing;
    } else if (is_beside_owner && needs_private(purpose)) {
      entry.skipped = "a public key";
    }
  }
}

// A self-signed certificate that may be a root could be the one that a chain beside it leads to.
std::optional<InputError> doubt_about_root(const Entries& entries) {
  const Fingerprints owners = owners_among(entries);
  const auto doubtful = std::ranges::find_if(entries, [&](const Entry& entry) {
    return !entry.skipped && entry.role == Role::root_or_leaf &&
           !owners.contains(entry.fingerprint);
  });
  if (doubtful == entries.end()) return std::nullopt;
  return InputError(
      Error::Code::ambiguous,
      doubtful->item.place() +
          ": this self-signed certificate may be an authority's, and the file has another key",
      "if it is an authority's, remove it; if it is a colleague's own, give it a file of its own");
}

// A file that comments out or limits some of its SSH or age keys is a list, even if one key is
// left. So other text before that key may be a way to cross it out.
bool has_marked_line(const Entries& entries, ByteView file) {
  const auto is_line = [](const Item& item) {
    return !item.is_private &&
           (item.form == Item::Form::ssh_key || item.form == Item::Form::age_key);
  };
  const auto is_marked = [&](const Entry& entry) {
    const KeyText lead(entry.item.lead);
    const Text start = lead.view().past(" \t\r\n");
    const Text words = start.first(start.shape.find_last_not_of(" \t") + 1);
    return is_line(entry.item) && !words.empty() && !ssh::are_options_of_sshd(words.chars);
  };
  if (!owners_among(entries).empty() || std::ranges::none_of(entries, is_marked)) return false;
  const auto lines = std::ranges::count_if(items_of(file), is_line);
  return lines > 1 && lines > std::ranges::count_if(entries, [&](const Entry& entry) {
                        return is_line(entry.item) && entry.terms == ssh::LineTerms();
                      });
}

// Why the entry is left out, judged beside the other copies of its key. One fit copy is enough, but
// a revocation holds for all, and so does what the key's certificates say.
std::vector<std::optional<Unfit>> verdicts_on(const Entries& entries, const Query& query) {
  const Fingerprints all = fingerprints_where(entries, [](const Entry&) { return true; });
  const Fingerprints no_leaves =
      fingerprints_where(entries, [](const Entry& entry) { return entry.role != Role::leaf; });
  const Fingerprints owners = owners_among(entries);
  const Fingerprints vouched = fingerprints_where(
      entries, [](const Entry& entry) { return entry.item.kind != Kind::request; });
  std::vector<std::optional<Unfit>> verdicts(entries.size());
  std::map<std::string, std::optional<Unfit>> shared;
  for (std::size_t i = 0; i < entries.size(); ++i) {
    const Entry& entry = entries[i];
    if (entry.skipped || is_damaged(entry)) continue;
    verdicts[i] = unfitness(
        entry, query,
        {all.size() > 1, all.size() > no_leaves.size(), owners.contains(entry.fingerprint)});
    // Anyone may have sent a request, so beside other keys it adds none.
    if (!vouched.empty() && !vouched.contains(entry.fingerprint))
      verdicts[i] = {entry.item.thing,
                     {Error::Code::wrong_kind, "this is a request, beside another key"}};
    if (entry.certificate && (is_for_others(query.purpose) || query.purpose == Purpose::signing) &&
        (!verdicts[i] || !shared.contains(entry.fingerprint)))
      shared[entry.fingerprint] = verdicts[i];
  }
  for (std::size_t i = 0; i < entries.size(); ++i) {
    if (entries[i].terms.is_revoked && verdicts[i])
      shared[entries[i].fingerprint] = {"a key that " + entries[i].item.place() + " revokes",
                                        verdicts[i]->refusal};
  }
  for (std::size_t i = 0; i < entries.size(); ++i) {
    if (!verdicts[i] && !entries[i].skipped) verdicts[i] = shared[entries[i].fingerprint];
  }
  return verdicts;
}

// Gives the refusal that stands if no key is left. An unfit copy of a key that counts is no news.
std::optional<InputError> skip_unfit(Entries& entries, const Query& query) {
  const std::vector<std::optional<Unfit>> verdicts = verdicts_on(entries, query);
  Fingerprints fit;
  for (std::size_t i = 0; i < entries.size(); ++i) {
    if (!entries[i].skipped && !verdicts[i]) fit.insert(entries[i].fingerprint);
  }
  std::optional<InputError> refusal;
  for (std::size_t i = 0; i < entries.size(); ++i) {
    if (!verdicts[i]) continue;
    entries[i].skipped = fit.contains(entries[i].fingerprint) ? "" : verdicts[i]->thing;
    if (fit.empty() && !refusal)
      refusal = entries.size() == 1 ? verdicts[i]->refusal
                                    : at_place(entries[i].item.place(), verdicts[i]->refusal);
  }
  return refusal;
}

// The first entry of a key gets its best copy, and what only the other copies came with.
void absorb(Entry& first, Entry& copy, Purpose purpose) {
  if (purpose == Purpose::with_chain && first.certificate && copy.certificate &&
      first.certificate->der() != copy.certificate->der())
    throw InputError(Error::Code::ambiguous, "this file holds two certificates for one key",
                     "keep only the one that is meant");
  if (copy.item.is_private && !first.key->is_private()) {
    std::swap(first.key, copy.key);
    std::swap(first.item, copy.item);
  }
  KeyDetails details = first.key->details();
  if (!first.certificate) first.certificate = copy.certificate;
  if (details.certificate.empty()) details.certificate = copy.key->details().certificate;
  if (details.request.empty()) details.request = copy.key->details().request;
  first.key = first.key->with_details(std::move(details));
  if (copy.terms.principals != first.terms.principals)
    first.terms.principals += ',' + copy.terms.principals;
  copy.skipped = "";
}

void merge_copies(Entries& entries, const Query& query, bool is_chosen) {
  const auto authorities = std::make_shared<std::vector<Bytes>>();
  std::map<std::string, Entry*> firsts;
  for (Entry& entry : entries) {
    if (entry.skipped && entry.role >= Role::authority)
      authorities->push_back(entry.certificate->der());
    if (entry.skipped || !entry.key) continue;
    const auto [first, is_new] = firsts.try_emplace(entry.fingerprint, &entry);
    if (!is_new) absorb(*first->second, entry, query.purpose);
  }
  for (const auto& [fingerprint, entry] : firsts) {
    KeyDetails details = entry->key->details();
    details.place = entry->item.place();
    details.principals = entry->terms.principals;
    details.was_chosen = is_chosen;
    if (!authorities->empty()) details.authorities = authorities;
    if (details.stayed_locked) {
      details.unlock = [decode = entry->item.decode,
                        settings = query.settings](const AskPassphrase& ask) {
        Reading reading(settings, ask);
        return decode(reading);
      };
    }
    entry->key = entry->key->with_details(std::move(details));
  }
}

InputError why_no_key(ByteView file, const Entries& entries) {
  for (const Entry& entry : entries) {
    if (entry.fault) return *entry.fault;
  }
  for (const Entry& entry : entries) {
    Reading unasked({}, {});
    if (entry.item.kind == Kind::scrap) entry.item.decode(unasked);  // which throws what it is
  }
  for (const Item& item : items_of(file)) {
    if (item.kind > Kind::foreign_key && item.kind != Kind::damaged) continue;
    return {Error::Code::wrong_kind,
            item.place() + ": no key can be used, since this one is commented out or set aside",
            "if it is meant, give it a file of its own, with no # before it"};
  }
  return {Error::Code::wrong_kind, "no key was found in this file",
          "a key is PEM or DER (PKCS#8, PKCS#1, SubjectPublicKeyInfo, X.509), PKCS#12, a JWK, or a "
          "key of OpenSSH, PuTTY or age"};
}

}  // namespace

Selection::Selection(ByteView file, const Query& query) {
  const Purpose purpose = query.purpose;
  const bool is_public = is_for_others(purpose) || purpose == Purpose::public_keys;
  const bool is_sparing = query.unlock == KeyFile::Unlock::if_needed;
  Parsed parsed =
      parse_key_file(file, purpose == Purpose::signers || purpose == Purpose::description);
  Reading reading(query.settings, query.ask, is_sparing && purpose >= Purpose::description);
  entries = with_bundles_opened(std::move(parsed.entries), reading);
  const bool is_chosen = query.kid && keep_named(entries, *query.kid);
  assign_roles(entries, file);
  if (is_sparing && is_public) spare_locked_key(entries);
  decode_all(entries, reading);
  skip_companions(entries, purpose, is_chosen);

  // Any text may surround one key and its authorities. Several keys must be a list.
  const auto count_where = [&](auto test) { return fingerprints_where(entries, test).size(); };
  if (count_where([](const Entry& entry) { return entry.role < Role::authority; }) > 1 ||
      (parsed.why_no_list && is_for_others(purpose) && has_marked_line(entries, file)))
    refusal = parsed.why_no_list;
  const bool may_have_lost_key = std::ranges::any_of(entries, is_damaged);
  if (!refusal && is_public &&
      (may_have_lost_key || count_where([](const Entry&) { return true; }) > 1))
    refusal = doubt_about_root(entries);
  const std::optional<InputError> none_fit = skip_unfit(entries, query);
  merge_copies(entries, query, is_chosen);
  if (refusal) return;

  const std::size_t count = count_where([](const Entry&) { return true; });
  if (count == 0) refusal = none_fit ? *none_fit : why_no_key(file, entries);
  if (count > 1 && is_chosen && purpose != Purpose::identities)
    refusal =
        InputError(Error::Code::ambiguous, "two different keys have the kid \"" + *query.kid + '"');
}

}  // namespace totient::crypto
