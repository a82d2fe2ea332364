#include <algorithm>

#include "asn1/ber.hpp"
#include "encoding/append.hpp"
#include "encoding/unicode.hpp"
#include "keys/asn1/protected.hpp"
#include "keys/pkcs12/pkcs12.hpp"
#include "symmetric/hashes.hpp"

namespace totient::crypto::pkcs12 {
namespace {

constexpr const char* subject = "PKCS#12 file";

der::Reader sequence_in(ByteView der) { return der::Reader(der, subject).last_sequence(); }

struct Mac {
  Derivation derivation;
  Hash hash;
  std::size_t key_size;
  ByteView value;
};

// RFC 7292 4, or with PBMAC1, RFC 9579.
Mac read_mac(der::Reader fields) {
  der::Reader digest_info = fields.sequence();
  der::Algorithm algorithm = der::Algorithm::read(digest_info);
  const ByteView value = digest_info.public_bytes(der::Tag::octet_string);
  digest_info.expect_end();
  const ByteView salt = fields.public_bytes(der::Tag::octet_string);
  const std::size_t rounds = fields.at_end() ? 1 : fields.count();
  fields.expect_end();
  if (algorithm.id != "1.2.840.113549.1.5.14") {
    const Hash hash = der::read_hash(algorithm);
    return {Derivation::of({.hash = hash, .rounds = rounds}, salt), hash, digest_size(hash), value};
  }
  der::Reader parts = algorithm.parameters.last_sequence();
  const auto derivation = Derivation::read(der::Algorithm::read(parts));
  const Hash hash = read_hmac(der::Algorithm::read(parts));
  parts.expect_end();
  // With a very short key, any passphrase could be made to fit.
  const std::size_t size = derivation.stated_key_size.value_or(0);
  if (size < 20 || size > 64) parts.fail("the key of its MAC has no fit length");
  return {derivation, hash, size, value};
}

// The MAC takes a passphrase's characters, and PBES2 its bytes. So if the MAC alone fits, the same
// characters may have been other bytes when the file was made.
[[noreturn]] void refuse_other_passphrase(ByteView typed) {
  if (std::ranges::any_of(typed, [](std::uint8_t byte) { return byte >= 0x80; })) {
    throw InputError(
        Error::Code::unsupported,
        "the passphrase is right, but was in another encoding when the PKCS#12 file was made",
        "give it in a file in that encoding, as `iconv -f UTF-8 -t LATIN1` writes one");
  }
  throw InputError(Error::Code::unsupported,
                   "the PKCS#12 file has one passphrase for its MAC and another for its contents",
                   "`openssl pkcs12 -twopass` opens it");
}

// Tries passphrases on the contents of one file.
class Opener {
 public:
  Opener(ByteView contents, std::optional<Mac> mac) : contents_(contents), mac_(std::move(mac)) {}

  /// Empty if the passphrase is wrong.
  std::optional<std::vector<Bag>> bags_under(ByteView typed) {
    for (const Passphrase& reading : Passphrase::readings_of(typed)) {
      passphrase_ = reading;
      bags_.clear();
      if (mac_ && !mac_holds()) continue;
      if (read_safes(ber::to_der(contents_))) return std::move(bags_);
      if (mac_) refuse_other_passphrase(typed);
    }
    return std::nullopt;
  }

 private:
  // Each derivation has a limit, but a file may ask for any number of them.
  void pay_for(const PassphraseHash& hash) {
    rounds_ += hash.rounds * std::max<std::size_t>(hash.memory / 128, 1);
    if (rounds_ > 50'000'000) {
      throw InputError(Error::Code::past_limit,
                       "the PKCS#12 file is past the limit of 50 million rounds of hashing in all");
    }
  }

  bool mac_holds() {
    pay_for(mac_->derivation.hash);
    const SecretBytes key =
        mac_->derivation.derive(passphrase_, mac_->key_size, Derivation::Purpose::mac);
    return big::equal(hmac(mac_->hash, key, {contents_}), mac_->value).reveal();
  }

  std::optional<SecretBytes> open(const Pbe& sealed) {
    pay_for(sealed.derivation.hash);
    return sealed.open(passphrase_);
  }

  // An empty passphrase protects nothing.
  [[nodiscard]] KeyDetails under_mac(KeyDetails details) const {
    if (mac_) details.cost.mac = mac_->derivation.hash;
    return passphrase_.bytes.empty() ? KeyDetails() : details;
  }

