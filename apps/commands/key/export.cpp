#include <algorithm>
#include <map>

#include "cli/endings.hpp"
#include "cli/options.hpp"
#include "commands/key/key.hpp"
#include "commands/signed_cms.hpp"
#include "totient/crypto/key_export.hpp"

namespace totient::app {
namespace {

// What `public` and `convert` share.
struct Export {
  std::string given_format;
  std::string format_name;  // that, or else the default
  bool der = false;
  std::string output;

  void declare_with(Command& command, const std::vector<std::string_view>& formats) {
    format_name = formats[0];
    command.choice({"--format", "NAME", "The format (default " + format_name + ")"}, formats,
                   given_format);
    command.flag("--der", "Write binary DER, not PEM", der);
    command.output(output);
  }

  void settle_format(Written by_default) {
    if (!given_format.empty()) format_name = given_format;
    if (given_format.empty()) require_fitting_ending(output, by_default, der);
    if (der && format_name != "spki" && !format_name.starts_with("pkcs"))
      throw UsageError("the " + format_name + " format has no DER form", "drop --der");
  }

  [[nodiscard]] crypto::KeyFormat format() const {
    using enum crypto::KeyFormat;
    return std::map<std::string, crypto::KeyFormat>{
        {"spki", spki}, {"pkcs8", pkcs8}, {"pkcs1", pkcs1}, {"ssh", ssh},
        {"jwk", jwk},   {"xml", xml},     {"putty", putty}, {"age", age}}
        .at(format_name);
  }

  [[nodiscard]] crypto::KeyEncoding encoding() const {
    return der ? crypto::KeyEncoding::der : crypto::KeyEncoding::text;
  }

  [[nodiscard]] bool writes_jwk() const { return format_name.starts_with("jwk"); }

  /// A key on a curve has neither default format, and so takes its own.
  void settle_format_for(const crypto::Key& key) {
    if (given_format.empty() && key.is_on_curve())
      format_name = key.type() == KeyType::x25519 ? "age" : "ssh";
    if (der && key.is_on_curve()) throw UsageError("this key has no DER form", "drop --der");
  }

  [[nodiscard]] KeyLoader loader_for(Context& context, Purpose purpose,
                                     std::vector<KeyType> types = {}) const {
    KeyLoader loader(context, purpose, std::move(types));
    loader.kid_names_output = writes_jwk();
    return loader;
  }

  /// Gives a key the name in --kid, if a JWK is to be written.
  [[nodiscard]] crypto::Key named(const Context& context, const crypto::Key& key) const {
    crypto::KeyDetails details = key.details();
    if (writes_jwk() && context.options.kid) details.kid = context.options.kid;
    return key.with_details(std::move(details));
  }

  void write(Context& context, ByteView encoded, bool is_secret) const {
    const char* hint = der ? "name a file with -o, or drop --der" : nullptr;
    if (format_name == "pkcs12") hint = "name a file with -o";
    context.write_output(output, encoded, {.is_secret = is_secret, .binary_hint = hint});
  }
};

struct Public : Export {
  std::vector<std::string> paths;

  void declare(Command& command) {
    declare_with(command, {"spki", "pkcs1", "ssh", "jwk", "jwks", "xml", "raw", "age"});
    command.bind({"FILE", "",
                  "A private or public key, a certificate or a request; for jwks, several", true},
                 paths);
  }

  [[nodiscard]] Bytes key_set(Context& context) const {
    std::vector<crypto::Key> keys;
    KeyLoader loader = loader_for(context, Purpose::public_keys, {KeyType::rsa});
    for (const std::string& path : paths) {
      loader.load_bytes(path, [&](const std::string& name, ByteView bytes) {
        const crypto::KeyFile file = loader.keys_in(name, bytes);
        encode_key_set(file.keys);  // so that an error names its file
        for (const crypto::Key& key : file.keys) keys.push_back(named(context, key));
      });
    }
    return encode_key_set(keys);
  }

  static Bytes bare_value(const crypto::Key& key) {
    const crypto::dh::PublicKey dh = key.dh_public();
    return encode_block(dh.y().to_bytes(dh.group().size()), crypto::BlockEncoding::hex);
  }

  void run(Context& context) {
    settle_format(written::public_key);
    if (format_name == "jwks") return write(context, key_set(context), false);
    if (paths.size() > 1) throw UsageError("only --format jwks takes several files");
    if (format_name == "raw")
      return write(context,
                   loader_for(context, Purpose::public_keys).load_key(paths[0], bare_value), false);
    const auto encode = [&](const crypto::Key& key) {
      settle_format_for(key);
      return named(context, key.public_half()).encode(format(), encoding());
    };
    write(context, loader_for(context, Purpose::public_keys).load_key(paths[0], encode), false);
  }
};

struct Convert : Export {
  std::string path;
  std::string certificate_path;
  Protection protection;
  bool removes_passphrase = false;
  bool is_legacy = false;

  void declare(Command& command) {
    declare_with(command, {"pkcs8", "pkcs1", "ssh", "jwk", "xml", "putty", "pkcs12"});
    command.bind({"--certificate", "FILE", "For pkcs12: the key's certificate, and any chain"},
                 certificate_path);
    command.flag("--legacy", "For pkcs12: 3DES and SHA-1, for older Windows, Android and macOS",
                 is_legacy);
    protection.declare(command);
    command.flag("--remove-passphrase", "Write a locked key in clear; otherwise it stays locked",
                 removes_passphrase);
    bind_key_file(command, path);
  }

  [[nodiscard]] bool is_bundle() const { return format_name == "pkcs12"; }
  [[nodiscard]] bool format_takes_passphrase() const {
    return is_bundle() || format_name == "pkcs8" || format_name == "ssh" || format_name == "putty";
  }

