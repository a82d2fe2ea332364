// The three steps from a file to its keys. The grammar says which items count, `unfitness` judges
// one of them, and the selection judges them together.
#pragma once

#include "keys/asn1/certificate.hpp"
#include "keys/base/item.hpp"
#include "keys/ssh/options.hpp"

namespace totient::crypto {

/// An item that counts in its file, and what has been learnt of it. Its item's fault says why it
/// has no key, or else that its key is weak or unfit.
struct Entry {
  Item item;
  ssh::LineTerms terms = {};
  /// Set once it is left out: what it is, or nothing if that is not worth a warning.
  std::optional<std::string> skipped = {};
  std::optional<Key> key = {};
  std::optional<Certificate> certificate = {};
  Role role = Role::leaf;
};

using Entries = std::vector<Entry>;

/// The same error, with the place of its cause first.
inline InputError at_place(const Item& item, const InputError& error) {
  return {error.code(), item.place() + ": " + error.what(), error.hint()};
}

/// Nothing for a damaged certificate either, since decoding it will tell the damage.
inline std::optional<Certificate> certificate_in(const Item& item) try {
  return item.kind == Item::Kind::certificate ? std::optional(Certificate(item.der)) : std::nullopt;
} catch (const InputError&) {
  return std::nullopt;
}

struct Parsed {
  /// In the order of the file.
  Entries entries = {};
  /// The items behind a `#`, which never count.
  Items commented = {};
  /// Why the file is no list. It may still be about one key, since then nothing is chosen.
  std::optional<InputError> why_no_list = {};
  /// Whether a `#` after other text hides a key. It may have been meant as prose, as in "C#".
  bool hides_key_in_text = false;
};

/// The lines of allowed_signers are in the grammar only if `takes_signers`.
Parsed parse_key_file(ByteView file, bool takes_signers);

/// Whether other text stands before an SSH, age or private key on its line. Those are not quoted in
/// passing, as a public block may be in a mail.
bool may_be_crossed_out(const Entry& entry);

/// Throws if a set or bundle has only other names. It is for the caller to judge a lone key's name.
bool has_name(const Entries& entries, const std::string& name);
/// Moves the entries that the name does not choose to `set_aside`.
void keep_named(Entries& entries, const std::string& name, Items& set_aside);

/// What else an entry's file holds.
struct Company {
  bool has_other_key;
  /// A key that is no authority's, nor may be.
  bool has_leaf;
  /// Of the entry's own key, locked or not.
  bool has_private_half;
  /// The file has several keys, and not all are only in requests.
  bool ignores_requests;
};

struct Unfit {
  /// Such as "an expired certificate".
  std::string thing;
  /// For when the file has nothing else.
  InputError refusal;
};

/// Why an entry may not serve the query, or nothing if it may.
std::optional<Unfit> unfitness(const Entry& entry, const KeyFile::Query& query, Company company);

/// Which keys a file stands for. An entry that is neither skipped nor at fault has a fit key, with
/// all that the key's other copies say of it.
struct Selection {
  Entries entries;
  /// Why the file as a whole cannot be used.
  std::optional<InputError> refusal;
};

Selection select_keys(ByteView file, const KeyFile::Query& query);

/// Whether the keys decide who may read a file, or whose signature is accepted.
inline bool is_for_others(KeyFile::Purpose purpose) {
  return purpose == KeyFile::Purpose::recipients || purpose == KeyFile::Purpose::signers;
}

inline bool needs_private(KeyFile::Purpose purpose) {
  return purpose == KeyFile::Purpose::identities || purpose == KeyFile::Purpose::signing;
}

}  // namespace totient::crypto
