#include <algorithm>
#include <array>

#include "commands/batch.hpp"
#include "commands/commands.hpp"
#include "commands/decryptor.hpp"
#include "commands/signed_cms.hpp"
#include "io/progress.hpp"
#include "io/spool.hpp"
#include "totient/crypto/text.hpp"

namespace totient::app {
namespace {

namespace age = crypto::age;
namespace cms = crypto::cms;

class Nowhere final : public crypto::Sink {
 public:
  void write(ByteView /*bytes*/) override {}
};

// Passes a plaintext on, and keeps enough to tell what it is.
class Watched final : public crypto::Sink {
 public:
  explicit Watched(crypto::Sink& out) : out_(&out) {}

  void write(ByteView bytes) override {
    const ByteView more =
        bytes.first(std::min(bytes.size(), cms::recognition_size - start_.size()));
    start_.insert(start_.end(), more.begin(), more.end());
    out_->write(bytes);
  }

  [[nodiscard]] ByteView start() const { return start_; }

 private:
  crypto::Sink* out_;
  SecretBytes start_;
};

std::string without_ending(const std::string& path) {
  constexpr auto endings = std::to_array<std::string_view>({".age", ".cms", ".p7m", ".p7e"});
  const std::string ending = crypto::lower_case(std::filesystem::path(path).extension().string());
  if (std::ranges::count(endings, ending) != 0) return path.substr(0, path.size() - ending.size());
  throw UsageError(path + " does not end in .age or .cms, so its output would have no name",
                   "decrypt it alone, with -o");
}

struct Decrypt {
  std::vector<std::string> key_paths;
  std::string secret_path;
  std::string signer_path;
  std::optional<TrustedSigners> signers;  // from that
  bool allow_cbc = false;
  bool each = false;
  bool check = false;
  std::string output_path;
  std::vector<std::string> input_paths;

  void declare(Command& command) {
    command.bind({"-k,--key", "KEY", "A private key to try: RSA, age's or Ed25519"}, key_paths);
    command.bind({"-i,--identity", "KEY", "The same, as age spells it"}, key_paths);
    command.bind({"--secret", "FILE", "A shared secret to try, raw or in hex"}, secret_path);
    command.bind(
        {"--signer", "CERTIFICATE", "Write only the content that this key signed inside it"},
        signer_path);
    command.flag("--allow-cbc", "Open a CMS file in CBC mode, which anyone may have changed",
                 allow_cbc);
    command.flag("--refuse-cbc", "Refuse such a file, which is the default", allow_cbc, false);
    command.flag("--each",
                 "Write each IN beside itself, without its .age, .cms, .p7m or .p7e, and keep IN",
                 each);
    command.flag("--check", "Write nothing, and exit 0 if each IN is whole. A CBC file fails",
                 check);
    command.output(output_path);
    command.bind(
        {"IN", "", "The file to read (default: standard input); several with --each or --check"},
        input_paths);
    command.is_self_checked = true;
  }

  void require_fitting_options() const {
    if (each && check) throw UsageError("give only one of --each and --check");
    if ((each || check) && output_path != standard_stream) {
      throw UsageError(each ? "-o names one output, but with --each every file gets its own"
                            : "-o names an output, but --check writes none",
                       "drop -o");
    }
    if (check && allow_cbc && signer_path.empty())
      throw UsageError("--check cannot tell whether a CBC file is whole", "drop --allow-cbc");
    if (each) require_named_files(input_paths, "--each");
  }

  void decrypt_cms(const cms::Keys& keys, const std::string& name, crypto::Source& file,
                   crypto::Sink& plaintext, bool is_provisional) const try {
    TemporarySpool spool;
    const cms::Integrity least = allow_cbc ? cms::Integrity::none : cms::Integrity::checked;
    const cms::Integrity found =
        cms::decrypt(keys, file, plaintext, {&spool, is_provisional}, least);
    if (found == cms::Integrity::none && !signers) {
      warn(name +
           " uses CBC, which has no integrity check: it may have been changed unseen, or "
           "be for another key");
    }
  } catch (const InputError& error) {
    if (error.code() != Error::Code::unauthenticated || check) throw;
    throw InputError(error.code(), error.what(),
                     error.hint() + std::string(", or open it unchecked with --allow-cbc"));
  }

  void open(Decryptor& decryptor, Input& input, crypto::Source& file, Watched& plaintext,
            bool is_provisional, const Team& team) const {
    if (decryptor.is_cms(input)) {
      return decryptor.open_cms(input.name(), [&](const cms::Keys& keys) {
        decrypt_cms(keys, input.name(), file, plaintext, is_provisional);
      });
    }
    decryptor.open_age(input.name(), [&](const age::Identities& identities) {
      age::decrypt_with(identities, file, plaintext, team);
    });
  }

