#include <algorithm>

#include "commands/batch.hpp"
#include "commands/commands.hpp"
#include "commands/decryptor.hpp"
#include "commands/recipients.hpp"
#include "io/spool.hpp"
#include "totient/crypto/reencrypt.hpp"
#include "totient/crypto/text.hpp"

namespace totient::app {
namespace {

namespace age = crypto::age;
namespace cms = crypto::cms;

// UTF-16 and UTF-32 pad ASCII with zeros, so those count as blanks.
std::string without_blanks(ByteView bytes) {
  constexpr std::string_view blanks(" \t\r\n\0", 5);
  std::string text;
  std::ranges::copy_if(bytes, std::back_inserter(text), [&](std::uint8_t byte) {
    return blanks.find(static_cast<char>(byte)) == std::string_view::npos;
  });
  return text;
}

// CMS may be read from a mail, or from among other text. Only the message would be written back.
void require_message_alone(Input& input, bool is_text) {
  constexpr std::size_t margin = 4096;
  input.seek(0);
  const ByteView start = input.peek(margin);
  if (!is_text && text_of(start).starts_with('\x30')) return;
  const std::string head = without_blanks(crypto::TextDecoder().decode(start));
  input.seek(std::max<std::uint64_t>(input.size().value_or(0), margin) - margin);
  const std::string tail = without_blanks(input.peek(margin));
  for (const std::string label : {"CMS-----", "PKCS7-----"}) {
    if (head.starts_with("-----BEGIN" + label) && tail.ends_with("-----END" + label)) return;
  }
  throw InputError(Error::Code::unsupported,
                   "this CMS message is not alone in binary or PEM, so its form would be lost",
                   "decrypt it, and encrypt it to a new file");
}

cms::Layout layout_of(Input& input) {
  const crypto::Outline outline = cms::inspect({}, input);
  if (!outline.is_authenticated) {
    throw InputError(
        Error::Code::unauthenticated,
        "the file uses CBC, which has no integrity check, so anyone may have changed it",
        "if you trust it, decrypt it with --allow-cbc, and encrypt it to a new file");
  }
  require_message_alone(input, outline.is_armored);
  input.seek(0);
  return {outline.is_armored ? crypto::Armor::on : crypto::Armor::off, outline.content_size};
}

// Who is to read the files, in the terms of each format.
struct Readers {
  age::Recipients of_age;
  cms::Keys of_cms = {};  // empty unless all are RSA keys
};

void rekey_file(Decryptor& decryptor, const Readers& readers, const Batch::Task& task) {
  if (!decryptor.is_cms(task.input)) {
    return decryptor.open_age(task.input.name(), [&](const age::Identities& identities) {
      age::reencrypt(identities, readers.of_age, task.source, *task.output, system_random(),
                     task.team);
    });
  }
  if (readers.of_cms.rsa.empty()) {
    throw InputError(Error::Code::wrong_kind, "this is a CMS file, which only RSA keys can receive",
                     "for the others, decrypt it, and encrypt it to a new file in the age format");
  }
  const cms::Layout layout = layout_of(task.input);
  decryptor.open_cms(task.input.name(), [&](const cms::Keys& keys) {
    TemporarySpool spool;
    cms::reencrypt(keys, readers.of_cms, task.source, *task.output, layout, &spool);
  });
}

struct Rekey {
  std::vector<std::string> key_paths;
  std::string secret_path;
  RecipientOptions recipients;
  bool with_passphrase = false;
  std::string new_passphrase_path;
  std::vector<std::string> paths;

  void declare(Command& command) {
    command.bind({"-k,--key", "KEY", "Your private key, old or new"}, key_paths);
    command.bind({"-i,--identity", "KEY", "The same, as age spells it"}, key_paths);
    command.bind({"--secret", "FILE", "A shared secret that opens the old files"}, secret_path);
    recipients.declare(command);
    command.flag("-p,--passphrase", "Put the files under a passphrase, and no key",
                 with_passphrase);
    command.bind({"--new-passphrase-file", "F", "Read it from F, a line of text; implies -p"},
                 new_passphrase_path);
    command.bind({"FILE", "", "An age or CMS file, which is rewritten", true}, paths);
    command.is_self_checked = true;
  }

  [[nodiscard]] bool wants_passphrase() const {
    return with_passphrase || !new_passphrase_path.empty();
  }

