//     connector                listener
//     hello            ->
//                      <-      hello, proof
//     proof            ->
//                      <-      confirmation
//
// A proof is that of TLS 1.3: who I am, my signature of my role and the transcript, and a MAC of
// all that under a key from the shared value.
#include "totient/crypto/exchange.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "encoding/append.hpp"
#include "encoding/byte_reader.hpp"
#include "keys/asn1/containers.hpp"
#include "protocols/refusal.hpp"
#include "protocols/use.hpp"
#include "symmetric/hashes.hpp"
#include "totient/crypto/hex.hpp"

namespace totient::crypto::dh {
namespace {

constexpr std::string_view protocol = "totient-dh 1 ";
constexpr std::uint8_t version = 1;
constexpr std::size_t hash_size = 32;
constexpr std::size_t nonce_size = 32;
constexpr std::size_t max_name_size = 40;
constexpr rsa::Signing signing{rsa::SignaturePadding::pss, Hash::sha256, Hash::sha256, hash_size};

SecretBytes digest_of(const Group& group) {
  const Parameters& numbers = group.parameters();
  return digest(Hash::sha256, {der::sequence({der::integer(numbers.p), der::integer(numbers.g)})});
}

SecretBytes digest_of(const rsa::PublicKey& key) {
  return digest(Hash::sha256, {encode_numbers(key)});
}

// The 64 spaces are TLS 1.3's, and keep this apart from what older protocols sign.
Bytes statement_of(std::string_view role, ByteView transcript_hash) {
  Bytes bytes(64, ' ');
  append(bytes, {bytes_of(protocol), bytes_of(role), big_endian<1>(0), transcript_hash});
  return bytes;
}

constexpr const char* altered_hint =
    "a message was changed on the way, or the peer is not who it claims to be";

Refusal altered(const std::string& cause) {
  return {Reason::bad_proof, Error::Code::bad_message, cause, altered_hint};
}

ByteReader fields_of(const std::string& message, ByteView body) {
  return {body, InputError(Error::Code::bad_message,
                           "the peer's " + message + " has the wrong length", altered_hint)};
}

void require_fit_to_sign(const rsa::PublicKey& key, const std::string& whose) {
  try {
    rsa::completed(key, signing);
  } catch (const InputError&) {
    throw InputError(Error::Code::wrong_kind,
                     whose + " allows only " + (key.oaep_only() ? "OAEP" : describe(key.usage())),
                     "the exchange needs " + describe(signing));
  }
}

class End final : public Exchange {
 public:
  struct Role {
    std::string_view name;
    Message hello;
    Message proof;
  };

  static constexpr Role connector{"connector", {0x21, "hello"}, {0x24, "proof"}};
  static constexpr Role listener{"listener", {0x22, "hello"}, {0x23, "proof"}};
  static constexpr Message confirmation{0x25, "confirmation"};

  End(bool is_connector, Terms terms, Random& random)
      : is_connector_(is_connector),
        terms_(std::move(terms)),
        random_(&random),
        exponent_(PrivateKey::generate(terms_.group, random)) {
    // A key that cannot sign this way is refused before any peer waits for it.
    if (terms_.identities) {
      require_fit_to_sign(terms_.identities->own.public_key(), "our key");
      require_fit_to_sign(terms_.identities->peer, "the peer's key");
    }
    if (is_connector_) send_hello();
    expect(peer().hello);
  }

 private:
  [[nodiscard]] const Role& own() const { return is_connector_ ? connector : listener; }
  [[nodiscard]] const Role& peer() const { return is_connector_ ? listener : connector; }

  void handle(std::uint8_t type, ByteView body) override {
    if (type == peer().hello.type) {
      take_hello(body);
      if (!is_connector_) {
        send_hello();
        send_proof();
      }
      exponent_.reset();
      expect(peer().proof);
    } else if (type == peer().proof.type) {
      take_proof(body);
      if (!is_connector_) return send(confirmation, {mac(listener, "confirmation")});
      send_proof();
      expect(confirmation);
    } else {
      require_mac(body, mac(listener, "confirmation"));
    }
  }

  void send_hello() {
    Bytes nonce(nonce_size);
    random_->fill(nonce);
    const std::string name = describe(terms_.group);
    const int mode = 2 * static_cast<int>(terms_.use) + (terms_.identities ? 1 : 0);
    Bytes hello{version, static_cast<std::uint8_t>(mode), static_cast<std::uint8_t>(name.size())};
    append(hello, {bytes_of(name), digest_of(terms_.group), nonce,
                   big::Secret(exponent_->public_key().y()).to_bytes(terms_.group.size())});
    record(hello);
    send(own().hello, {hello});
  }