  // `old` opened the key's file. An empty passphrase is none.
  [[nodiscard]] SecretBytes output_passphrase(Context& context, const crypto::Key& key,
                                              const SecretBytes& old) const {
    if (removes_passphrase) return {};
    if (std::optional<SecretBytes> chosen = protection.passphrase(context))
      return *std::move(chosen);
    const crypto::PassphraseCost& lock = key.details().cost;
    if ((lock.cipher || lock.mac) && !old.empty()) {
      if (format_takes_passphrase()) return old;
      throw InputError(Error::Code::wrong_kind,
                       "the key has a passphrase, which the " + format_name + " format cannot keep",
                       "use --format pkcs8, ssh, putty or pkcs12, or write it in clear with "
                       "--remove-passphrase");
    }
    if (!context.passphrases.has_unused()) return {};
    // Few programs take a bundle with no passphrase, so one that the key did not need is for it.
    if (is_bundle())
      return context.passphrases.choose_new("", "to have none, give --remove-passphrase");
    throw UsageError(
        "a passphrase was given, but " + path + " has none, and nor would the output",
        "add --protect to lock the output with it, or --remove-passphrase to write it in clear");
  }

  [[nodiscard]] SecretBytes encode(Context& context, const crypto::Key& key,
                                   const SecretBytes& old_passphrase) const {
    if (!key.details().certificate.empty() || key.details().authorities)
      warn("the output has none of the certificates in " + path +
           "; `totient cert extract` writes them");
    if (key.type() == KeyType::x25519 && key.is_private()) {
      throw InputError(
          Error::Code::wrong_kind, "this is an age identity, which has no other format",
          "`totient key passphrase` protects it, and `totient key public` prints its recipient");
    }
    if (!key.is_private()) {
      if (protection.is_wanted())
        throw InputError(Error::Code::wrong_kind,
                         "this is a public key, and only a private one can be protected");
      if (format_name != "putty")
        context.console.note(path + " is a public key, so the output is one too");
      return key.encode(format_name == "pkcs8" ? crypto::KeyFormat::spki : format(), encoding());
    }
    const SecretBytes passphrase = output_passphrase(context, key, old_passphrase);
    return passphrase.empty() ? key.encode(format(), encoding())
                              : key.encode_protected(passphrase, format(), encoding());
  }

  [[nodiscard]] SecretBytes bundle(Context& context, const crypto::Key& bare,
                                   const SecretBytes& old_passphrase) const {
    if (!bare.is_private())
      throw InputError(Error::Code::wrong_kind,
                       "this is a public key, but the private key is needed");
    const SecretBytes passphrase = output_passphrase(context, bare, old_passphrase);
    const crypto::Key key = with_certificate(context, bare, path, certificate_path);
    if (key.details().certificate.empty())
      warn(
          "the output has no certificate, which most programs need; give one with "
          "--certificate");
    if (passphrase.empty() && !removes_passphrase)
      warn(path +
           " has no passphrase, so the output's passphrase is empty; --protect gives it one");
    return is_legacy ? encode_legacy_pkcs12(key, passphrase) : key.encode_pkcs12(passphrase);
  }

  void run(Context& context) {
    settle_format(written::private_key);
    if (protection.is_wanted() && removes_passphrase)
      throw UsageError("--remove-passphrase cannot go with a new passphrase",
                       "give only one of them");
    if (protection.is_wanted() && !format_takes_passphrase()) {
      throw UsageError("the " + format_name + " format cannot be protected",
                       "use --format pkcs8, ssh, putty or pkcs12");
    }
    if (!certificate_path.empty() && !is_bundle())
      throw UsageError("--certificate is for --format pkcs12");
    if (is_legacy && !is_bundle()) throw UsageError("--legacy is for --format pkcs12");
    KeyLoader loader = loader_for(context, is_bundle() ? Purpose::with_chain : Purpose::any);
    loader.load_bytes(path, [&](const std::string& name, ByteView file) {
      const crypto::Key key = loader.keys_in(name, file).only();
      settle_format_for(key);
      if (key.is_private()) require_private_name(output);
      const SecretBytes encoded = is_bundle()
                                      ? bundle(context, key, loader.passphrase())
                                      : encode(context, named(context, key), loader.passphrase());
      if (!removes_passphrase) context.passphrases.warn_if_unused("");
      write(context, encoded, key.is_private());
    });
  }
};

}  // namespace

void add_key_exports(Command& key) {
  key.add<Public>("public", "Write a key's public half")
      .details(
          "`ssh` keeps the comment, `jwks` makes one JWK set of all the keys in several files, and "
          "`raw` writes a DH public value in hex. With no --format, an age key gives its `age1...` "
          "line, and an Ed25519 key its SSH line.")
      .example("$ totient key public --format ssh alice.pem\n");
  key.add<Convert>("convert", "Write a key in another format, or under a new passphrase")
      .details(
          "A locked key stays locked, under the same passphrase or with --protect a new one, and "
          "its hash costs no less than before. Only --remove-passphrase writes it in clear, which "
          "`pkcs1`, `jwk` and `xml` need, since they take no passphrase. A warning names whatever "
          "the output leaves out, such as certificates.")
      .fine_print(
          "A passphrase that you give for a key that has none needs --protect or "
          "--remove-passphrase.")
      .fine_print(
          "`pkcs12` takes the key's certificate and chain from --certificate, or else from the "
          "key's own file. For a key in clear, it takes the passphrase that you gave, or else an "
          "empty one. Java's keytool needs the passphrase to be ASCII. Older Windows, Android and "
          "macOS are reported to refuse AES, and --legacy is for them. Its passphrase is cheaper "
          "to guess at.")
      .example("$ totient key convert --format ssh -o id_rsa alice.pem\n");
}

}  // namespace totient::app