  void require_fitting_options() const {
    if (!recipients.is_given() && !wants_passphrase())
      throw UsageError("--recipient is required, or else --passphrase",
                       "see `totient rekey --help`");
    if (recipients.is_given() && wants_passphrase())
      throw UsageError("a passphrase cannot be mixed with other recipients", "age forbids it");
    require_named_files(paths, "rekey");
  }

  [[nodiscard]] Readers holders_of_keys(Context& context, const Decryptor& decryptor) const {
    const std::vector<crypto::Key> keys = recipients.load(context, age_key_types());
    context.arithmetic.warn_if_leaking();
    if (!decryptor.keys().include_one_of(keys)) {
      const std::string cause = "no key that you gave is a new recipient, so you ";
      if (!context.options.force) {
        throw CommandError(
            cause + "would be locked out",
            "give your private key with -k and its public half with -r, or give --force");
      }
      warn(cause + "are locked out");  // --force may have been meant for a file's owner or links
    }
    Readers readers{age_recipients(keys)};
    if (std::ranges::none_of(keys, &crypto::Key::is_on_curve)) readers.of_cms.rsa = keys;
    return readers;
  }

  // A passphrase that was given may be that of the old files, so it is never taken for the new one.
  [[nodiscard]] Readers knowers_of_passphrase(Context& context, Decryptor& decryptor) const {
    decryptor.keys().unlock_all();
    if (context.passphrases.has_unused() && new_passphrase_path.empty()) {
      throw UsageError("--passphrase-file and --passphrase-env only open what is old",
                       "give the new passphrase with --new-passphrase-file");
    }
    const SecretBytes passphrase =
        context.passphrases.choose_new(new_passphrase_path, "anyone could open such a file");
    decryptor.remember(passphrase);  // for the files that an earlier run has done
    return {{age::passphrase_recipient(passphrase)}};
  }

  void run(Context& context) const {
    require_fitting_options();
    Decryptor decryptor(context, key_paths, secret_path);
    decryptor.ask_beside_keys();
    refuse_recipients_among(paths, context);
    const Readers readers = wants_passphrase() ? knowers_of_passphrase(context, decryptor)
                                               : holders_of_keys(context, decryptor);
    const Batch batch{
        .verb = "rekeyed",
        .work = [&](const Batch::Task& task) { rekey_file(decryptor, readers, task); },
        .team = team_to_encrypt(context, wants_passphrase()),
        .is_in_place = true};
    batch.run(context, paths);
    if (!decryptor.keys().has_locked())
      context.passphrases.warn_if_unused(wants_passphrase() ? "" : "the files open with keys");
  }
};

}  // namespace

void add_rekey(Command& root) {
  root.add<Rekey>("rekey", "Give encrypted files a new set of recipients, in place")
      .details(
          "Name everyone who is to read the files: the old recipients are not kept. One of your "
          "keys must be among them, unless you give --force. If your own key changes, give both "
          "with -k.")
      .details(
          "Each file gets a fresh file key. Nothing can take back what someone has already read or "
          "copied, and old copies still open with the old keys.")
      .fine_print(
          "A file keeps its format, armor, owner, group, permissions and ACL, and any signature "
          "inside it, but no set-ID bit or other extended attribute. No plaintext reaches a disk. "
          "The file is replaced only when all of the old one has been authenticated, all of the "
          "new one is on the disk, and nothing else has changed it meanwhile. So after a kill, a "
          "full disk or a second `rekey` at the same time, each file is either old or new, and you "
          "can run the command again. Links are followed, and a file that is named twice is done "
          "once.")
      .fine_print(
          "Without --force it refuses a file with other hard links, which would stay open to the "
          "old recipients. It also refuses a file that you may not write, or whose owner, group or "
          "mode you cannot keep.")
      .fine_print(
          "With -p, the new passphrase is typed or comes from --new-passphrase-file: "
          "--passphrase-file and --passphrase-env only open old files and keys. The passphrase of "
          "an old file is asked for even if you give keys.")
      .fine_print(
          "A CMS file takes only RSA recipients, and is written as `totient encrypt` writes it, "
          "without any attributes that it had. One in CBC mode is refused, since the new file "
          "would vouch for it. So is one in a mail or among other text, or whose content has a "
          "type other than plain data, since those would be lost.")
      .example(
          "$ totient encrypt -r alice.pub.pem -o report.age report.pdf\n"
          "$ totient rekey -k alice.pem -r alice.pub.pem -r bob.pub.pem report.age\n");
}

}  // namespace totient::app
