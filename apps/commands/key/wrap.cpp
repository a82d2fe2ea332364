#include "cli/endings.hpp"
#include "cli/options.hpp"
#include "commands/key/key.hpp"
#include "totient/crypto/cms.hpp"
#include "totient/crypto/key_export.hpp"

namespace totient::app {
namespace {

// What `wrap` and `unwrap` share.
struct WrapOptions {
  std::string key_path;
  HashChoice hashes;
  std::string output_path;
  std::string path;

  void declare_rest(Command& command, const std::string& file_help) {
    hashes.declare(command);
    command.output(output_path);
    command.bind({"FILE", "", file_help, true}, path);
    command.is_self_checked = true;
  }

  [[nodiscard]] crypto::rsa::Oaep oaep() const {
    return {hashes.message.value_or(crypto::Hash::sha256), hashes.mgf1};
  }
};

struct Wrap : WrapOptions {
  bool is_raw = false;

  struct Material {
    SecretBytes bytes;
    std::string description;
  };

  void declare(Command& command) {
    command.bind({"-r,--recipient", "PUBLIC", "The service's RSA wrapping key", true}, key_path);
    command.flag("--raw", "Wrap the bytes of FILE as they are, whatever they hold", is_raw);
    declare_rest(command, "A private key, or a secret of 16, 24 or 32 bytes, raw or in hex");
  }

  static std::optional<SecretBytes> secret_in(ByteView file) try {
    return crypto::cms::parse_secret(file);
  } catch (const InputError&) {
    return std::nullopt;
  }

  [[nodiscard]] Material material_of(KeyLoader& loader, const std::string& name,
                                     ByteView file) const try {
    if (is_raw) return {{file.begin(), file.end()}, std::to_string(file.size()) + " bytes"};
    if (const std::optional<SecretBytes> secret = secret_in(file))
      return {*secret, "a secret of " + std::to_string(secret->size()) + " bytes"};
    const crypto::Key key = loader.keys_in(name, file).only();
    if (!key.is_private())
      throw CommandError(name + " is a public key, and only a private one is wrapped",
                         "the service's own key follows -r");
    return {key.encode(crypto::KeyFormat::pkcs8, crypto::KeyEncoding::der),
            "the private key, as PKCS#8 in DER"};
  } catch (const InputError& error) {
    if (error.code() != Error::Code::wrong_kind && error.code() != Error::Code::unsupported) throw;
    throw InputError(error.code(), error.what(),
                     "a secret has 16, 24 or 32 bytes; --raw wraps any other, or a key of another "
                     "type that is already PKCS#8 in DER");
  }

  void run(Context& context) const {
    require_fitting_ending(output_path, written::wrapped_key);
    const crypto::rsa::PublicKey recipient = KeyLoader(context, Purpose::recipients, {KeyType::rsa})
                                                 .load_key(key_path, &crypto::Key::rsa_public);
    KeyLoader loader(context, Purpose::any);
    loader.load_bytes(path, [&](const std::string& name, ByteView file) {
      const Material material = material_of(loader, name, file);
      context.write_output(output_path, crypto::wrap_material(recipient, material.bytes, oaep()),
                           {.binary_hint = "name a file with -o"});
      context.console.note("wrapped " + material.description);
    });
  }
};

struct Unwrap : WrapOptions {
  void declare(Command& command) {
    command.bind({"-k,--key", "KEY", "Your RSA private key", true}, key_path);
    declare_rest(command, "What `key wrap` or a key service wrote");
  }

  void run(Context& context) const {
    require_private_name(output_path);
    KeyLoader loader(context, Purpose::identities, {KeyType::rsa});
    const crypto::rsa::PrivateKey key = loader.load_key(key_path, &crypto::Key::rsa_private);
    const SecretBytes material = loader.load_bytes(path, [&](const auto& /*name*/, ByteView file) {
      return crypto::unwrap_material(key, file, oaep());
    });
    context.write_output(output_path, material,
                         {.is_secret = true, .binary_hint = "name a file with -o"});
  }
};

}  // namespace

void add_key_wrapping(Command& key) {
  key.add<Wrap>("wrap", "Wrap a private key or a secret, for a cloud key service to import")
      .details(
          "This is RSA-OAEP with AES key wrap, or CKM_RSA_AES_KEY_WRAP, which cloud key services "
          "and hardware modules import. --hash is that of OAEP, and must be the one that the "
          "service names.")
      .details(
          "It says what it took FILE for. A private key is wrapped as PKCS#8 in DER. --raw is for "
          "anything else of up to 64 KiB, such as a longer HMAC key, or an EC key that is PKCS#8 "
          "in DER.")
      .example("$ totient key wrap -r bob.pub.pem -o alice.wrapped alice.pem\n");
  key.add<Unwrap>("unwrap", "Unwrap a key, with the private half of the wrapping key")
      .details("It writes the bytes that were wrapped, in clear, with mode 0600.")
      .example(
          "$ totient key wrap -r bob.pub.pem -o alice.wrapped alice.pem\n"
          "$ totient key unwrap -k bob.pem -o alice.der alice.wrapped\n");
}

}  // namespace totient::app
