#include "cli/endings.hpp"
#include "cli/options.hpp"
#include "commands/commands.hpp"

namespace totient::app {
namespace {

using crypto::Key;
using crypto::KeyFormat;

constexpr std::size_t default_bits = 3072;

// NAME.pem and NAME both give NAME.pub.pem.
std::string public_path_for(std::string path) {
  if (path.ends_with(".pem")) path.resize(path.size() - 4);
  return path + ".pub.pem";
}

struct Keygen {
  std::string type = "rsa";
  std::optional<std::size_t> bits;
  GroupChoice group_choice;
  Protection protection;
  std::string path;

  void declare(Command& command) {
    command.choice({"TYPE", "", "The type of key"}, {"rsa", "dh", "fs"}, type);
    command.bind({"--bits", "N",
                  "RSA and Fiat-Shamir: the size, from 2048 to 16384, or with --allow-weak from "
                  "512 (default 3072)"},
                 bits);
    group_choice.declare(command);
    protection.declare(command);
    command.output(path, "NAME.pem", "The private key; NAME.pub.pem gets the public one", true);
  }

  [[nodiscard]] Key generate(Context& context,
                             const std::optional<crypto::dh::Group>& group) const {
    context.arithmetic.warn_if_leaking();
    if (group) return Key(crypto::dh::PrivateKey::generate(*group));
    const std::size_t size = bits.value_or(default_bits);
    Key key = concerning("cannot make " + path, [&] {
      const Activity activity = context.console.activity("searching for two primes of " +
                                                         std::to_string(size / 2) + " bits");
      if (type == "fs")
        return Key(crypto::fs::PrivateKey::generate(size, context.settings(), system_random(),
                                                    context.arithmetic.team()));
      return Key(crypto::rsa::PrivateKey::generate(size, context.settings(), system_random(),
                                                   context.arithmetic.team()));
    });
    warn_if_weak(path, size);
    return key;
  }

  void require_fitting_options(const Context& context) const {
    if (type != "dh" && group_choice.is_given()) {
      throw UsageError("--group is for DH keys, and so is --params", "use `totient keygen dh`");
    }
    if (type == "dh" && bits)
      throw UsageError("--bits is for RSA and Fiat-Shamir keys", "choose a size with --group");
    if (context.passphrases.has_unused() && !protection.is_wanted()) {
      throw UsageError("a passphrase was given, but the key would have none", "add --protect");
    }
    require_fitting_ending(path, written::private_key);
    require_private_name(path);
  }

  void run(Context& context) const {
    require_fitting_options(context);
    const std::string public_path = public_path_for(path);
    std::error_code ignored;
    if (path != standard_stream && !std::filesystem::is_other(path, ignored))
      context.files.ask_to_replace(public_path);
    const std::optional group =
        type == "dh" ? std::optional(group_choice.group(context)) : std::nullopt;
    const std::optional<SecretBytes> passphrase = protection.passphrase(context);
    context.passphrases.warn_if_unused("");
    const auto private_text = [&](const Key& key) {
      return passphrase ? key.encode_protected(*passphrase) : key.encode(KeyFormat::pkcs8);
    };

    // Both files are opened first, so that a refusal does not wait for the primes.
    Output private_file = context.open_output(path, {.is_secret = true});
    if (private_file.is_written_in_place()) {
      private_file.write(private_text(generate(context, group)));
      return private_file.commit();
    }
    Output public_file = context.open_output(public_path);
    if (public_file.shares_destination_with(private_file)) {
      throw CommandError(public_path + " and " + path + " are one file",
                         "remove the link between them");
    }

    const Key key = generate(context, group);
    Output::write_pair(private_file, private_text(key), public_file, key.encode(KeyFormat::spki));
    context.console.note("wrote " + path + " (keep it secret) and " + public_path + " (share it)");
  }
};

}  // namespace

void add_keygen(Command& root) {
  root.add<Keygen>("keygen", "Make an RSA, Diffie-Hellman or Fiat-Shamir key pair")
      .details(
          "A pipe or a device gets only the private key. The named groups are those of RFC 7919 "
          "and RFC 3526.")
      .fine_print(
          "Of two files that are there already, both are replaced or neither is. A power cut can "
          "at worst leave the old private key beside a new public one, which `totient key public` "
          "repairs.")
      .example(
          "$ totient keygen -o carol.pem\n"
          "$ totient keygen dh --group ffdhe2048 -o dave.pem\n");
}

}  // namespace totient::app
