#include "commands/key/key.hpp"

namespace totient::app {
namespace {

struct ChangePassphrase {
  std::string path;
  std::string new_path;
  bool remove = false;

  void declare(Command& command) {
    command.flag("--remove", "Leave the key with no passphrase", remove);
    command.bind({"--new-passphrase-file", "F", "Read the new one from F, a line of text"},
                 new_path);
    command.bind({"FILE", "", "A private key, which is rewritten", true}, path);
  }

  [[nodiscard]] crypto::ReprotectedFile rewritten(Context& context, ByteView file) const {
    const auto ask_new = [&] {
      return remove ? SecretBytes()
                    : context.passphrases.choose_new(new_path, "to have none, give --remove");
    };
    return context.passphrases.unlock(path, "key", [&](const crypto::AskPassphrase& ask) {
      return crypto::age::change_passphrase(file, {context.engine(), true}, ask, ask_new);
    });
  }

  void run(Context& context) const {
    if (remove && !new_path.empty())
      throw UsageError("give only one of --remove and --new-passphrase-file");
    if (path == standard_stream)
      throw UsageError("standard input cannot be rewritten", "`totient key convert` reads it");
    Input input = context.files.open_input(path);
    const struct stat original = input.file().status();
    if (!S_ISREG(original.st_mode))
      throw CommandError(path + " is not a regular file, so it cannot be rewritten");
    if (original.st_nlink > 1 && !context.options.force) {
      throw CommandError(path + " has other hard links, which would still hold the key as it is",
                         "remove them, or give --force to change it under this name alone");
    }
    // A group that could read only the locked key must not gain the key itself.
    Output output = context.open_output(
        path, {.is_secret = true, .original = original, .keeps_group = !remove});
    if (output.is_written_in_place())
      throw CommandError(path + " stands for an open file", "name the file itself");

    context.arithmetic.warn_if_leaking();
    const SecretBytes file = input.read_limited(crypto::max_key_file_size);
    const crypto::ReprotectedFile result =
        concerning(path, [&] { return rewritten(context, file); });
    if (remove && result.old_protection.empty())
      return context.console.note(path + " has no passphrase");
    output.write(result.file);
    output.commit();

    context.console.note(remove ? path + " now has no passphrase"
                                : path + " is now protected by " + result.new_protection);
    if (!result.new_format.empty())
      warn(path + " is now in the format " + result.new_format +
           ", since its old one has no costly hash");
  }
};

}  // namespace

void add_key_passphrase(Command& key) {
  key.add<ChangePassphrase>("passphrase", "Add, change or remove a key's passphrase, in place")
      .details(
          "It reads the old passphrase as every command does, and then asks for the new one twice. "
          "The comment and the rest of the file stay, and the hash costs no less than before.")
      .fine_print(
          "Text is saved as UTF-8. The format stays unless it has no costly hash: under a new "
          "passphrase, PKCS#1 PEM becomes PKCS#8, and PuTTY 2 becomes PuTTY 3. A PKCS#12 file "
          "whose key has a scheme older than PBES2 gets the schemes of `key convert --legacy`. A "
          "file of age identities is encrypted whole, as by `age -p -a`.")
      .fine_print(
          "It refuses a file that could still show a secret, in a comment too: one with another "
          "private key, a scrap of one, or the numbers that certtool prints. Without --force it "
          "also refuses a file that has other hard links.")
      .fine_print(
          "The new file is read back before it replaces the old one, and keeps its owner. A locked "
          "key also keeps its group's access, if others had none. Otherwise the file gets mode "
          "0600.")
      .example(
          "$ totient key passphrase alice.pem\n"
          "New passphrase:\n"
          "The same again:\n");
}

}  // namespace totient::app
