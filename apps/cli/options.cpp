#include "cli/options.hpp"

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

void Protection::declare(Command& command) {
  command.flag("--protect", "Encrypt the private key under a new passphrase", protect_);
  command.bind({"--new-passphrase-file", "F", "Read it from F's first line; implies --protect"},
               path_);
}

std::optional<SecretBytes> Protection::passphrase(Context& context) const {
  if (!is_wanted()) return std::nullopt;
  std::optional<SecretBytes> passphrase;
  if (path_.empty()) {
    passphrase = context.take_unused_passphrase();
  } else {
    Input file = context.open_input(path_);
    passphrase = read_passphrase_file(file)[0];
  }
  if (!passphrase) passphrase = ask_new_passphrase();
  if (passphrase->empty())
    throw Error("the new passphrase is empty", "for a key with none, drop --protect");
  if (passphrase->back() == ' ')
    context.note("warning: the new passphrase ends in a space, which is part of it");
  return passphrase;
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
  return context.load_group_or_keys(
      path_, WeakKeys::refuse, [](const crypto::dh::Group& group) { return group; },
      [](const crypto::KeyFile& file) { return file.only().dh_public().group(); });
}

void SecretOutput::declare(Command& command, bool is_required) {
  command.flag("--hex", "Write a line of hex", hex_);
  if (!is_required) return command.output(path_);
  command.bind({"-o,--output", "OUT", "The file for the 32-byte key", true}, path_);
}

Output SecretOutput::open(const Context& context, bool can_be_made_again) const {
  context.warn_if_passphrase_unused("the secret is written with no protection");
  return context.open_output(path_,
                             {.is_secret = true,
                              .keeps_any_file = !can_be_made_again,
                              .binary_hint = hex_ ? nullptr : "name a file with -o, or use --hex"});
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
