#pragma once

#include <functional>
#include <string>
#include <vector>

#include "keys/base/foreign.hpp"
#include "keys/base/reading.hpp"

namespace totient::crypto {

/// One thing in a key file. Finding it takes no arithmetic and no passphrase.
struct Item {
  enum class Kind {
    key,
    certificate,
    request,
    parameters,
    bundle,       ///< PKCS#12
    foreign_key,  ///< of a type or format that we do not use
    no_key,       ///< such as a revocation list
    damaged,
    scrap,  ///< damaged past showing what it was
  };
  /// The forms that a list may hold, and all the rest.
  enum class Form { block, ssh_key, age_key, other };

  static Item foreign(const ForeignError& error);
  static Item damaged(const InputError& error, Kind kind = Kind::damaged);

  /// Such as "line 3".
  [[nodiscard]] std::string place() const;
  /// What a bundle or a .p7b file holds, each in the place of the whole.
  [[nodiscard]] std::vector<Item> contents(Reading& reading) const;

  Kind kind;
  /// Such as "an RSA key".
  std::string thing;
  /// Gives the item's key, or throws what the item is instead.
  std::function<Key(Reading&)> decode = {};
  std::function<std::vector<Item>(Reading&)> unpack = {};
  /// Of a certificate, of parameters, or of two numbers that may be either parameters or a key.
  SecretBytes der = {};
  /// A JWK's "kid", or an alias in PKCS#12.
  std::optional<std::string> name = {};
  bool is_private = false;
  /// Not even its public half can be read without a passphrase.
  bool is_opaque = false;

  Form form = Form::other;
  // Where it stands in the text that was scanned.
  std::size_t offset = 0;
  std::size_t size = 0;
  /// The text since the item before it, from the last line feed on if that text has one.
  SecretBytes lead = {};
  std::size_t line = 0;    ///< from 1, or 0 in a binary file
  std::size_t number = 0;  ///< from 1 in a binary file
  std::size_t entry = 0;   ///< from 1 in a JWK set or a bundle, and otherwise 0
};

using Items = std::vector<Item>;

}  // namespace totient::crypto
