// Changes the passphrase of a file, and nothing else in it.
#include <algorithm>

#include "encoding/append.hpp"
#include "encoding/pem.hpp"
#include "keys/asn1/containers.hpp"
#include "keys/base/passphrase_cost.hpp"
#include "keys/pkcs12/pkcs12.hpp"
#include "keys/scanner/scanner.hpp"
#include "keys/ssh/putty.hpp"
#include "schemes/x25519/key.hpp"
#include "totient/crypto/hex.hpp"

namespace totient::crypto {
namespace {

[[noreturn]] void refuse_to_rewrite(const std::string& cause) {
  throw InputError(Error::Code::wrong_kind, cause,
                   "`totient key convert --protect` writes the key to a file of its own");
}

[[noreturn]] void refuse_unfaithful_copy() {
  refuse_to_rewrite("the file would not be read back the same, so it was not changed");
}

Reading reading_under(const SecretBytes& passphrase, const Settings& settings) {
  return {settings, [passphrase] { return passphrase; }};
}

// Every item counts, in a comment too, since whatever is left in clear is not protected.
const Item& only_private_item(const Items& items, const Settings& settings, ByteView file) {
  const Item* found = nullptr;
  for (const Item& item : items) {
    if (item.kind >= Item::Kind::damaged && items.size() > 1) {
      throw InputError(
          Error::Code::damaged,
          item.place() + ": " + item.thing + "; it may hold a secret, which would stay in clear",
          "remove it, if it is only what is left of an old copy");
    }
    if (!item.is_private && item.kind != Item::Kind::bundle) continue;
    if (found != nullptr) {
      throw InputError(
          Error::Code::ambiguous,
          item.place() +
              ": this file holds more than one private key, and the other would stay in clear",
          "give each key a file of its own, even one in a comment");
    }
    found = &item;
  }
  if (found != nullptr) return *found;
  KeyFile::read(file, {settings});  // which throws if it holds no public key either
  throw InputError(Error::Code::wrong_kind,
                   "this is a public key, and only a private one has a passphrase");
}

// Enough of one of its secrets to know it by, in hex.
SecretBytes telltale_of(const Key& key) {
  constexpr std::size_t size = 12;
  if (key.is_on_curve()) return to_hex(ByteView(key.curve().seed).first(size));
  if (key.type() == KeyType::fs) return to_hex(key.fs_private().secrets()[0].to_bytes(size));
  return to_hex((key.type() == KeyType::rsa ? key.rsa_private().parts().p : key.dh_private().x())
                    .to_bytes(size));
}

// certtool and `openssl pkey -text` print the numbers beside the key.
void refuse_numbers_in_clear(ByteView file, const Key& key) {
  const KeyText saved(file);
  SecretBytes digits;
  for (std::size_t at = 0; at < saved.view().size(); ++at) {
    if (saved.view().shape[at] == Text::digit)
      digits.push_back(bytes_of(saved.view().chars)[at] | 0x20U);
  }
  if (pem::find(text_of(digits), {text_of(telltale_of(key))}) != npos)
    refuse_to_rewrite("the text around the key holds its secret too, and that would stay in clear");
}

// Where a key stands in its file, and how to write another like it.
class Slot {
 public:
  Slot(ByteView file, const Item& item, bool is_alone) : saved_(file) {
    if (is_all_text(file)) {
      find_block(item);
    } else if (!is_alone || !starts_with(file, "0") ||
               (item.kind != Item::Kind::bundle && classify(file) == Container::pkcs1_private)) {
      refuse_form();
    }
  }

  /// PKCS#1 and PuTTY 2 hash a passphrase only once, so a key that gets one moves to the format
  /// that took their place. Returns that format's name, or nothing if the key need not move.
  std::string leave_weak_format() {
    if (form_ != Form::pkcs1 && form_ != Form::putty2) return {};
    form_ = form_ == Form::pkcs1 ? Form::pkcs8 : Form::putty3;
    return form_ == Form::pkcs8 ? "PKCS#8" : "PuTTY 3";
  }

  /// The whole file. Text keeps its indentation and its line ends.
  [[nodiscard]] SecretBytes filled(const Key& key, ByteView passphrase, Random& random) const {
    SecretBytes encoded = encode(key, passphrase, random);
    if (form_ == Form::pkcs8_der) return encoded;
    const Text text = saved_.view();
    const std::string_view line_end = block_.line().shape.ends_with('\r') ? "\r\n" : "\n";
    SecretBytes file;
    append(file, {bytes_of(text.before(block_).chars)});
    for (const std::uint8_t& byte : ByteView(encoded).first(encoded.size() - 1)) {
      pem::is_one_of(byte, "\n") ? append(file, {bytes_of(line_end), bytes_of(indentation_.chars)})
                                 : file.push_back(byte);
    }
    append(file, {bytes_of(text.from(text.before(block_).size() + block_.size()).chars)});
    return file;
  }

 private:
  enum class Form { pkcs8_der, pkcs8, pkcs1, openssh, putty2, putty3 };

  [[noreturn]] static void refuse_form() {
    refuse_to_rewrite("this key's format, or the text around it, has no room for a passphrase");
  }

