#pragma once

#include "keys/asn1/certificate.hpp"
#include "keys/scanner/item.hpp"
#include "keys/ssh/options.hpp"

namespace totient::crypto {

/// An item that counts in its file, and what has been learnt of it.
struct Entry {
  Item item;
  ssh::LineTerms terms = {};
  std::optional<Certificate> certificate = {};
  Role role = Role::leaf;

  std::optional<Key> key = {};
  /// Equal for two copies of a key, or its two halves. An entry with no key has one of its own.
  std::string fingerprint = {};
  /// Why it has no key, or that its key is weak.
  std::optional<InputError> fault = {};
  /// Set once it is left out: what it is, or nothing if that is not worth a warning.
  std::optional<std::string> skipped = {};
};

using Entries = std::vector<Entry>;

/// The same error, with the place of its cause first.
inline InputError at_place(const std::string& place, const InputError& error) {
  return {error.code(), place + ": " + error.what(), error.hint()};
}

}  // namespace totient::crypto
