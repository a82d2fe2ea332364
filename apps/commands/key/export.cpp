#include <algorithm>
#include <map>

#include "cli/options.hpp"
#include "commands/key/key.hpp"

namespace totient::app {
namespace {

// What `public` and `convert` share.
struct Export {
  std::string format_name;
  bool der = false;
  std::string output;

  void declare_with(Command& command, const std::vector<std::string_view>& formats) {
    format_name = formats[0];
    command.choice({"--format", "NAME", "The container"}, formats, format_name);
    command.flag("--der", "Write binary DER, not PEM", der);
    command.output(output);
  }

  void check_encoding() const {
    if (der && format_name != "spki" && !format_name.starts_with("pkcs"))
      throw UsageError("the " + format_name + " format has no DER form", "drop --der");
  }

  [[nodiscard]] crypto::KeyFormat format() const {
    using enum crypto::KeyFormat;
    return std::map<std::string, crypto::KeyFormat>{
        {"spki", spki}, {"pkcs8", pkcs8}, {"pkcs1", pkcs1}, {"ssh", ssh},
        {"jwk", jwk},   {"xml", xml},     {"putty", putty}}
        .at(format_name);
  }

  [[nodiscard]] crypto::KeyEncoding encoding() const {
    return der ? crypto::KeyEncoding::der : crypto::KeyEncoding::text;
  }

  /// What gives a key the name in --kid, if a JWK is to be written. It comes before loading.
  [[nodiscard]] auto naming(Context& context) const {
    const auto kid = format_name.starts_with("jwk") ? context.take_kid_as_name() : std::nullopt;
    return [kid](const crypto::Key& key) {
      crypto::KeyDetails details = key.details();
      if (kid) details.kid = kid;
      return key.with_details(std::move(details));
    };
  }

  void write(const Context& context, ByteView encoded, bool is_secret) const {
    const char* hint = der ? "name a file with -o, or drop --der" : nullptr;
    if (format_name == "pkcs12") hint = "name a file with -o";
    context.write_output(output, encoded, {.is_secret = is_secret, .binary_hint = hint});
  }
};

struct Public : Export {
  std::vector<std::string> paths;

  void declare(Command& command) {
    declare_with(command, {"spki", "pkcs1", "ssh", "jwk", "jwks", "xml", "raw"});
    command.operands(
        {"FILE", "", "A private or public key, a certificate or a request; for jwks, several"},
        paths);
  }

  [[nodiscard]] Bytes key_set(Context& context) const {
    const auto named = naming(context);
    std::vector<crypto::Key> keys;
    for (const std::string& path : paths) {
      context.load_keys(path, Need::public_keys, WeakKeys::refuse,
                        [&](const crypto::KeyFile& file) {
                          encode_key_set(file.keys);  // so that an error names its file
                          std::ranges::transform(file.keys, std::back_inserter(keys), named);
                        });
    }
    return encode_key_set(keys);
  }

  static Bytes bare_value(const crypto::Key& key) {
    const crypto::dh::PublicKey dh = key.dh_public();
    return encode_block(dh.y().to_bytes(dh.group().size()), crypto::BlockEncoding::hex);
  }

  void run(Context& context) const {
    check_encoding();
    if (paths.empty()) throw UsageError("FILE is required", "see `totient key public --help`");
    if (format_name == "jwks") return write(context, key_set(context), false);
    if (paths.size() > 1) throw UsageError("only --format jwks takes several files");
    if (format_name == "raw")
      return write(context, context.load_public_key(paths[0], WeakKeys::refuse, bare_value), false);
    const auto encode = [this, named = naming(context)](const crypto::Key& key) {
      return named(key.public_half()).encode(format(), encoding());
    };
    write(context, context.load_public_key(paths[0], WeakKeys::refuse, encode), false);
  }
};

struct Convert : Export {
  std::string path;
  std::string certificate_path;
  Protection protection;
  bool removes_passphrase = false;

  void declare(Command& command) {
    declare_with(command, {"pkcs8", "pkcs1", "ssh", "jwk", "xml", "putty", "pkcs12"});
    command.bind({"--certificate", "FILE", "For pkcs12: the key's certificate, and any chain"},
                 certificate_path);
    protection.declare(command);
    command.flag("--remove-passphrase", "Write a locked key in clear; otherwise it stays locked",
                 removes_passphrase);
    bind_key_file(command, path);
  }

  [[nodiscard]] bool is_bundle() const { return format_name == "pkcs12"; }
  [[nodiscard]] bool format_takes_passphrase() const {
    return is_bundle() || format_name == "pkcs8" || format_name == "ssh" || format_name == "putty";
  }

