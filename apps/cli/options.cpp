#include "cli/options.hpp"

#include <map>

#include "base/argument_text.hpp"
#include "cli/passphrases.hpp"
#include "totient/crypto/hex.hpp"

namespace totient::app {

std::optional<crypto::Hash> parse_hash(const char* option, const std::optional<std::string>& name) {
  if (!name) return std::nullopt;
  if (const auto hash = crypto::find_hash(*name)) return hash;
  throw UsageError(option + (": no hash is named " + *name),
                   "the hashes are " + join(crypto::hash_names()));
}

SecretBytes checked_new_passphrase(SecretBytes passphrase, const char* hint) {
  if (passphrase.empty()) throw CommandError("the new passphrase is empty", hint);
  if (text_of(passphrase).find_first_not_of(" \t") == std::string_view::npos)
    throw CommandError("the new passphrase has nothing but blanks", hint);
  if (passphrase.back() == ' ') warn("the new passphrase ends in a space, which is part of it");
  return passphrase;
}

void Protection::declare(Command& command) {
  command.flag("--protect", "Encrypt the private key under a new passphrase", protect_);
  command.bind({"--new-passphrase-file", "F", "Read it from F, a line of text; implies --protect"},
               path_);
}

SecretBytes new_key_passphrase(Context& context, const std::string& path, const char* hint) {
  std::optional<SecretBytes> given;
  if (path.empty()) {
    given = context.passphrases.take_unused();
  } else {
    Input file = context.files.open_input(path);
    given = PassphraseFile(file).new_passphrase();
  }
  return checked_new_passphrase(given ? *given : ask_new_passphrase("--new-passphrase-file"), hint);
}

std::optional<SecretBytes> Protection::passphrase(Context& context) const {
  if (!is_wanted()) return std::nullopt;
  return new_key_passphrase(context, path_, "for a key with none, drop --protect");
}

void EncodingChoice::declare(Command& command, const std::string& help) {
  command.choice({"--encoding", "NAME", help}, {"raw", "hex", "base64", "base64url"}, name_);
}

std::optional<crypto::BlockEncoding> EncodingChoice::value() const {
  using enum crypto::BlockEncoding;
  if (name_.empty()) return std::nullopt;
  return std::map<std::string, crypto::BlockEncoding>{
      {"raw", raw}, {"hex", hex}, {"base64", base64}, {"base64url", base64url}}
      .at(name_);
}

Bytes EncodingChoice::encode(ByteView block) const {
  return crypto::encode_block(block, value().value_or(crypto::BlockEncoding::raw));
}

OutputRules EncodingChoice::output_rules() const {
  const bool is_raw = name_.empty() || name_ == "raw";
  return {.binary_hint = is_raw ? "name a file with -o, or use --encoding base64" : nullptr};
}

void GroupChoice::declare(Command& command, bool has_default) {
  command.choice(
      {"--group", "NAME", has_default ? "The DH group, ffdhe3072 by default" : "A named group"},
      crypto::dh::Group::names(), name_);
  command.bind({"--params", "FILE", "Or the group in a file of DH parameters, or of a DH key"},
               path_);
}

crypto::dh::Group GroupChoice::group(Context& context) const {
  if (!name_.empty() && !path_.empty())
    throw UsageError("--group and --params each name a group", "give only one of them");
  if (path_.empty())
    return crypto::dh::Group::named(name_.empty() ? "ffdhe3072" : name_, context.settings());
  KeyLoader loader(context, Purpose::any);
  return loader.load_bytes(path_, [&](const std::string& name, ByteView file) {
    const std::optional<crypto::dh::Group> group = loader.group_in(name, file);
    return group ? *group : loader.keys_in(name, file).only().dh_public().group();
  });
}

void SecretOutput::declare(Command& command, bool is_required) {
  command.flag("--hex", "Write a line of hex", hex_);
  if (!is_required) return command.output(path_);
  command.output(path_, "OUT", "The file for the 32-byte key", true);
}

Output SecretOutput::open(Context& context) const {
  context.passphrases.warn_if_unused("the secret is written with no protection");
  return context.open_output(
      path_,
      {.is_secret = true, .binary_hint = hex_ ? nullptr : "name a file with -o, or use --hex"});
}

void SecretOutput::write(Output& output, SecretBytes secret) const {
  if (hex_) {
    secret = crypto::to_hex(secret);
    secret.push_back('\n');
  }
  output.write(secret);
  output.commit();
}

}  // namespace totient::app