  [[nodiscard]] std::string verify(const std::string& name, crypto::Source& message, Output* output,
                                   bool is_provisional) const try {
    TemporarySpool spool;
    return signers.value().verdict(
        name, cms::verify(signers.value().keys, message, output, {}, {&spool, is_provisional}));
  } catch (const InputError& error) {
    if (error.code() != Error::Code::other_signing) throw;
    throw InputError(
        error.code(), error.what(),
        "to accept that, drop --signer, and give the output to `totient verify --hash sha1`");
  }

  // With no output, the content is only authenticated.
  void decrypt(const Context& context, Decryptor& decryptor, Input& input, crypto::Source& file,
               Output* output, const Team& team) const {
    const bool is_provisional = output == nullptr || !output->is_written_in_place();
    if (!signers) {
      Nowhere nowhere;
      Watched plaintext(output != nullptr ? static_cast<crypto::Sink&>(*output) : nowhere);
      open(decryptor, input, file, plaintext, is_provisional, team);
      if (!cms::is_signed_plaintext(plaintext.start())) return;
      return warn(input.name() +
                  " holds a signed message, which was not verified; --signer CERTIFICATE checks it "
                  "and takes out its content");
    }
    TemporarySpool spool;
    const std::unique_ptr<cms::Spool> message = cms::concealing(spool);
    Watched plaintext(*message);
    open(decryptor, input, file, plaintext, true, team);
    if (!cms::is_signed(plaintext.start())) {
      throw InputError(Error::Code::bad_signature, "it decrypts, but holds no signed message",
                       "anyone who has your public key may have made it");
    }
    context.console.note(verify(input.name(), *message, output, is_provisional));
  }

  void decrypt_one(Context& context) const {
    const std::string path = only_input(input_paths, "for several files, give --each or --check");
    Decryptor decryptor(context, key_paths, secret_path);
    Input input = context.files.open_input(path);
    Output output = context.open_output(output_path, {.is_secret = true});
    concerning(input.name(), [&] {
      Progress file(input, output, context.console.is_shown);
      decrypt(context, decryptor, input, file, &output, context.arithmetic.team_for(input));
    });
    output.commit();
  }

  void run(Context& context) {
    require_fitting_options();
    if (!signer_path.empty())
      signers.emplace(context, KeyLoader(context, Purpose::signers, {KeyType::rsa}), signer_path);
    if (!each && !check) return decrypt_one(context);
    Decryptor decryptor(context, key_paths, secret_path);
    Batch batch{.verb = each ? "decrypted" : "authenticated",
                .work =
                    [&](const Batch::Task& task) {
                      decrypt(context, decryptor, task.input, task.source, task.output, task.team);
                    },
                .team = context.arithmetic.team(),
                .rules = {.is_secret = true}};
    if (each) batch.output_name = without_ending;
    batch.run(context,
              input_paths.empty() ? std::vector<std::string>{standard_stream} : input_paths);
  }
};

}  // namespace

void add_decrypt(Command& root) {
  root.add<Decrypt>("decrypt", "Decrypt an age or CMS file, binary or text")
      .details(
          "A file that was encrypted under a passphrase needs no key. If a file is cut short or "
          "altered, -o writes nothing. A pipe may get the part before the damage, so check the "
          "exit status.")
      .fine_print(
          "What a damaged file gives depends on its format:",
          {{"Format", "Output"},
           {"age", "A pipe gets the authentic 64 KiB chunks before the damage"},
           {"CMS with GCM",
            "None. The ciphertext waits in `$TMPDIR` or /var/tmp until it has been checked."},
           {"CMS with CBC",
            "The file is refused, whole or not, since nothing would show a change. --allow-cbc "
            "opens it, with a warning."}})
      .fine_print(
          "Without --kid, a key's passphrase is asked for only if no other key is known to open "
          "the file, and never for an OpenSSH or PuTTY key that an age file does not name. If you "
          "give keys, a file's passphrase is never asked for, and one that you gave is tried only "
          "if no key needed it.")
      .fine_print(
          "--signer undoes both steps of `encrypt --sign` or writes nothing, with --each and "
          "--check too. Without --signer, a warning says if the output is still a signed message. "
          "A GCM file is tried once for each of its PKCS#1 v1.5 recipients, unless your key file "
          "also holds your certificate.")
      .example(
          "$ totient encrypt -r alice.pub.pem -o report.age report.pdf\n"
          "$ totient decrypt -k alice.pem -o copy.pdf report.age\n");
}

}  // namespace totient::app
