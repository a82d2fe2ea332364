// The forms that the scanner knows. Each function says whether its form begins at a place, and if
// so takes the whole of it, so that nothing inside is read again as something else.
#pragma once

#include <optional>

#include "keys/scanner/scanner.hpp"

namespace totient::crypto::forms {

struct Spot {
  Text line_before;
  Text rest;
  int depth = 0;  ///< how many wrappings have been taken off
};

struct Found {
  std::size_t size;  ///< never 0
  Items items;
};
using Match = std::optional<Found>;

Match binary(ByteView bytes);

Match pem_block(const Spot& spot);
Match ssh_key(const Spot& spot);
Match age_key(const Spot& spot);
Match web_key(const Spot& spot);
/// What is left to see of a JWK that `web_key` could not take, as when each line has a margin.
Match stray_modulus(const Spot& spot);
Match putty_key(const Spot& spot);
Match xml_key(const Spot& spot);
Match escaped_string(const Spot& spot);
Match bare_base64(const Spot& spot);

/// The items of something that was decoded from the text at `spot`.
Items unwrap(ByteView contents, const Spot& spot);

/// The size that the header of a DER sequence states, with that header. Empty if there is no such
/// header, and `npos` if its length is indefinite.
std::optional<std::size_t> stated_size(ByteView bytes);
/// Whether they start with a whole sequence, of no more fields than a key has.
bool is_whole_der(ByteView bytes);
/// For two numbers whose label says which they are.
Item two_numbers(SecretBytes der, bool are_parameters);
Item locked_key(std::function<Key(Reading&)> decode);

/// The base64 at the start of a text, over as many lines as it takes.
Text base64_run(Text text);
/// The key in the body of an RFC 4716 block.
Item ssh_block(Text body);

inline SecretBytes copy_of(Text text) { return {text.chars.begin(), text.chars.end()}; }

}  // namespace totient::crypto::forms