  void find_block(const Item& item) {
    constexpr auto starts = std::to_array<std::pair<std::string_view, Form>>({
        {"-----BEGIN PRIVATE KEY-----", Form::pkcs8},
        {"-----BEGIN ENCRYPTED PRIVATE KEY-----", Form::pkcs8},
        {"-----BEGIN RSA PRIVATE KEY-----", Form::pkcs1},
        {"-----BEGIN OPENSSH PRIVATE KEY-----", Form::openssh},
        {"PuTTY-User-Key-File-2", Form::putty2},
        {"PuTTY-User-Key-File-3", Form::putty3},
    });
    const Text before = saved_.view().first(item.offset);
    const Text whole = saved_.view().from(item.offset).first(item.size);
    indentation_ = before.from(before.shape.rfind('\n') + 1);
    block_ = whole.first(whole.shape.find_last_not_of(" \t\r") + 1);
    const auto* found = std::ranges::find_if(
        starts, [&](const auto& start) { return block_.starts_with(start.first); });
    if (found == starts.end() || !indentation_.past(" \t").empty()) refuse_form();
    form_ = found->second;
    if (form_ < Form::putty2 && pem::find(block_.chars, {"\\"}) != npos) refuse_form();
  }

  [[nodiscard]] SecretBytes encode(const Key& key, ByteView passphrase, Random& random) const {
    if (form_ >= Form::putty2)
      return ssh::PuttyFile::encode(key, form_ == Form::putty2 ? 2 : 3, passphrase, random);
    if (form_ == Form::pkcs1) return key.encode(KeyFormat::pkcs1);
    const KeyFormat format = form_ == Form::openssh ? KeyFormat::ssh : KeyFormat::pkcs8;
    const KeyEncoding encoding = form_ == Form::pkcs8_der ? KeyEncoding::der : KeyEncoding::text;
    return passphrase.empty() ? key.encode(format, encoding)
                              : key.encode_protected(passphrase, format, encoding, random);
  }

  KeyText saved_;
  Form form_ = Form::pkcs8_der;
  Text indentation_;
  Text block_;
};

std::string protection_of(const std::vector<pkcs12::Bag>& bags) {
  const auto key = std::ranges::find(bags, pkcs12::key_bag, &pkcs12::Bag::type);
  if (key != bags.end()) return key->protection;
  return bags.empty() ? "" : bags[0].protection;
}

PassphraseCost highest_cost(const std::vector<pkcs12::Bag>& bags) {
  const auto highest = std::ranges::max_element(bags, {}, [](const pkcs12::Bag& bag) {
    return bag.cost.cipher ? work_of(*bag.cost.cipher) : 0;
  });
  return highest == bags.end() ? PassphraseCost() : highest->cost;
}

// Java encrypts a secret inside its bag, in a way of its own.
ReprotectedFile rewrite_bundle(ByteView file, Reading& reading, const AskPassphrase& ask_new,
                               Random& random) {
  const std::vector<pkcs12::Bag> bags = pkcs12::read_bags(file, reading);
  for (const pkcs12::Bag& bag : bags) {
    if (bag.type != pkcs12::key_bag && bag.type != pkcs12::certificate_bag &&
        bag.type != pkcs12::revocation_bag)
      refuse_to_rewrite(
          "the PKCS#12 file holds a secret, which might stay under the old passphrase");
  }
  const SecretBytes passphrase = ask_new();
  ReprotectedFile result{pkcs12::write_bags(bags, passphrase, highest_cost(bags), random),
                         protection_of(bags)};
  if (result.old_protection.empty() && reading.has_asked()) result.old_protection = "a MAC alone";

  Reading again = reading_under(passphrase, reading.settings());
  const std::vector<pkcs12::Bag> copies = pkcs12::read_bags(result.file, again);
  const auto is_same = [](const pkcs12::Bag& a, const pkcs12::Bag& b) {
    return big::equal(a.value, b.value).reveal() && a.attributes == b.attributes;
  };
  if (!std::ranges::is_permutation(bags, copies, is_same)) refuse_unfaithful_copy();
  result.new_protection = protection_of(copies);
  return result;
}

}  // namespace

ReprotectedFile change_passphrase(ByteView file, const Settings& settings, const AskPassphrase& ask,
                                  const AskPassphrase& ask_new, Random& random) {
  const Items items = items_of(file);
  const Item& item = only_private_item(items, settings, file);
  Slot slot(file, item, items.size() == 1);
  Reading reading(settings, ask);
  if (item.kind == Item::Kind::bundle) return rewrite_bundle(file, reading, ask_new, random);

  const Key key = item.decode(reading);
  const SecretBytes passphrase = ask_new();
  ReprotectedFile result{{}, key.details().protection};
  if (!passphrase.empty()) result.new_format = slot.leave_weak_format();
  result.file = slot.filled(key, passphrase, random);

  const Items copies = items_of(result.file);
  if (!std::ranges::equal(items, copies, {}, &Item::der, &Item::der)) refuse_unfaithful_copy();
  Reading again = reading_under(passphrase, settings);
  const Key copy = only_private_item(copies, settings, result.file).decode(again);
  if (!copy.is_private() || !copy.matches(key)) refuse_unfaithful_copy();
  if (!passphrase.empty()) refuse_numbers_in_clear(result.file, key);
  result.new_protection = copy.details().protection;
  return result;
}

}  // namespace totient::crypto
