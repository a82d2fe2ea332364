// age's own type of recipient: "-> X25519 SHARE". Nothing in it shows whose it is.
#include "schemes/x25519/x25519.hpp"

#include <utility>

#include "envelopes/age/stanzas.hpp"

namespace totient::crypto::age {
namespace {

class X25519 final : public Recipient, public Identity {
 public:
  explicit X25519(x25519::Key key) : key_(std::move(key)) {}

  [[nodiscard]] Stanza wrap(ByteView file_key, Random& random) const override {
    SecretBytes ephemeral(x25519::size);
    random.fill(ephemeral);
    const Bytes share = x25519::public_key(ephemeral, key_.engine);
    return {{std::string(x25519_type), encode_argument(share)},
            seal_file_key(wrapping_key(ephemeral, key_.point, share), file_key)};
  }

  [[nodiscard]] Outline::Match match(const Stanza& stanza) const override {
    return has_type(stanza, x25519_type, 2) ? Outline::Match::perhaps : Outline::Match::no;
  }

  [[nodiscard]] std::optional<SecretBytes> unwrap(const Stanza& stanza) const override {
    if (match(stanza) == Outline::Match::no) return std::nullopt;
    const Bytes share = decode_argument(stanza, 1, x25519::size);
    require_sealed_size(stanza);
    return open_file_key(wrapping_key(key_.scalar, share, share), stanza);
  }

 private:
  [[nodiscard]] SecretBytes wrapping_key(ByteView own_scalar, ByteView other_point,
                                         ByteView share) const {
    return agreed_key(x25519::multiply(own_scalar, other_point, key_.engine), share, key_.point,
                      "age-encryption.org/v1/X25519");
  }

  x25519::Key key_;
};

}  // namespace

KeyPair x25519_pair(const Key& key) {
  return pair_of(std::make_shared<X25519>(key.curve()), key.is_private());
}

}  // namespace totient::crypto::age
