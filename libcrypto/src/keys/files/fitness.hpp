#pragma once

#include "keys/files/entry.hpp"

namespace totient::crypto {

struct Unfit {
  /// Such as "an expired certificate".
  std::string thing;
  /// For when the file has nothing else.
  InputError refusal;
};

/// What else an entry's file holds.
struct Company {
  bool has_other_key;
  /// A key that is no authority's, nor may be.
  bool has_leaf;
  /// Of the entry's own key, locked or not.
  bool has_private_half;
};

/// Why an entry may not serve the query, or nothing if it may.
std::optional<Unfit> unfitness(const Entry& entry, const KeyFile::Query& query, Company company);

/// Whether the keys decide who may read a file, or whose signature is accepted.
inline bool is_for_others(KeyFile::Purpose purpose) {
  return purpose == KeyFile::Purpose::recipients || purpose == KeyFile::Purpose::signers;
}

inline bool needs_private(KeyFile::Purpose purpose) {
  return purpose == KeyFile::Purpose::identities || purpose == KeyFile::Purpose::signing;
}

}  // namespace totient::crypto