  // For a private key that has just been loaded. An empty passphrase is none.
  [[nodiscard]] SecretBytes output_passphrase(Context& context, const crypto::Key& key) const {
    if (removes_passphrase) return {};
    if (std::optional<SecretBytes> chosen = protection.passphrase(context))
      return *std::move(chosen);
    const crypto::PassphraseCost& lock = key.origin().cost;
    if ((lock.cipher || lock.mac) && !context.latest_passphrase().empty()) {
      if (format_takes_passphrase()) return context.latest_passphrase();
      throw InputError(Error::Code::wrong_kind,
                       "the key has a passphrase, which the " + format_name + " format cannot keep",
                       "use --format pkcs8, ssh, putty or pkcs12, or write it in clear with "
                       "--remove-passphrase");
    }
    if (!context.has_unused_passphrase()) return {};
    // Few programs take a bundle with no passphrase, so one that the key did not need is for it.
    if (is_bundle())
      return new_key_passphrase(context, "", "to have none, give --remove-passphrase");
    throw UsageError(
        "a passphrase was given, but " + path + " has none, and nor would the output",
        "add --protect to lock the output with it, or --remove-passphrase to write it in clear");
  }

  [[nodiscard]] SecretBytes encode(Context& context, const crypto::Key& key) const {
    if (!key.is_private()) {
      if (protection.is_wanted())
        throw InputError(Error::Code::wrong_kind,
                         "this is a public key, and only a private one can be protected");
      if (format_name != "putty") context.note(path + " is a public key, so the output is one too");
      return key.encode(format_name == "pkcs8" ? crypto::KeyFormat::spki : format(), encoding());
    }
    const SecretBytes passphrase = output_passphrase(context, key);
    return passphrase.empty() ? key.encode(format(), encoding())
                              : key.encode_protected(passphrase, format(), encoding());
  }

  [[nodiscard]] crypto::Key with_certificate(Context& context, const crypto::Key& key) const {
    if (certificate_path.empty()) return key;
    return context.load_keys(
        certificate_path, Need::with_chain, WeakKeys::refuse, [&](const crypto::KeyFile& file) {
          const auto own = std::ranges::find_if(file.keys, [&](const crypto::Key& each) {
            return each.matches(key) && !each.details().certificate.empty();
          });
          if (own == file.keys.end()) {
            throw InputError(Error::Code::wrong_kind,
                             "this holds no certificate for the key in " + path,
                             "`totient key show` prints the fingerprint of each");
          }
          if (file.keys.size() > 1)
            context.note(certificate_path + ": left out the certificates of other keys");
          return key.with_details(own->details());
        });
  }

  [[nodiscard]] SecretBytes bundle(Context& context, const crypto::Key& bare) const {
    if (!bare.is_private())
      throw InputError(Error::Code::wrong_kind,
                       "this is a public key, but the private key is needed");
    const SecretBytes passphrase = output_passphrase(context, bare);
    const crypto::Key key = with_certificate(context, bare);
    if (key.details().certificate.empty())
      context.note(
          "warning: the output has no certificate, which most programs need; give one with "
          "--certificate");
    if (passphrase.empty() && !removes_passphrase)
      Context::warn(
          path + " has no passphrase, so the output's passphrase is empty; --protect gives it one");
    return key.encode_pkcs12(passphrase);
  }

  void run(Context& context) const {
    check_encoding();
    if (protection.is_wanted() && removes_passphrase)
      throw UsageError("--remove-passphrase cannot go with a new passphrase",
                       "give only one of them");
    if (protection.is_wanted() && !format_takes_passphrase()) {
      throw UsageError("the " + format_name + " format cannot be protected",
                       "use --format pkcs8, ssh, putty or pkcs12");
    }
    if (!certificate_path.empty() && !is_bundle())
      throw UsageError("--certificate is for --format pkcs12");
    const auto named = naming(context);
    context.load_keys(path, is_bundle() ? Need::with_chain : Need::any, WeakKeys::refuse,
                      [&](const crypto::KeyFile& file) {
                        const crypto::Key& key = file.only();
                        const SecretBytes encoded =
                            is_bundle() ? bundle(context, key) : encode(context, named(key));
                        if (!removes_passphrase) context.warn_if_passphrase_unused("");
                        write(context, encoded, key.is_private());
                      });
  }
};

}  // namespace

void add_key_exports(Command& key) {
  key.add<Public>("public", "Write a key's public half");
  key.add<Convert>("convert", "Write a key in another format, or under a new passphrase");
}

}  // namespace totient::app