  // These three return whether the passphrase opened all that was encrypted.

  bool read_safes(ByteView der) {
    for (der::Reader safes = sequence_in(der); !safes.at_end();) {
      if (!read_safe(safes.sequence())) return false;
    }
    return true;
  }

  bool read_safe(der::Reader info) {
    const std::string type = info.object_id();
    der::Reader content = info.enter(der::field(0));
    if (type == plain_data) return read_list(ber::to_der(content.read(der::Tag::octet_string)), {});
    if (type != encrypted_data) {
      throw InputError(
          Error::Code::unsupported,
          "a part of the PKCS#12 file is encrypted to a key, and not under a passphrase");
    }
    der::Reader fields = content.last_sequence();
    fields.integer();  // the version
    der::Reader encrypted = fields.sequence();
    encrypted.object_id();
    const der::Algorithm scheme = der::Algorithm::read(encrypted);
    const Bytes ciphertext = encrypted.implicit_string(0);
    encrypted.expect_end();
    const Pbe sealed = Pbe::read(scheme, ciphertext);
    const std::optional<SecretBytes> list = open(sealed);
    return list && read_list(*list, sealed.details());
  }

  // `around` is the protection of the whole list.
  bool read_list(ByteView der, const KeyDetails& around) {
    for (der::Reader list = sequence_in(der); !list.at_end();) {
      require_item_count(bags_.size() + 1);
      der::Reader fields = list.sequence();
      Bag& bag = bags_.emplace_back(Bag{fields.object_id(), {}, {}, under_mac(around)});
      append(bag.value, {fields.read(der::field(0))});
      if (!fields.at_end()) append(bag.attributes, {fields.whole_element(der::Tag::set)});
      fields.expect_end();
      if (bag.type != shrouded_key_bag) continue;
      const Pbe sealed = Pbe::read_pkcs8(bag.value);
      const std::optional<SecretBytes> key = open(sealed);
      if (!key) return false;
      bag = {std::string(key_bag), *key, bag.attributes, under_mac(sealed.details()),
             sealed.derivation.hash.function == PassphraseHash::Function::iterated};
    }
    return true;
  }

  ByteView contents_;
  std::optional<Mac> mac_;
  std::size_t rounds_ = 0;
  Passphrase passphrase_;
  std::vector<Bag> bags_;
};

ByteView contents_of_type(std::string_view type, ByteView bag_value) {
  der::Reader fields = sequence_in(bag_value);
  if (fields.object_id() != type) return {};
  return fields.enter(der::field(0)).public_bytes(der::Tag::octet_string);
}

}  // namespace

ByteView Bag::certificate() const {
  return type == certificate_bag ? contents_of_type(x509_certificate, value) : ByteView();
}

ByteView Bag::revocation_list() const {
  return type == revocation_bag ? contents_of_type(x509_revocation_list, value) : ByteView();
}

std::string Bag::name() const {
  if (attributes.empty()) return {};
  for (der::Reader list = der::Reader(attributes, subject).enter(der::Tag::set); !list.at_end();) {
    der::Reader attribute = list.sequence();
    if (attribute.object_id() != friendly_name) continue;
    der::Reader values = attribute.enter(der::Tag::set);
    if (!values.next_is(der::Tag::bmp_string)) break;
    std::string text = to_utf8(values.read(der::Tag::bmp_string), 2);
    std::erase(text, '\0');  // with which Windows ends it
    return text;
  }
  return {};
}

std::vector<Bag> read_bags(ByteView file, Reading& reading) {
  const SecretBytes der = ber::to_der(file);
  der::Reader fields = sequence_in(der);
  fields.integer();  // the version, by which it was recognised
  der::Reader info = fields.sequence();
  if (info.object_id() != plain_data) {
    throw InputError(Error::Code::unsupported,
                     "the PKCS#12 file is signed with a key, and not under a passphrase");
  }
  const ByteView contents = info.enter(der::field(0)).read(der::Tag::octet_string);
  Opener opener(contents,
                fields.at_end() ? std::nullopt : std::optional(read_mac(fields.last_sequence())));
  std::optional<std::vector<Bag>> bags = opener.bags_under({});
  if (!bags) bags = opener.bags_under(reading.passphrase());
  if (!bags) throw wrong_passphrase("file");
  return *std::move(bags);
}

}  // namespace totient::crypto::pkcs12
