#include "base/argument_text.hpp"
#include "cli/endings.hpp"
#include "commands/batch.hpp"
#include "commands/commands.hpp"
#include "commands/recipients.hpp"
#include "commands/signed_cms.hpp"
#include "io/program.hpp"
#include "io/progress.hpp"
#include "io/spool.hpp"

namespace totient::app {
namespace {

namespace age = crypto::age;
using crypto::Armor;

// What is typed is echoed. After the armor's first line, it would be copied and sent along with it.
// Either end may reach the terminal through another program.
bool may_mix_on_screen(const Input& input, const Output& output) {
  return output.is_written_in_place() && !S_ISREG(input.file().status().st_mode) &&
         (input.file().is_terminal() || output.is_terminal());
}

struct Encrypt {
  RecipientOptions recipients;
  bool with_passphrase = false;
  std::string secret_path;
  std::string format;
  std::string signer_path;
  std::string certificate_path;
  std::string cipher;
  std::string padding;
  crypto::cms::Demands demands;  // from those four
  bool armor = false;
  bool each = false;
  bool from_command = false;
  std::string output_path;
  std::vector<std::string> operands;

  void declare(Command& command) {
    recipients.declare(command);
    command.bind({"-i,--identity", "KEY", "A private key whose owner may decrypt"},
                 recipients.paths);
    command.flag("-p,--passphrase", "Encrypt under a passphrase, and to nobody else",
                 with_passphrase);
    command.bind({"--secret", "FILE",
                  "CMS: a shared secret that may decrypt, of 16, 24 or 32 bytes, raw or in hex"},
                 secret_path);
    command.choice({"--format", "NAME", "The format (default age, or cms with --secret or --sign)"},
                   {"age", "cms", "smime"}, format);
    command.bind({"--sign", "KEY", "CMS: first sign with this RSA private key"}, signer_path);
    command.bind({"--certificate", "FILE", "That key's certificate and chain, if KEY lacks them"},
                 certificate_path);
    command.choice({"--cipher", "NAME",
                    "CMS: the cipher (default aes-256-gcm); CBC gives up the integrity check"},
                   {"aes-256-gcm", "aes-256-cbc"}, cipher);
    command.choice({"--padding", "NAME", "CMS: the padding (default oaep)"}, {"oaep", "pkcs1"},
                   padding);
    command.flag("-a,--armor", "Write text that survives mail and chat", armor);
    command.flag("--each", "Write IN.age or IN.cms beside each IN, and keep IN", each);
    command.flag(
        "--from-command",
        "Encrypt the output of the program that follows --, and write the file only if it exits 0",
        from_command);
    command.output(output_path);
    command.bind({"IN", "", "The file to read (default: standard input); several with --each"},
                 operands);
    command.takes_program = &from_command;
    command.is_self_checked = true;
  }

  [[nodiscard]] bool is_smime() const { return format == "smime"; }
  [[nodiscard]] bool is_cms() const {
    return format == "cms" || is_smime() || !secret_path.empty() || !signer_path.empty();
  }

  void require_fitting_demands() const {
    if (!signer_path.empty() && (format == "age" || with_passphrase)) {
      throw UsageError("--sign needs the cms or smime format, and so a recipient's RSA key",
                       "for age, sign with `totient sign`, and send the signature too");
    }
    if (!certificate_path.empty() && signer_path.empty())
      throw UsageError("--certificate is for --sign", "a recipient's certificate follows -r");
    if (!is_cms() && !(cipher.empty() && padding.empty()))
      throw UsageError("--cipher and --padding are for --format cms or smime");
  }

  void settle_demands(Context& context, const crypto::cms::Keys& keys) {
    if (!cipher.empty() && keys.secret && keys.secret->size() != 32)
      throw CommandError("--cipher " + cipher + " needs a secret of 32 bytes");
    demands = {cipher == "aes-256-cbc", padding == "pkcs1"};
    if (!signer_path.empty())
      demands.signer = load_cms_signer(context, signer_path, certificate_path);
    if (demands.cbc && !demands.signer)
      warn(
          "CBC has no integrity check, so anyone can change the file unseen; --sign would show it");
  }

  void require_fitting_options(const Context& context) const {
    const bool has_keys = recipients.is_given() || !secret_path.empty();
    if (!has_keys && !with_passphrase) {
      throw UsageError("--recipient or --secret is required, or else --passphrase",
                       context.passphrases.has_unused() ? "to encrypt under that passphrase, add -p"
                                                        : "see `totient encrypt --help`");
    }
    if (has_keys && with_passphrase) {
      throw UsageError("a passphrase cannot be mixed with other recipients",
                       "age forbids it; make one file for each");
    }
    if (with_passphrase && is_cms())
      throw UsageError("--passphrase needs the age format", "drop --format cms");
    if (!secret_path.empty() && format == "age")
      throw UsageError("--secret needs the cms format", "drop --format age");
    if (format.empty())
      require_fitting_ending(output_path, is_cms() ? written::cms_file : written::age_file);
  }

  void require_fitting_operands() const {
    if (each && from_command) throw UsageError("give only one of --each and --from-command");
    if (each && output_path != standard_stream)
      throw UsageError("-o names one output, but with --each every file gets its own", "drop -o");
    if (each) require_named_files(operands, "--each");
    if (from_command && operands.empty())
      throw UsageError("--from-command needs a program", "write it last, after --");
    if (!each && !from_command) static_cast<void>(input_path());
  }

