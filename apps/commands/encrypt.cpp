#include <algorithm>
#include <iterator>

#include "cli/file_keys.hpp"
#include "commands/commands.hpp"
#include "io/progress.hpp"
#include "io/spool.hpp"
#include "totient/crypto/age.hpp"

namespace totient::app {
namespace {

using crypto::Armor;

// `-r *.pub.pem` makes the second key the input.
bool is_a_recipient_key(const std::string& path, const Input& input, const Context& context) {
  const struct stat status = input.file().status();
  constexpr off_t longest_public_key = 8192;
  if (path == standard_stream || !S_ISREG(status.st_mode) || status.st_size > longest_public_key)
    return false;
  try {
    const crypto::Key key =
        crypto::Key::parse(Input(path).read_limited(crypto::max_key_file_size), context.settings());
    return key.type() == crypto::KeyType::rsa && !key.is_private();
  } catch (const InputError&) {
    return false;
  }
}

// What is typed is echoed. After the armor's first line, it would be copied and sent along with it.
// Either end may reach the terminal through another program.
bool may_mix_on_screen(const Input& input, const Output& output) {
  return output.is_written_in_place() && !S_ISREG(input.file().status().st_mode) &&
         (input.file().is_terminal() || output.is_terminal());
}

struct Encrypt {
  std::vector<std::string> recipient_paths;
  std::string secret_path;
  std::string format;
  bool armor = false;
  std::string output_path;
  std::string input_path;

  void declare(Command& command) {
    command.bind(
        {"-r,--recipient", "PUBLIC", "RSA keys or a certificate that may decrypt; repeat for more"},
        recipient_paths);
    command.bind({"--secret", "FILE", "A shared secret that may decrypt, raw or in hex"},
                 secret_path);
    command.choice({"--format", "NAME", "The format, age by default and cms with --secret"},
                   {"age", "cms"}, format);
    command.flag("-a,--armor", "Write text that survives mail and chat", armor);
    command.output(output_path);
    command.input(input_path);
  }

  void encrypt(const Context& context, const crypto::cms::Keys& keys, Input& input,
               const Output& destination, crypto::Sink& output) const {
    const Armor armoring = armor ? Armor::on : Armor::off;
    Progress plaintext(input, destination, !context.is_quiet());
    if (format == "cms" || keys.secret)
      return crypto::cms::encrypt(keys, plaintext, output, {armoring, input.size()});
    std::vector<crypto::rsa::PublicKey> recipients;
    std::ranges::transform(keys.rsa, std::back_inserter(recipients), &crypto::Key::rsa_public);
    crypto::age::encrypt(recipients, plaintext, output, armoring, system_random(),
                         context.team_for(input));
  }

  void run(Context& context) const {
    if (recipient_paths.empty() && secret_path.empty()) {
      throw UsageError("--recipient or --secret is required", "see `totient encrypt --help`");
    }
    if (!secret_path.empty() && format == "age")
      throw UsageError("--secret needs the cms format", "drop --format age");
    const crypto::cms::Keys keys =
        load_file_keys(context, recipient_paths, secret_path, Direction::encrypt);
    if (!keys.rsa.empty()) context.warn_if_leaking();
    context.warn_if_passphrase_unused("the file opens with a recipient's key, and not with it");
    if (keys.secret && keys.secret->size() == 16) {
      Context::warn(
          "a secret of 16 bytes cannot mark the file as GCM, so whoever decrypts it needs "
          "--refuse-cbc; one of 32 bytes can");
    }
    Input input = context.open_input(input_path);
    if (is_a_recipient_key(input_path, input, context)) {
      context.note(
          "warning: " + input_path +
          " is a public key, and is being encrypted as the input; each recipient needs its own -r");
    }
    Output output = context.open_output(
        output_path, {.binary_hint = armor ? nullptr : "name a file with -o, or use --armor"});
    // With a program at each end no terminal shows here, but nobody types more than this.
    if (armor && !input.size()) input.peek(std::size_t{1} << 18);
    TemporarySpool held;
    crypto::Sink& sink =
        may_mix_on_screen(input, output) ? static_cast<crypto::Sink&>(held) : output;
    concerning("cannot encrypt " + input.name(),
               [&] { encrypt(context, keys, input, output, sink); });
    if (&sink == &held) held.for_each_piece([&](ByteView piece) { output.write(piece); });
    output.commit();
  }
};

}  // namespace

void add_encrypt(Command& root) { root.add<Encrypt>("encrypt", "Encrypt a file of any size"); }

}  // namespace totient::app
