// Blocks between a BEGIN and an END line (RFC 7468, and RFC 4716). The contents say what a block
// is. Its label says only what it was meant to be, which matters if they cannot be read.
#include <algorithm>

#include "encoding/append.hpp"
#include "encoding/pem.hpp"
#include "keys/asn1/protected.hpp"
#include "keys/base/foreign.hpp"
#include "keys/scanner/forms.hpp"
#include "keys/ssh/ssh.hpp"

namespace totient::crypto {
namespace {

using Kind = Item::Kind;

constexpr std::string_view marker_dashes = "----";

struct Marker {
  /// `text` starts with the dashes of a marker.
  explicit Marker(Text text) : is_begin(text.from(5).starts_with("BEGIN")) {
    constexpr std::size_t longest_label = 48;
    const Text line = text.from(is_begin ? 10 : 8).past(" ").first(longest_label).line();
    std::size_t size = pem::find(line.chars, {"--"});
    if (size == npos) size = pem::find(line.chars, {"-"});
    rest = text.from(text.before(line).size() + std::min(size, line.size()));
    for (int i = 0; i < 5 && rest.starts_with("-") && !rest.shape.starts_with('-'); ++i)
      rest = rest.from(1);
    // Without its closing dashes it could run on into a key's digits.
    if (size != npos || line.size() < 32) label = line.chars.substr(0, size);
    while (label.ends_with(' ') || label.ends_with('\r')) label.remove_suffix(1);
  }

  [[nodiscard]] bool label_has(std::string_view word) const { return label.find(word) != npos; }

