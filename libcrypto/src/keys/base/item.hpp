// What the formats find in a key file, and what they need in order to decode it.
#pragma once

#include "encoding/key_text.hpp"
#include "totient/crypto/key.hpp"

namespace totient::crypto {

/// What the decoders of one file share.
struct Reading {
  /// Call it last, so that nobody types a passphrase for a key that is then refused.
  ByteView passphrase() {
    if (!ask)
      throw InputError(Error::Code::passphrase_needed,
                       "the key is protected by a passphrase, and none was given");
    if (!answer) answer = ask();
    return *answer;
  }

  Settings settings = {};
  AskPassphrase ask = {};
  /// Whether a protected key stays locked, if its file has the public half in clear.
  bool takes_public_half = false;
  std::optional<SecretBytes> answer = {};
};

/// One thing in a key file. Finding it takes no arithmetic and no passphrase.
struct Item {
  enum class Kind {
    key,
    certificate,
    request,
    bundle,      ///< PKCS#12
    other_key,   ///< of a type that we do not use
    unread_key,  ///< in a format, or under a cipher, that we do not read
    parameters,  ///< of DH
    no_key,      ///< such as a revocation list
    damaged,
    scrap,  ///< damaged past showing what it was
  };
  /// A list may hold the first three. An SSH or age key is `marred` if it is wrapped, or its start
  /// is not as written.
  enum class Form { block, ssh_key, age_key, marred, other };

  static Item damaged(const InputError& error, Kind kind = Kind::damaged) {
    return {.kind = kind, .thing = error.what(), .fault = error};
  }

  /// Gives the item's key, or throws what the item is instead.
  Key key(Reading& reading) const { return fault ? throw InputError(*fault) : decode(reading); }

  /// Whether it is somebody's key, may hold one, or shows that it was one.
  [[nodiscard]] bool shows_key() const {
    return kind <= Kind::unread_key || kind == Kind::damaged || unpack;
  }

  /// Such as "line 3".
  [[nodiscard]] std::string place() const {
    return (line == 0 ? "item " + std::to_string(number) : "line " + std::to_string(line)) +
           (entry == 0 ? "" : ", entry " + std::to_string(entry));
  }

  Kind kind;
  /// Such as "an RSA key".
  std::string thing;
  std::function<Key(Reading&)> decode = {};
  bool is_private = false;
  /// Not even its public half can be read without a passphrase.
  bool is_opaque = false;
  /// Why it has no key, where that shows without decoding.
  std::optional<InputError> fault = {};
  /// Gives what a bundle or a .p7b file holds.
  std::function<std::vector<Item>(Reading&)> unpack = {};
  /// Of a certificate, of parameters, or of two numbers that may be either parameters or a key.
  SecretBytes der = {};
  /// The `listed_name` of each certificate on a revocation list.
  std::vector<std::string> revokes = {};
  /// A JWK's "kid", or an alias in PKCS#12.
  std::optional<std::string> name = {};
  Form form = Form::other;

  // Where it stands in the text that was scanned.
  std::size_t offset = 0;
  std::size_t size = 0;
  std::size_t line = 0;    ///< from 1, or 0 in a binary file
  std::size_t number = 0;  ///< from 1 in a binary file
  std::size_t entry = 0;   ///< from 1 in a JWK set or a bundle, and otherwise 0
  /// The text since the item before it on its line, or else a line feed and all of that line so
  /// far. There is one for the file's own text, and one more inside each wrapping.
  std::vector<SecretBytes> leads = {};
};

using Items = std::vector<Item>;

/// A file that is full of the shortest keys has fewer items than the limit.
inline void require_item_count(std::size_t count) {
  if (count > 20'000)
    throw InputError(Error::Code::past_limit, "this file is past the limit of 20,000 items");
}

/// A place in a text. Each `find_` function says whether its form begins there, and if so takes the
/// whole of it, so that nothing inside is read again as something else.
struct Spot {
  Text line_before;
  Text rest;
  int depth = 0;  ///< how many wrappings have been taken off
};

/// Prose may show how a key begins.
inline bool is_elided(Text text) {
  const std::string_view after = text.after(text.word()).shape;
  return text.word().size() < 60 && (after.starts_with("...") || after.starts_with("…"));
}

struct Found {
  std::size_t size;  ///< never 0
  Items items;
};
using Match = std::optional<Found>;

}  // namespace totient::crypto
