#include "keys/findings.hpp"

#include <algorithm>
#include <utility>

#include "keys/asn1/chain.hpp"
#include "keys/asn1/containers.hpp"
#include "keys/readers/readers.hpp"

namespace totient::crypto {
namespace {

using Purpose = KeyFile::Purpose;
using Standing = Piece::Standing;

constexpr const char* authority_report = "the certificate of an authority";

bool has_private_half(const Key& key) { return key.is_private() || key.details().stayed_locked; }

// `known` gains what only another copy of it came with.
Key combined(const Key& known, const Key& copy) {
  KeyOrigin origin = known.origin();
  KeyDetails details = known.details();
  if (!origin.certificate) {
    origin.certificate = copy.origin().certificate;
    details.certificate = copy.details().certificate;
  }
  if (details.request.empty()) details.request = copy.details().request;
  return known.with_origin(std::move(origin)).with_details(std::move(details));
}

bool is_listed_key(const Piece& piece) {
  return piece.is_key && piece.standing == Standing::listed && piece.kind != Piece::Kind::request;
}

bool is_in_bundle(const Piece& piece) { return piece.entry != 0 && !piece.is_jwk; }

std::string identity_text(const Key& key) { return std::string(text_of(identity_of(key))); }

[[noreturn]] void throw_at(const std::string& place, const std::exception_ptr& fault) {
  try {
    std::rethrow_exception(fault);
  } catch (const InputError& error) {
    throw InputError(error.code(), place + ": " + error.what(), error.hint());
  }
}

}  // namespace

Findings::Findings(ByteView file, const KeyFile::Query& query, Aim aim)
    : pieces_(pieces_of_key_file(file)),
      reading_(query.settings, query.ask),
      aim_(aim),
      purpose_(aim == Aim::every_fault ? Purpose::any : query.purpose) {
  const bool has_chosen = query.kid && choose(*query.kid);
  const bool is_guess = admit_lone_pieces();
  pieces_ = unpacked(std::move(pieces_), reading_);
  outcomes_.resize(pieces_.size());
  read_certificates();
  const bool is_sparing = query.unlock == KeyFile::Unlock::if_needed;
  if (is_sparing && (purpose_ == Purpose::public_keys || purpose_ == Purpose::description))
    reading_.take_public_halves();
  read_keys(is_sparing && purpose_ == Purpose::public_keys && can_stay_locked());
  const bool has_private_key = has_owner();
  // Without a private key, a damaged certificate may have been the leaf.
  for (const auto& [index, error] : damaged_certificates_)
    fail(index, std::make_exception_ptr(error), has_private_key ? "a damaged certificate" : "");
  has_private_key ? match_certificates() : take_leaves();
  read_requests();
  share_authorities();
  drop_revoked();
  drop_idle_reports();
  if (has_chosen && key_count() > 1) {
    throw InputError(Error::Code::ambiguous,
                     "two different keys have the kid \"" + *query.kid + '"');
  }
  const auto unusable_keys = std::ranges::count_if(pieces_, [&](const Piece& piece) {
    return is_listed_key(piece) &&
           outcomes_[static_cast<std::size_t>(&piece - pieces_.data())].fault;
  });
  if (is_guess && key_count() > (unusable_keys == 0 ? 1 : 0)) {
    throw InputError(Error::Code::ambiguous,
                     "this file has several keys within other text, and any may be the one meant",
                     "give each key that is meant a line of its own");
  }
}

// Returns whether it did. A lone JWK is no set, and it is for the caller to judge its name.
bool Findings::choose(const std::string& kid) {
  const auto is_candidate = [](const Piece& piece) {
    return piece.is_jwk && piece.standing < Standing::aside;
  };
  const auto is_chosen = [&](const Piece& piece) {
    return is_candidate(piece) && piece.kid == kid;
  };
  if (std::ranges::any_of(pieces_, is_chosen)) {
    std::erase_if(pieces_, [&](const Piece& piece) { return piece.is_jwk && !is_chosen(piece); });
    for (Piece& piece : pieces_) {
      if (piece.is_key && !piece.is_jwk)
        piece.demote(Standing::aside, "that is not the JWK that was chosen");
    }
    return true;
  }
  constexpr std::size_t most_listed = 8;
  std::size_t count = 0;
  bool has_set = false;
  std::string others;
  for (const Piece& piece : pieces_) {
    if (!is_candidate(piece)) continue;
    has_set = has_set || piece.entry != 0;
    if (++count <= most_listed && piece.kid)
      others += (others.empty() ? "it has \"" : ", \"") + piece.kid->substr(0, 80) + '"';
  }
  if (has_set || count > 1)
    throw InputError(Error::Code::no_matching_key, "no key in this file has the kid \"" + kid + '"',
                     others);
  return false;
}

// Returns whether it did.
bool Findings::admit_lone_pieces() {
  if (std::ranges::any_of(pieces_, is_listed_key)) return false;
  const bool wants_public = purpose_ == Purpose::public_keys;
  bool has_admitted = false;
  for (Piece& piece : pieces_) {
    if (piece.standing > (wants_public ? Standing::if_alone : Standing::unnamed)) continue;
    has_admitted = has_admitted || piece.standing != Standing::listed;
    piece.standing = Standing::listed;
  }
  return has_admitted;
}

void Findings::read_keys(bool stays_locked) {
  for (std::size_t i = 0; i < pieces_.size(); ++i) {
    const Piece& piece = pieces_[i];
    if (piece.standing != Standing::listed) {
      outcomes_[i].report = piece.reason;
    } else if (piece.kind == Piece::Kind::stray) {
      outcomes_[i].report = piece.thing;
    } else if (piece.is_locked && stays_locked && !piece.has_clear_half) {
      outcomes_[i].report =
          "a protected private key; the certificate beside it is used, and is taken to be its own";
    } else if (piece.kind != Piece::Kind::certificate && piece.kind != Piece::Kind::request) {
      read(i);
    }
  }
}

bool Findings::has_owner() const {
  for (std::size_t i = 0; i < pieces_.size(); ++i) {
    const auto& [key, report, fault, is_foreign, curve_key] = outcomes_[i];
    if (key && has_private_half(*key)) return true;
    if (pieces_[i].is_private && is_in_bundle(pieces_[i]))
      return true;  // even one that we cannot use
    if (curve_key && (curve_key->is_private() || pieces_[i].is_private)) return true;
  }
  return false;
}

void Findings::read_certificates() {
  for (std::size_t i = 0; i < pieces_.size(); ++i) {
    const Piece& piece = pieces_[i];
    if (piece.kind != Piece::Kind::certificate || piece.standing != Standing::listed) continue;
    try {
      if (piece.der.empty()) piece.decode(reading_);  // which throws its flaw
      certificates_.emplace_back(piece.der);
      certificate_indices_.push_back(i);
    } catch (const InputError& error) {
      damaged_certificates_.emplace_back(i, error);
    }
  }
}

// Nothing shows which certificate is the locked key's, so there must be no choice.
bool Findings::can_stay_locked() const {
  const auto other_keys = std::ranges::count_if(pieces_, [](const Piece& piece) {
    return is_listed_key(piece) && piece.kind != Piece::Kind::certificate;
  });
  if (other_keys != 1 || !damaged_certificates_.empty()) return false;
  try {
    return std::ranges::count(usable_leaves(), true) == 1;
  } catch (const InputError&) {
    return false;
  }
}

// The leaf may be there in another form than a certificate that we can use. The surer it is that a
// certificate is an authority's, the less it takes to set it aside.
std::vector<bool> Findings::usable_leaves() const {
  std::vector<Certificate> all = certificates_;
  bool has_other_piece = false;
  bool has_other_owner = false;
  bool has_rival = false;
  for (const Piece& piece : pieces_) {
    const bool is_accounted_for =
        (piece.kind == Piece::Kind::certificate && is_listed_key(piece)) || piece.is_locked ||
        piece.is_prose() || piece.kind == Piece::Kind::dh_parameters;
    has_rival = has_rival || !is_accounted_for;
    if (piece.standing >= Standing::aside) continue;
    if (piece.kind != Piece::Kind::certificate) {
      has_other_piece = has_other_piece || !piece.is_prose();
      has_other_owner = has_other_owner || (piece.is_private && !piece.is_locked);
    } else if (piece.standing != Standing::listed) {
      try {
        all.emplace_back(piece.der);
      } catch (const InputError&) {
        has_other_owner = true;
      }
    }
  }
  std::vector<bool> is_leaf = find_leaves(all);
  is_leaf.resize(certificates_.size());
  for (std::size_t i = 0; i < is_leaf.size(); ++i) {
    if ((has_other_piece && all[i].is_for_signing_certificates()) ||
        (all[i].claims_authority() &&
         (has_other_owner || (has_rival && !all[i].is_self_signed())))) {
      is_leaf[i] = false;
    }
  }
  return is_leaf;
}

bool Findings::is_wanted_curve(const Piece& piece) const {
  return aim_ == Aim::with_curves && piece.decode_curve;
}

// The passphrase may have been meant for an RSA key beside it, which is then of use all the same.
bool Findings::may_stay_shut(const Piece& piece) const {
  return piece.is_locked && is_wanted_curve(piece) &&
         std::ranges::any_of(pieces_, [](const Piece& other) {
           return is_listed_key(other) && other.is_private && !other.decode_curve;
         });
}

void Findings::read(std::size_t index) {
  const Piece& piece = pieces_[index];
  attempt(index, [&] {
    is_wanted_curve(piece) ? merge(index, piece.decode_curve(reading_))
                           : merge(index, piece.decode(reading_));
  });
}

void Findings::attempt(std::size_t index, const std::function<void()>& take) {
  const Piece& piece = pieces_[index];
  try {
    take();
  } catch (const ForeignError& error) {
    outcomes_[index] = {{}, error.thing(), std::current_exception(), true};
  } catch (const InputError& error) {
    if (error.code() == Error::Code::wrong_passphrase) {
      if (!may_stay_shut(piece)) throw;
      return fail(index, std::current_exception(), piece.thing + " under another passphrase");
    }
    if (error.code() == Error::Code::weak_key) {
      // A set's reader passes over what it does not support. Any other list was written for us.
      return fail(index, std::current_exception(),
                  piece.entry == 0 || (piece.is_private && is_in_bundle(piece))
                      ? ""
                      : std::string("a weak key: ") + error.what());
    }
    fail(index, std::current_exception(),
         (piece.is_dispensable && !piece.is_locked) || may_stay_shut(piece)
             ? piece.thing + " that cannot be used: " + error.what()
             : "");
  }
}

// With no report, the file cannot do without the piece.
void Findings::fail(std::size_t index, const std::exception_ptr& fault, const std::string& report) {
  outcomes_[index] = {{}, report, fault};
  if (!report.empty() || aim_ == Aim::every_fault) return;
  if (pieces_.size() == 1) std::rethrow_exception(fault);
  throw_at(pieces_[index].place(), fault);
}

// A key may be repeated, or stand beside its public half or its certificate. Most files have one
// key, and are spared its identity, which for DH costs an exponentiation.
void Findings::merge(std::size_t index, Key key) {
  if (!first_key_) {
    first_key_ = index;
    outcomes_[index].key = std::move(key);
    return;
  }
  if (index_by_identity_.empty())
    index_by_identity_[identity_text(*outcomes_[*first_key_].key)] = *first_key_;
  const auto [entry, is_new] = index_by_identity_.try_emplace(identity_text(key), index);
  if (is_new) {
    outcomes_[index].key = std::move(key);
    return;
  }
  Key& known = *outcomes_[entry->second].key;
  const Bytes& certificate = key.details().certificate;
  const Bytes& earlier = known.details().certificate;
  if (purpose_ == Purpose::with_chain && !certificate.empty() && !earlier.empty() &&
      certificate != earlier) {
    throw InputError(Error::Code::ambiguous, "this file holds two certificates for one key",
                     "keep only the one that is meant");
  }
  const bool is_better = key.is_private() || (has_private_half(key) && !known.is_private());
  known = is_better ? combined(key, known) : combined(known, key);
}

void Findings::merge(std::size_t index, CurveKey key) {
  const auto [entry, is_new] = index_by_curve_identity_.try_emplace(key.identity(), index);
  if (is_new || key.is_private()) outcomes_[entry->second].curve_key = std::move(key);
}

// Where the key of a piece that does not count has been taken all the same. It asks for no
// passphrase.
std::optional<std::size_t> Findings::find_copy(const Piece& piece) try {
  const bool is_curve = is_wanted_curve(piece);
  if (!is_curve && first_key_ && index_by_identity_.empty())
    index_by_identity_[identity_text(*outcomes_[*first_key_].key)] = *first_key_;
  const auto& indices = is_curve ? index_by_curve_identity_ : index_by_identity_;
  if (indices.empty()) return std::nullopt;
  Reading unasked(reading_.settings(), {});
  const auto copy = indices.find(is_curve ? piece.decode_curve(unasked).identity()
                                          : identity_text(piece.decode(unasked)));
  return copy == indices.end() ? std::nullopt : std::optional(copy->second);
} catch (const InputError&) {
  return std::nullopt;  // then no copy of it can have been read either
}

std::optional<Key> Findings::key_if_usable(const Certificate& certificate) const {
  try {
    return certificate.key({reading_.settings().engine, true});
  } catch (const InputError&) {
    return std::nullopt;
  }
}

void Findings::take_leaves() {
  const std::vector<bool> is_leaf = usable_leaves();
  for (std::size_t i = 0; i < certificates_.size(); ++i) {
    if (is_leaf[i]) {
      const std::size_t index = certificate_indices_[i];
      attempt(index, [&] { merge(index, certificates_[i].key(reading_.settings())); });
    } else {
      outcomes_[certificate_indices_[i]].report = authority_report;
    }
  }
}

// A private key says whose file this is, so a certificate can only be its own or its authority's.
void Findings::match_certificates() {
  if (certificates_.empty()) return;
  std::map<std::string, std::size_t> unmatched;
  for (std::size_t i = 0; i < outcomes_.size(); ++i) {
    const std::optional<Key>& key = outcomes_[i].key;
    if (key && has_private_half(*key)) unmatched[identity_text(*key)] = i;
  }
  const std::map<std::string, std::size_t> owners = unmatched;
  for (std::size_t i = 0; i < certificates_.size(); ++i) {
    std::optional<Key> key = key_if_usable(certificates_[i]);
    if (key && owners.contains(identity_text(*key))) {
      unmatched.erase(identity_text(*key));
      merge(certificate_indices_[i], *std::move(key));
    } else {
      outcomes_[certificate_indices_[i]].report =
          certificates_[i].claims_authority() && certificates_.size() > 1
              ? authority_report
              : "a certificate that is not that of the private key";
    }
  }
  if (aim_ != Aim::every_fault) return;
  for (const auto& [identity, index] : unmatched) {
    outcomes_[index].fault = std::make_exception_ptr(InputError(
        Error::Code::invalid_key, "the private key does not match any certificate in the file",
        "`totient key show` prints the fingerprint of each, once they are apart"));
  }
}

// Anyone may have sent a request, so beside other keys it adds none.
void Findings::read_requests() {
  const bool are_alone = std::ranges::none_of(pieces_, is_listed_key);
  for (std::size_t i = 0; i < pieces_.size(); ++i) {
    const Piece& piece = pieces_[i];
    if (piece.kind != Piece::Kind::request || piece.standing != Standing::listed) continue;
    if (are_alone || find_copy(piece)) {
      read(i);
    } else {
      outcomes_[i].report = piece.thing;
    }
  }
}

void Findings::share_authorities() {
  const auto others = std::make_shared<std::vector<Bytes>>();
  for (std::size_t i = 0; i < certificates_.size(); ++i) {
    Outcome& outcome = outcomes_[certificate_indices_[i]];
    if (outcome.report != authority_report) continue;
    others->push_back(certificates_[i].der());
    if (purpose_ == Purpose::with_chain) outcome.report.clear();
  }
  for (Outcome& outcome : outcomes_) {
    if (!outcome.key || others->empty()) continue;
    KeyDetails details = outcome.key->details();
    details.authorities = others;
    outcome.key = outcome.key->with_details(std::move(details));
  }
}

void Findings::drop_revoked() {
  for (const Piece& piece : pieces_) {
    if (piece.standing != Standing::revoked) continue;
    if (const std::optional<std::size_t> copy = find_copy(piece))
      outcomes_[*copy] = {{}, "a key that " + piece.place() + " revokes", {}};
  }
}

// age-keygen writes the recipient in a comment above its identity.
void Findings::drop_idle_reports() {
  for (std::size_t i = 0; i < pieces_.size(); ++i) {
    if (pieces_[i].standing != Standing::aside || !is_wanted_curve(pieces_[i])) continue;
    const std::optional<std::size_t> copy = find_copy(pieces_[i]);
    if (copy && outcomes_[*copy].curve_key && outcomes_[*copy].curve_key->is_private())
      outcomes_[i].report.clear();
  }
}

std::size_t Findings::key_count() const {
  return static_cast<std::size_t>(std::ranges::count_if(
      outcomes_, [](const Outcome& each) { return each.key || each.curve_key; }));
}

// The error is about the piece that came nearest to being a key.
void Findings::refuse_keyless() const {
  const auto first_index = [&](auto fits) {
    std::size_t i = 0;
    while (i < pieces_.size() && !fits(pieces_[i], outcomes_[i])) ++i;
    return i;
  };
  std::size_t index =
      first_index([](const Piece& piece, const Outcome& got) { return piece.is_key && got.fault; });
  if (index == pieces_.size())
    index = first_index([](const Piece& piece, const Outcome&) { return piece.is_key; });
  if (index == pieces_.size())
    index = first_index([](const Piece&, const Outcome& got) { return got.fault != nullptr; });
  if (index == pieces_.size()) {
    throw InputError(Error::Code::wrong_kind, "no key was found in this file",
                     "a key is PEM or DER (PKCS#8, PKCS#1, SubjectPublicKeyInfo, X.509), an "
                     "OpenSSH key, or a JWK");
  }
  if (outcomes_[index].fault) std::rethrow_exception(outcomes_[index].fault);
  throw InputError(Error::Code::wrong_kind,
                   "no key can be used: " + pieces_[index].place() + ": " + outcomes_[index].report,
                   "if that key is meant, give it a file of its own");
}

std::vector<CurveKey> Findings::curve_keys() const {
  std::vector<CurveKey> keys;
  for (const Outcome& outcome : outcomes_) {
    if (outcome.curve_key) keys.push_back(*outcome.curve_key);
  }
  return keys;
}

KeyFile Findings::file() const {
  if (key_count() == 0) refuse_keyless();
  KeyFile file;
  for (std::size_t i = 0; i < pieces_.size(); ++i) {
    const Outcome& outcome = outcomes_[i];
    if (outcome.key) file.keys.push_back(*outcome.key);
    if (!outcome.report.empty()) file.skipped.push_back(pieces_[i].place() + ": " + outcome.report);
  }
  return file;
}

KeyListing Findings::listing() const {
  KeyListing listing;
  for (std::size_t i = 0; i < pieces_.size(); ++i) {
    const Outcome& outcome = outcomes_[i];
    if (outcome.fault && !outcome.is_foreign && (pieces_[i].is_key || outcome.report.empty())) {
      listing.entries.emplace_back(pieces_[i].place(), outcome.fault);
    } else if (outcome.key) {
      listing.entries.emplace_back(pieces_[i].place(), *outcome.key);
    } else if (!outcome.report.empty()) {
      listing.skipped.push_back(pieces_[i].place() + ": " + outcome.report);
    }
  }
  if (listing.entries.empty()) refuse_keyless();
  return listing;
}

}  // namespace totient::crypto