  bool is_begin;
  std::string_view label = "KEY";
  Text rest;
};

// What a label of ours is on, such as "key". Empty for any other label.
std::string subject_of(std::string_view label) {
  for (const std::string_view start :
       {"RSA ", "X9.42 ", "DH ", "ENCRYPTED ", "OPENSSH ", "SSH2 ", "NEW ", "TRUSTED ", "X509 "}) {
    if (label.starts_with(start)) label.remove_prefix(start.size());
  }
  if (label == "KEY" || label == "PUBLIC KEY" || label == "PRIVATE KEY") return "key";
  if (label == "CERTIFICATE") return "certificate";
  if (label == "CERTIFICATE REQUEST") return "request";
  if (label == "CRL") return "revocation list";
  return label == "PARAMETERS" ? "group" : "";
}

std::optional<Foreign> foreign_by_label(std::string_view label) {
  if (label.ends_with("KEY BLOCK")) return foreign::pgp_key;
  if (label == "SSH2 ENCRYPTED PRIVATE KEY") return foreign::ssh2_key;
  if (label == "AGE ENCRYPTED FILE") return foreign::age_file;
  if (label == "EC PARAMETERS") return Foreign{Kind::no_key, "a set of EC parameters"};
  if (label == "DSA PARAMETERS") return foreign::dsa_parameters;
  if (label == "EC PRIVATE KEY") return foreign::other_key("an EC key");
  if (label == "DSA PRIVATE KEY") return foreign::other_key("a DSA key");
  return std::nullopt;
}

// Nothing if the label is unknown, since its lines may be a banner in some text.
Items by_label(const Marker& marker, const char* flaw) {
  const std::string subject = subject_of(marker.label);
  const std::optional<Foreign> known = foreign_by_label(marker.label);
  if (!known && subject.empty()) return {};
  Item item = known
                  ? foreign_item(*known)
                  : Item::damaged({Error::Code::damaged, "the " + subject + flaw, pem::copy_hint});
  item.is_private = marker.label_has("PRIVATE");
  return {item};
}

Items read_body(const Marker& marker, Text body, const Spot& spot) {
  if (marker.label == "SSH2 PUBLIC KEY") return {ssh::item_in_block(body)};
  if (pem::find(body.chars, {legacy_header}) != npos && !foreign_by_label(marker.label)) {
    return {locked_key([text = body.copy()](Reading& reading) {
      return decode_legacy_pem(text_of(text), reading);
    })};
  }
  const std::optional<SecretBytes> bytes = pem::decode_body(body.chars);
  if (!bytes) return by_label(marker, "'s base64 text is damaged");
  Items items = find_binary(*bytes) ? unwrap(*bytes, spot) : Items();
  // A certificate that passed for something else would leave its place to its authority.
  const bool is_unread =
      items.empty() || items[0].kind == Kind::scrap ||
      (items[0].kind == Kind::no_key && (foreign_by_label(marker.label) || !is_whole_der(*bytes)));
  if (is_unread) {
    if (Items named = by_label(marker, "'s first bytes are damaged"); !named.empty()) return named;
  }
  if (items.empty()) {
    const std::string thing = "a PEM block labelled " + std::string(marker.label);
    return {foreign_item(marker.label_has("KEY") ? foreign::other_key(thing)
                                                 : Foreign{Kind::no_key, thing})};
  }
  // Parameters have the shape of an RSA public key, so here the label must be heard.
  if (!items[0].der.empty() && items[0].kind != Kind::certificate &&
      (marker.label_has("PARAMETERS") || marker.label == "RSA PUBLIC KEY"))
    items[0] = two_numbers(items[0].der, marker.label_has("PARAMETERS"));
  // OpenSSL's trust settings follow such a certificate.
  if (marker.label == "TRUSTED CERTIFICATE") items.erase(items.begin() + 1, items.end());
  return items;
}

// A comment or a numbered listing puts something before each line. If the BEGIN and END lines have
// as much of it as each other, it is a margin, and no part of the body.
SecretBytes without_margin(Text body, std::size_t width) {
  const Text margin = body.from(body.shape.rfind('\n') + 1);
  const bool has_margin =
      margin.size() == width && width != body.size() && !margin.past(Text::filler).empty();
  SecretBytes text{' '};  // so that no bytes of the body pass for a byte-order mark
  append(text, {bytes_of((has_margin ? Text() : body).chars)});
  while (has_margin && !(body = body.from(body.line().size() + 1)).empty())
    append(text, {bytes_of("\n"), bytes_of(body.line().from(width).chars)});
  return text;
}

// Prose may name a marker. No body follows it there, and it shares its line with other words.
bool is_mention(const Spot& spot, const Marker& marker) {
  constexpr std::size_t longer_than_words = 20;
  const Text ahead = marker.rest.first(200);
  const Text tail = ahead.line().first(ahead.shape.find(marker_dashes));
  const Text body = marker.rest.past(Text::filler);
  const Text next_line = ahead.from(ahead.line().size() + 1).line().from(spot.line_before.size());
  const auto is_body = [](Text text) {
    return text.word().size() >= longer_than_words || text.starts_with("Proc-Type:") ||
           text.starts_with("Comment:");
  };
  if (marker.is_begin && (is_body(body) || (!tail.has_words() && is_body(next_line)))) return false;
  return spot.line_before.shape.rfind(Text::digit) != npos || tail.shape.find(" A") != npos;
}

}  // namespace

Match find_pem_block(const Spot& spot) {
  if (!spot.rest.shape.starts_with(marker_dashes)) return std::nullopt;
  const Marker begin(spot.rest);
  if (is_mention(spot, begin)) return std::nullopt;
  const auto up_to = [&](Text end, Items items) {
    return items.empty() ? Match() : Found{spot.rest.before(end).size(), std::move(items)};
  };
  if (!begin.is_begin)
    return up_to(begin.rest, by_label(begin, "'s BEGIN line is missing or damaged"));

  const Text next = begin.rest.from(begin.rest.shape.find(marker_dashes));
  if (next.empty() || Marker(next).is_begin) {
    const Text body = begin.rest.past(Text::filler);
    return up_to(body.word().size() < 16 ? begin.rest : body.from(base64_run(body).size()),
                 by_label(begin, " is cut short: its END line is missing"));
  }
  const Text raw = begin.rest.before(next);
  const SecretBytes unmarked = without_margin(raw, spot.line_before.size());
  const KeyText body(unmarked);
  Items items = read_body(begin, body.view(), spot);
  // Another label, a margin or any other mark in the body may be how someone crossed a key out.
  const bool is_whole = Marker(next).label == begin.label && unmarked.size() > raw.size();
  const bool has_headers = pem::find(raw.chars, {legacy_header}) != npos;
  const bool is_plain = (!subject_of(begin.label).empty() || begin.label.starts_with("PKCS")) &&
                        !begin.label_has("SSH2") &&
                        raw.shape.find_first_not_of(has_headers ? "A=:, \t\r\n\xc2\xa0"
                                                                : "A= \t\r\n\xc2\xa0") == npos;
  // A block that we do not read may have any body, but must not swallow the lines of a list.
  const auto is_foreign_block = [&](const Item& item) {
    const auto is_key = [](const Item& inner) { return inner.form == Item::Form::marred; };
    return item.fault && item.kind < Kind::damaged &&
           (begin.label_has("SSH2") || std::ranges::none_of(unwrap(unmarked, spot), is_key));
  };
  for (Item& item : items) {
    const bool is_block = is_whole && (is_plain || item.form == Item::Form::block);
    item.form = is_block || is_foreign_block(item) ? Item::Form::block : Item::Form::other;
  }
  return up_to(Marker(next).rest, std::move(items));
}

}  // namespace totient::crypto
