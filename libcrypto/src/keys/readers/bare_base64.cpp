// Base64 with no marker around it: the body of a PEM block, or a whole key file as a secret store
// keeps it.
#include <algorithm>
#include <utility>

#include "encoding/pem.hpp"
#include "keys/readers/readers.hpp"

namespace totient::crypto::readers {
namespace {

// No line of a key is narrower, but its last.
constexpr std::size_t least_width = 12;
// The shortest key has about as many digits. A fingerprint or a URL has fewer.
constexpr std::size_t least_digits = 60;

std::optional<std::size_t> stated_digits(Text text) {
  if (text.word().size() < least_width) return std::nullopt;
  const std::optional<SecretBytes> head = pem::decode_body(text.chars.substr(0, 12));
  const std::optional<std::size_t> size = head ? stated_size(*head) : std::nullopt;
  return size && *size != npos ? std::optional((4 * *size + 2) / 3) : std::nullopt;
}

// Whether the word at the start of `next` is more of a run that lacks `missing` digits.
bool goes_on(Text gap, Text next, std::size_t missing) {
  const Text word = next.word();
  if (word.empty() || pem::find(word.chars, {"-", "_"}) != npos) return false;
  if (stated_digits(next).value_or(0) > missing || next.starts_with("age1")) return false;
  const Text after = next.from(word.size()).past("=").past(" \t\r\"'\x1a\xc2\xa0");
  const bool is_last = after.empty() || after.shape[0] == '\n' || after.shape[0] == '-' ||
                       next.from(word.size()).shape.starts_with('=');
  return is_last || word.size() == missing ||
         (gap.line_breaks() == 0 && word.size() >= least_width);
}

bool is_in_prose(const Spot& spot, Text run) {
  return spot.follows_words || spot.rest.from(run.size()).first(8).line().has_words();
}

// An END line after the digits shows that they are a block, and that some of it was lost.
MaybeClaim with_end_line(Text text, Text run) {
  const Text after = text.from(run.size()).past(Text::filler);
  MaybeClaim claim = headless_block(after);
  if (claim) claim->size += text.before(after).size();
  return claim;
}

}  // namespace

// DER says how long it is. Anything else ends with its first line of another width.
Text base64_run(Text text) {
  constexpr std::size_t widest_line = 128;
  const std::size_t width = text.word().size();
  const std::optional<std::size_t> wanted = stated_digits(text);
  std::size_t digits = 0;
  for (Text next = text;;) {
    const std::size_t size = next.word().size();
    const Text after = next.from(size);
    digits += size;
    if (after.shape.starts_with('=')) return text.before(after.past("="));
    next = after.past(Text::filler);
    const bool is_whole = wanted
                              ? digits >= *wanted
                              : size != width || width > widest_line || next.word().size() > width;
    if (is_whole || !goes_on(after.before(next), next, wanted ? *wanted - digits : 0))
      return text.before(after);
  }
}

MaybeClaim bare_base64(const Spot& spot) {
  const std::size_t width = spot.rest.word().size();
  if (width < least_width || (width < least_digits && !stated_digits(spot.rest)))
    return std::nullopt;
  const Text run = base64_run(spot.rest);
  // A long name in capitals may begin as DER does.
  if (run.size() < least_digits && is_in_prose(spot, run)) return std::nullopt;
  const std::optional<SecretBytes> bytes = pem::decode_body(run.chars);
  Pieces pieces = bytes ? find_wrapped(*bytes, spot.depth) : Pieces();
  if (std::ranges::all_of(pieces,
                          [](const Piece& each) { return each.kind == Piece::Kind::stray; })) {
    if (!stated_digits(spot.rest)) return std::nullopt;
    // Its start still says what it was.
    const std::size_t size = std::min<std::size_t>(width, 64) / 4 * 4;
    pieces = find_wrapped(pem::decode_body(run.chars.substr(0, size)).value_or(SecretBytes()),
                          spot.depth);
    if (pieces.empty()) return std::nullopt;
  }
  if (MaybeClaim headless = with_end_line(spot.rest, run)) return headless;
  // Without markers, a damaged key cannot be told for sure from other digits.
  for (Piece& piece : pieces) piece.is_dispensable = true;
  if (spot.follows_words) demote_within_text(pieces);
  return Claim{run.size(), std::move(pieces)};
}

MaybeClaim long_digits(const Spot& spot) {
  if (spot.rest.word().size() < least_width) return std::nullopt;
  const Text run = base64_run(spot.rest);
  if (run.size() < least_digits) return std::nullopt;
  if (MaybeClaim headless = with_end_line(spot.rest, run)) return headless;
  // Prose may well give a fingerprint.
  if (run.size() <= 128 && is_in_prose(spot, run)) return std::nullopt;
  return Claim{run.size(), {Piece::stray("base64 or hex that is no whole key")}};
}

}  // namespace totient::crypto::readers