  [[nodiscard]] std::string input_path() const {
    return only_input(operands, "each recipient needs its own -r, and several files need --each");
  }

  [[nodiscard]] age::Recipients age_readers(Context& context, const crypto::cms::Keys& keys) const {
    if (!with_passphrase) return age_recipients(keys.rsa);
    return {age::passphrase_recipient(context.passphrases.choose_new(
        "", "anyone could open such a file", "--passphrase-file or --passphrase-env"))};
  }

  void encrypt(const crypto::cms::Keys& keys, const age::Recipients& readers, const Input& input,
               crypto::Source& plaintext, crypto::Sink& output, const Team& team) const {
    const Armor armoring = armor ? Armor::on : Armor::off;
    concerning("cannot encrypt " + input.name(), [&] {
      if (is_cms())
        return crypto::cms::encrypt(keys, plaintext, output, {armoring, input.size(), is_smime()},
                                    demands);
      age::encrypt_to(readers, plaintext, output, armoring, system_random(), team);
    });
  }

  [[nodiscard]] Output open_output(Context& context) const {
    return context.open_output(
        output_path,
        {.binary_hint = armor || is_smime() ? nullptr : "name a file with -o, or use --armor"});
  }

  void encrypt_stream(const Context& context, const crypto::cms::Keys& keys,
                      const age::Recipients& readers, Input& input, Output& output) const {
    // With a program at each end no terminal shows here, but nobody types more than this.
    if ((armor || is_smime()) && !input.size()) input.peek(std::size_t{1} << 18);
    TemporarySpool held;
    crypto::Sink& sink =
        may_mix_on_screen(input, output) ? static_cast<crypto::Sink&>(held) : output;
    Progress plaintext(input, output, context.console.is_shown);
    encrypt(keys, readers, input, plaintext, sink, context.arithmetic.team_for(input));
    if (&sink == &held) held.for_each_piece([&](ByteView piece) { output.write(piece); });
    output.commit();
  }

  void encrypt_file(Context& context, const crypto::cms::Keys& keys) const {
    Input input = context.files.open_data(
        input_path(), std::string("totient encrypt ") + (with_passphrase ? "-p" : "-r PUBLIC") +
                          " -o OUT --from-command -- tar -cf - " + shell_word(input_path()));
    Output output = open_output(context);
    encrypt_stream(context, keys, age_readers(context, keys), input, output);
  }

  // The program starts only when nothing more can be refused or asked. Its failure comes in place
  // of the input's end, so what closes the file is never written.
  void encrypt_program(Context& context, const crypto::cms::Keys& keys) const {
    Output output = open_output(context);
    const age::Recipients readers = age_readers(context, keys);
    RunningProgram program(operands);
    encrypt_stream(context, keys, readers, program.output(), output);
  }

  void encrypt_each(Context& context, const crypto::cms::Keys& keys) const {
    const age::Recipients readers = age_readers(context, keys);
    const Batch batch{
        .verb = "encrypted",
        .work =
            [&](const Batch::Task& task) {
              encrypt(keys, readers, task.input, task.source, *task.output, task.team);
            },
        .team = team_to_encrypt(context, with_passphrase),
        .output_name =
            [&](const std::string& path) { return path + (is_cms() ? ".cms" : ".age"); }};
    batch.run(context, operands);
  }

  void run(Context& context) {
    require_fitting_operands();
    require_fitting_demands();
    require_fitting_options(context);
    const crypto::cms::Keys keys{
        recipients.load(context, is_cms() ? std::vector{KeyType::rsa} : age_key_types()),
        KeyLoader(context, Purpose::recipients).load_secret(secret_path)};
    settle_demands(context, keys);
    if (!keys.rsa.empty()) context.arithmetic.warn_if_leaking();
    if (!with_passphrase)
      context.passphrases.warn_if_unused("the file opens with a recipient's key, and not with it");
    if (from_command) return encrypt_program(context, keys);
    refuse_recipients_among(operands, context);
    each ? encrypt_each(context, keys) : encrypt_file(context, keys);
  }
};

}  // namespace

void add_encrypt(Command& root) {
  root.add<Encrypt>("encrypt", "Encrypt a file of any size")
      .details(
          "Any one recipient can decrypt the file, and there may be 1024. Each has an RSA, age or "
          "ssh-ed25519 key. Choose CMS, which takes only RSA keys, for someone who has only "
          "OpenSSL. `smime` is CMS as a mail's body. Give --cipher or --padding only for a "
          "receiver that demands it.")
      .fine_print(
          "If a file has the very name of a recipient that is typed out, -r refuses to choose. "
          "age's plugins and post-quantum keys are refused by name. An age file has no limit on "
          "its size, and a CMS file holds up to 64 GiB less 32 bytes.")
      .fine_print(
          "--from-command runs the program with no shell, and shares standard input and standard "
          "error with it. If the program does not exit 0, totient exits 1, and what has gone to "
          "standard output does not authenticate. If totient fails first, the program gets "
          "SIGTERM.")
      .example("$ totient encrypt -r alice.pub.pem -r bob.pub.pem -o report.age report.pdf\n");
}

}  // namespace totient::app
