#include <algorithm>

#include "asn1/ber.hpp"
#include "encoding/append.hpp"
#include "encoding/unicode.hpp"
#include "keys/asn1/protected.hpp"
#include "keys/pkcs12/pkcs12.hpp"
#include "symmetric/hashes.hpp"
#include "symmetric/passphrases.hpp"

namespace totient::crypto::pkcs12 {
namespace {

constexpr const char* subject = "PKCS#12 file";

der::Reader sequence_in(ByteView der) { return der::Reader(der, subject).last_sequence(); }

// Each derivation has a limit, but a file may ask for any number of them.
class Budget {
 public:
  void spend(std::size_t rounds) {
    if (rounds > left_) {
      throw InputError(Error::Code::past_limit,
                       "the PKCS#12 file is past the limit of 50 million rounds of hashing in all");
    }
    left_ -= rounds;
  }

 private:
  std::size_t left_ = 50'000'000;
};

// RFC 7292 4, or with PBMAC1, RFC 9579.
class Mac {
 public:
  explicit Mac(der::Reader fields) {
    der::Reader digest_info = fields.sequence();
    der::Algorithm algorithm = der::Algorithm::read(digest_info);
    value_ = digest_info.public_bytes(der::Tag::octet_string);
    digest_info.expect_end();
    const ByteView salt = fields.public_bytes(der::Tag::octet_string);
    cost_.rounds = fields.at_end() ? 1 : fields.count();
    fields.expect_end();
    if (algorithm.id == "1.2.840.113549.1.5.14") {
      read_pbmac1(algorithm.parameters.last_sequence());
      return;
    }
    cost_.hash = hash_ = der::read_hash(algorithm);
    derive_ = [function = Pkcs12Kdf(hash_, cost_.rounds), salt,
               size = digest_size(hash_)](const Passphrase& passphrase) {
      return function.derive(passphrase.wide, salt, size, Pkcs12Kdf::Purpose::mac);
    };
  }

  [[nodiscard]] const PassphraseHash& cost() const { return cost_; }

  [[nodiscard]] bool holds(ByteView contents, const Passphrase& passphrase, Budget& budget) const {
    budget.spend(cost_.rounds);
    return big::equal(hmac(hash_, derive_(passphrase), {contents}), value_).reveal();
  }

 private:
  // With a very short key, any passphrase could be made to fit.
  void read_pbmac1(der::Reader parts) {
    const Pbkdf2Terms terms = Pbkdf2Terms::read(der::Algorithm::read(parts));
    hash_ = read_hmac(der::Algorithm::read(parts));
    parts.expect_end();
    const std::size_t size = terms.key_size.value_or(0);
    if (size < 20 || size > 64) parts.fail("the key of its MAC has no fit length");
    cost_ = terms.hash;
    derive_ = [terms, size](const Passphrase& passphrase) {
      return terms.function.derive(passphrase.bytes, terms.salt, size);
    };
  }

  ByteView value_;
  Hash hash_{};
  PassphraseHash cost_;
  std::function<SecretBytes(const Passphrase&)> derive_;
};

// BER may send it in parts, under the same field number.
SecretBytes take_ciphertext(der::Reader& fields) {
  SecretBytes bytes;
  if (fields.next_is(der::primitive_field(0))) {
    append(bytes, {fields.read(der::primitive_field(0))});
  } else {
    for (der::Reader parts = fields.enter(der::field(0)); !parts.at_end();)
      append(bytes, {parts.read(der::Tag::octet_string)});
  }
  fields.expect_end();
  return bytes;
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

// Reads the bags under one passphrase, or throws `wrong_passphrase`.
class Opening {
 public:
  Opening(const Passphrase& passphrase, const std::optional<Mac>& mac, Budget& budget)
      : passphrase_(&passphrase), mac_(mac ? &*mac : nullptr), budget_(&budget) {}

  std::vector<Bag> read(ByteView contents) && {
    const SecretBytes der = ber::to_der(contents);
    for (der::Reader safes = sequence_in(der); !safes.at_end();) read_safe(safes.sequence());
    return std::move(bags_);
  }

 private:
  void read_safe(der::Reader info) {
    const std::string type = info.object_id();
    der::Reader content = info.enter(der::field(0));
    if (type == plain_data)
      return read_list(ber::to_der(content.read(der::Tag::octet_string)), nullptr);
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
    const SecretBytes ciphertext = take_ciphertext(encrypted);
    const Pbe sealed(scheme, ciphertext);
    read_list(open(sealed), &sealed);
  }

  // `around` is the encryption of the whole list, if it has any.
  void read_list(ByteView der, const Pbe* around) {
    for (der::Reader list = sequence_in(der); !list.at_end();) {
      require_item_count(bags_.size() + 1);
      der::Reader fields = list.sequence();
      Bag& bag = bags_.emplace_back(Bag{fields.object_id(), {}});
      record_protection(bag, around);
      append(bag.value, {fields.read(der::field(0))});
      if (!fields.at_end()) append(bag.attributes, {fields.whole_element(der::Tag::set)});
      fields.expect_end();
      if (bag.type != shrouded_key_bag) continue;
      const Pbe sealed = read_encrypted_pkcs8(bag.value);
      bag = {std::string(key_bag), open(sealed), bag.attributes};
      record_protection(bag, &sealed);
    }
  }

  // One wrong key in 256 gives good padding, but hardly any gives a sequence.
  SecretBytes open(const Pbe& sealed) {
    budget_->spend(sealed.cost());
    const std::optional<SecretBytes> plain = sealed.open(*passphrase_);
    try {
      SecretBytes der = ber::to_der(plain.value_or(SecretBytes()));
      sequence_in(der);
      return der;
    } catch (const InputError&) {
      throw wrong_passphrase("file");
    }
  }

  void record_protection(Bag& bag, const Pbe* sealed) const {
    if (passphrase_->bytes.empty()) return;
    if (mac_ != nullptr) bag.cost.mac = mac_->cost();
    if (sealed == nullptr) return;
    bag.protection = sealed->describe();
    bag.cost.cipher = sealed->hash();
  }

  const Passphrase* passphrase_;
  const Mac* mac_;
  Budget* budget_;
  std::vector<Bag> bags_;
};

}  // namespace

ByteView Bag::certificate() const {
  if (type != certificate_bag) return {};
  der::Reader fields = sequence_in(value);
  if (fields.object_id() != x509_certificate) return {};
  return fields.enter(der::field(0)).public_bytes(der::Tag::octet_string);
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
  const std::optional<Mac> mac =
      fields.at_end() ? std::nullopt : std::optional(Mac(fields.last_sequence()));

  Budget budget;
  const auto attempt = [&](ByteView typed) -> std::optional<std::vector<Bag>> {
    for (const Passphrase& passphrase : Passphrase::readings_of(typed)) {
      if (mac && !mac->holds(contents, passphrase, budget)) continue;
      try {
        return Opening(passphrase, mac, budget).read(contents);
      } catch (const InputError& error) {
        if (error.code() != Error::Code::wrong_passphrase) throw;
        if (!mac) continue;
        refuse_other_passphrase(typed);
      }
    }
    return std::nullopt;
  };
  std::optional<std::vector<Bag>> bags = attempt({});
  if (!bags) bags = attempt(reading.passphrase());
  if (!bags) throw wrong_passphrase("file");
  return *std::move(bags);
}

}  // namespace totient::crypto::pkcs12
