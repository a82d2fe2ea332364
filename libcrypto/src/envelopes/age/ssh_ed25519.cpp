// The ssh-ed25519 type of recipient: "-> ssh-ed25519 TAG SHARE". It is X25519 on the key's point,
// with a further multiplication that ties the secret to this use of the key.
#include "envelopes/age/stanzas.hpp"
#include "keys/ssh/ssh.hpp"
#include "schemes/x25519/x25519.hpp"
#include "symmetric/hashes.hpp"

namespace totient::crypto::age {
namespace {

class SshEd25519 final : public Recipient, public Identity {
 public:
  explicit SshEd25519(const Key& key)
      : key_(key.curve()), wire_(ssh::encode_public(key)), tag_(ssh_tag(wire_)) {}

  [[nodiscard]] Stanza wrap(ByteView file_key, Random& random) const override {
    SecretBytes ephemeral(x25519::size);
    random.fill(ephemeral);
    const Bytes share = x25519::public_key(ephemeral, key_.engine);
    return {{std::string(ssh_ed25519_type), tag_, encode_argument(share)},
            seal_file_key(wrapping_key(ephemeral, key_.point, share), file_key)};
  }

  [[nodiscard]] Outline::Match match(const Stanza& stanza) const override {
    return match_by_tag(stanza, ssh_ed25519_type, 3, tag_);
  }

  [[nodiscard]] std::optional<SecretBytes> unwrap(const Stanza& stanza) const override {
    if (match(stanza) == Outline::Match::no) return std::nullopt;
    const Bytes share = decode_argument(stanza, 2, x25519::size);
    require_sealed_size(stanza);
    std::optional<SecretBytes> file_key =
        open_file_key(wrapping_key(key_.scalar, share, share), stanza);
    if (!file_key) refuse_named_key();
    return file_key;
  }

 private:
  [[nodiscard]] SecretBytes wrapping_key(ByteView own_scalar, ByteView other_point,
                                         ByteView share) const {
    constexpr std::string_view label = "age-encryption.org/v1/ssh-ed25519";
    const SecretBytes tweak = hkdf_sha256({}, wire_, bytes_of(label));
    const SecretBytes shared = x25519::multiply(own_scalar, other_point, key_.engine);
    return agreed_key(x25519::multiply(tweak, shared, key_.engine), share, key_.point, label);
  }

  x25519::Key key_;
  SecretBytes wire_;
  std::string tag_;
};

}  // namespace

KeyPair ssh_ed25519_pair(const Key& key) {
  return pair_of(std::make_shared<SshEd25519>(key), key.is_private());
}

}  // namespace totient::crypto::age