  void take_hello(ByteView body) {
    ByteReader fields = fields_of("hello", body);
    if (fields.take(1)[0] != version) {
      throw Refusal(Reason::other_version, Error::Code::peer_differs,
                    "the peer speaks a version other than 1", "a newer totient may speak it");
    }
    const int mode = fields.take(1)[0];
    if (mode % 2 != (terms_.identities ? 1 : 0)) {
      throw Refusal(terms_.identities ? Reason::wants_keys : Reason::wants_no_keys,
                    Error::Code::peer_differs,
                    terms_.identities
                        ? "the peer asks for an anonymous exchange, and this side does not"
                        : "the peer asks for an authenticated exchange, and this side is anonymous",
                    "both sides must give keys, or both must be anonymous");
    }
    require_fitting_use(terms_.use, mode / 2);
    const std::string_view name = text_of(fields.take(fields.take(1)[0])).substr(0, max_name_size);
    if (!std::ranges::equal(fields.take(hash_size), digest_of(terms_.group))) {
      throw Refusal(Reason::other_group, Error::Code::peer_differs,
                    "the groups differ: this side has " + describe(terms_.group) +
                        " and the peer has " + std::string(name),
                    "both sides must choose the same group");
    }
    fields.take(nonce_size);
    shared_ = exponent_->shared_value(
        {terms_.group, big::Integer::from_bytes(fields.take_last(terms_.group.size()))});
    record(body);
  }

  void send_proof() {
    Bytes proof;
    const auto add = [&](ByteView part) {
      append(proof, {part});
      record(part);
    };
    if (const auto& identities = terms_.identities) {
      add(digest_of(identities->own.public_key()));
      add(rsa::sign(identities->own, statement(own()), signing, *random_));
    }
    add(mac(own(), "finished"));
    send(own().proof, {proof});
  }

  void take_proof(ByteView body) {
    ByteReader fields = fields_of("proof", body);
    if (const auto& identities = terms_.identities) {
      const ByteView identity = fields.take(hash_size);
      if (!std::ranges::equal(identity, digest_of(identities->peer))) {
        throw Refusal(Reason::other_key, Error::Code::peer_differs,
                      "the peer's key is not the one that was pinned for it",
                      "compare the fingerprints that `totient key show` prints on each side");
      }
      record(identity);
      const ByteView signature = fields.take(identities->peer.size());
      require_signature(identities->peer, signature);
      record(signature);
    }
    const ByteView finished = fields.take_last(hash_size);
    require_mac(finished, mac(peer(), "finished"));
    record(finished);
  }

  void require_signature(const rsa::PublicKey& key, ByteView signature) const {
    if (!rsa::verifies(key, statement(peer()), signature, signing))
      throw altered("the peer's signature of this exchange is not valid");
  }

  // The peer learns the verdict in any case.
  static void require_mac(ByteView given, ByteView expected) {
    if (!big::equal(given, expected).reveal()) throw altered("the peer did not confirm the key");
  }

  void record(ByteView part) {
    big::declassify(part.data(), part.size());  // it is sent
    append(transcript_, {big_endian<4>(part.size()), part});
  }

  [[nodiscard]] SecretBytes transcript_hash() const { return digest(Hash::sha256, {transcript_}); }

  [[nodiscard]] Bytes statement(const Role& signer) const {
    return statement_of(signer.name, transcript_hash());
  }

  [[nodiscard]] SecretBytes derive(const std::string& purpose) const override {
    return hkdf_sha256(shared_, transcript_hash(), bytes_of(std::string(protocol) + purpose));
  }

  [[nodiscard]] SecretBytes mac(const Role& sender, const char* purpose) const {
    return hmac_sha256(derive(std::string(sender.name) + ' ' + purpose), {transcript_hash()});
  }

  bool is_connector_;
  Terms terms_;
  Random* random_;
  std::optional<PrivateKey> exponent_;  // until the hellos have crossed
  SecretBytes shared_;
  Bytes transcript_;
};

}  // namespace

bool is_exchange_statement(ByteView message) {
  if (message.size() < hash_size) return false;
  return std::ranges::any_of(std::array{End::connector, End::listener}, [&](const End::Role& role) {
    return std::ranges::equal(message, statement_of(role.name, message.last(hash_size)));
  });
}

SecretBytes Exchange::result(const std::string& purpose) const {
  if (!is_done()) throw std::invalid_argument("the exchange is not done");
  return derive(purpose);
}

std::string Exchange::fingerprint() const {
  const SecretBytes hex = to_hex(result("fingerprint"));
  big::declassify(hex.data(), hex.size());  // it is independent of the key
  return std::string(text_of(hex));
}

std::unique_ptr<Exchange> Exchange::connector(Terms terms, Random& random) {
  return std::make_unique<End>(true, std::move(terms), random);
}

std::unique_ptr<Exchange> Exchange::listener(Terms terms, Random& random) {
  return std::make_unique<End>(false, std::move(terms), random);
}

}  // namespace totient::crypto::dh
