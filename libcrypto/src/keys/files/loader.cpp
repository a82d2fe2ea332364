// The calls that take a key file.
#include <algorithm>

#include "keys/asn1/containers.hpp"
#include "keys/files/entry.hpp"
#include "keys/scanner/scanner.hpp"

namespace totient::crypto {
namespace {

using Kind = Item::Kind;

std::string report_on(const Entry& entry) { return entry.item.place() + ": " + *entry.skipped; }

bool is_worth_reporting(const Entry& entry) { return entry.skipped && !entry.skipped->empty(); }

}  // namespace

KeyFile KeyFile::read(ByteView file, const Query& query) {
  const Selection selection = select_keys(file, query);
  KeyFile found;
  for (const Entry& entry : selection.entries) {
    if (is_worth_reporting(entry)) found.skipped.push_back(report_on(entry));
    if (entry.terms.is_revoked && entry.key)
      found.revoked_digests.push_back(fingerprint_of_numbers(*entry.key));
    if (entry.skipped) continue;
    if (const std::optional<InputError>& fault = entry.item.fault)
      throw selection.entries.size() == 1 ? *fault : at_place(entry.item, *fault);
    found.keys.push_back(*entry.key);
  }
  if (selection.refusal) throw InputError(*selection.refusal);
  std::ranges::sort(found.revoked_digests);
  return found;
}

bool KeyFile::revokes(const Key& key) const {
  return !revoked_digests.empty() &&
         std::ranges::binary_search(revoked_digests, fingerprint_of_numbers(key));
}

KeyFile KeyFile::parse(ByteView file, const Settings& settings, const AskPassphrase& ask) {
  return read(
      file, {.settings = settings, .ask = ask, .types = {KeyType::rsa, KeyType::dh, KeyType::fs}});
}

KeyFile KeyFile::parse_public(ByteView file, const Settings& settings, const AskPassphrase& ask,
                              Unlock unlock) {
  return read(
      file,
      {settings, ask, Purpose::recipients, unlock, {}, {KeyType::rsa, KeyType::dh, KeyType::fs}});
}

// To choose among them could silently leave out a recipient.
const Key& KeyFile::only() const {
  if (keys.size() == 1) return keys[0];
  throw InputError(
      Error::Code::ambiguous, "this file holds more than one key",
      "give each key a file of its own, or choose one from a JWK set or PKCS#12 file with --kid");
}

Key Key::parse(ByteView file, const Settings& settings, const AskPassphrase& ask) {
  return KeyFile::read(file, {settings, ask}).only();
}

KeyListing KeyListing::read(ByteView file, const KeyFile::Query& query) {
  const Selection selection = select_keys(file, query);
  const bool has_certificate = std::ranges::any_of(
      selection.entries, [](const Entry& entry) { return entry.certificate.has_value(); });
  KeyListing listing;
  for (const Entry& entry : selection.entries) {
    std::optional<InputError> fault = entry.item.fault;
    if (!fault && !entry.skipped && entry.item.is_private && has_certificate &&
        entry.key->details().certificate.empty()) {
      fault = InputError(Error::Code::invalid_key,
                         "the private key does not match any certificate in the file",
                         "`totient cert extract FILE` writes the certificates, which `totient key "
                         "show` describes");
    }
    if (!entry.skipped || entry.item.kind == Kind::damaged) {
      listing.rows.push_back({entry.item.place(), fault ? std::nullopt : entry.key, fault});
    } else if (is_worth_reporting(entry)) {
      listing.skipped.push_back(report_on(entry));
    }
  }
  if (listing.rows.empty()) throw InputError(*selection.refusal);
  listing.refusal = selection.refusal;
  return listing;
}

std::vector<Bytes> certificates_in(ByteView file, const AskPassphrase& ask) {
  Reading reading;
  reading.ask = ask;
  std::vector<Certificate> found;
  const Items items = items_of(file);
  // A keystore that we do not read is refused by name, since it may well hold certificates.
  if (items.size() == 1 && items[0].kind == Kind::unread_key) throw InputError(*items[0].fault);
  for (const Item& outer : items) {
    for (const Item& item : outer.unpack ? contents_of(outer, reading) : Items{outer}) try {
        if (item.kind == Kind::damaged) throw InputError(*item.fault);
        if (item.kind == Kind::certificate) found.emplace_back(item.der);
      } catch (const InputError& error) {
        throw at_place(item, error);
      }
  }
  // A server wants its own certificate before those that issued it.
  std::vector<Bytes> certificates;
  std::vector<Bytes> issuers;
  for (const Certificate& each : found)
    (each.role_among(found) == Role::issuer ? issuers : certificates).push_back(each.der());
  certificates.insert(certificates.end(), issuers.begin(), issuers.end());
  return certificates;
}

std::optional<dh::Group> parse_dh_parameters(ByteView file, const Settings& settings) {
  if (file.empty()) return std::nullopt;
  std::optional<SecretBytes> found;
  for (const Entry& entry : parse_key_file(file, false).entries) {
    const Item& item = entry.item;
    const bool is_group =
        item.kind == Kind::parameters || (item.kind == Kind::key && !item.der.empty() &&
                                          starts_with_prime(item.der, settings.engine));
    if (is_group && !found) found = item.der;
    if (!is_group && item.kind != Kind::no_key && item.kind != Kind::scrap) return std::nullopt;
  }
  return found ? std::optional(dh::decode_parameters(*found, settings)) : std::nullopt;
}

}  // namespace totient::crypto
