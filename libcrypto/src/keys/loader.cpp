// The calls that take a key file. All of them see it as the same pieces.
#include <algorithm>

#include "keys/asn1/containers.hpp"
#include "keys/asn1/schemes.hpp"
#include "keys/findings.hpp"
#include "keys/readers/readers.hpp"

namespace totient::crypto {
namespace {

Pieces pieces_within_limit(ByteView file) {
  if (file.size() > max_key_file_size) {
    throw InputError(Error::Code::past_limit, "this file is past the limit of 1 MiB for a key file",
                     "if it is a list of keys, split it");
  }
  return find_pieces(file);
}

template <class Result>
Result read_keys(ByteView file, Reading reading, Findings::Aim aim,
                 Result (Findings::*result)() const) {
  if (file.empty()) throw InputError(Error::Code::damaged, "the key file is empty");
  return (Findings(pieces_within_limit(file), reading, aim).*result)();
}

}  // namespace

KeyFile KeyFile::parse(ByteView file, const Settings& settings, const AskPassphrase& ask) {
  return read_keys(file, {settings, ask}, Findings::Aim::keys, &Findings::file);
}

KeyFile KeyFile::parse_public(ByteView file, const Settings& settings, const AskPassphrase& ask,
                              Unlock unlock) {
  const auto aim =
      unlock == Unlock::always ? Findings::Aim::public_keys : Findings::Aim::public_keys_unasked;
  return read_keys(file, {settings, ask}, aim, &Findings::file);
}

KeyListing KeyListing::parse(ByteView file, const Settings& settings, const AskPassphrase& ask) {
  return read_keys(file, {settings, ask}, Findings::Aim::every_fault, &Findings::listing);
}

const Key& KeyListing::Entry::key() const {
  if (!key_) std::rethrow_exception(fault_);
  return *key_;
}

// To choose among them could silently leave out a recipient.
const Key& KeyFile::only() const {
  if (keys.size() != 1)
    throw InputError(Error::Code::ambiguous, "this file holds more than one key",
                     "give each key a file of its own");
  return keys[0];
}

Key Key::parse(ByteView file, const Settings& settings, const AskPassphrase& ask) {
  return KeyFile::parse(file, settings, ask).only();
}

std::optional<dh::Group> parse_dh_parameters(ByteView file, const Settings& settings) {
  const Pieces pieces = pieces_within_limit(file);
  const Piece* found = nullptr;
  for (const Piece& piece : pieces) {
    if (piece.standing >= Piece::Standing::aside) continue;
    if (piece.kind == Piece::Kind::dh_parameters ||
        (piece.kind == Piece::Kind::two_numbers && starts_with_prime(piece.der, settings.engine))) {
      if (found == nullptr) found = &piece;
    } else if (piece.is_key) {
      return std::nullopt;
    }
  }
  if (found == nullptr) return std::nullopt;
  if (found->der.empty()) {
    Reading reading(settings, {});
    found->decode(reading);  // which throws its flaw
  }
  return dh::decode_parameters(found->der, settings);
}

bool looks_like_key(ByteView file) {
  return std::ranges::any_of(find_pieces(file), &Piece::is_key);
}

}  // namespace totient::crypto
