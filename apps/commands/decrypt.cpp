#include <algorithm>
#include <iterator>

#include "base/argument_text.hpp"
#include "cli/file_keys.hpp"
#include "commands/commands.hpp"
#include "io/progress.hpp"
#include "io/spool.hpp"
#include "totient/crypto/age.hpp"

namespace totient::app {
namespace {

namespace cms = crypto::cms;

void refuse_other_formats(ByteView start) {
  const std::string_view text = text_of(start);
  if (text.find("BEGIN AGE") != std::string_view::npos) return;
  if (text.starts_with("Salted__") || text.starts_with("U2FsdGVkX1")) {
    throw InputError("this is a file of `openssl enc`, and not an age or CMS file",
                     "`openssl enc -d` opens it, with its cipher and passphrase");
  }
  if (text.starts_with("-----BEGIN PGP MESSAGE"))
    throw InputError("this is a PGP message, and not an age or CMS file", "`gpg -d` opens it");
  if (!text.starts_with("age-encryption.org/") && crypto::looks_like_key(start)) {
    throw InputError("this is a key or a certificate, and not an age or CMS file",
                     "the key and the file may have changed places");
  }
}

std::vector<crypto::rsa::PrivateKey> keys_for_age(const cms::Keys& keys) {
  if (keys.rsa.empty()) {
    throw InputError("this is not a CMS file, and only those open with --secret",
                     "an age file needs -k");
  }
  std::vector<crypto::rsa::PrivateKey> rsa_keys;
  std::ranges::transform(keys.rsa, std::back_inserter(rsa_keys), &crypto::Key::rsa_private);
  return rsa_keys;
}

struct Decrypt {
  std::vector<std::string> key_paths;
  std::string secret_path;
  bool refuse_cbc = false;
  std::string output_path;
  std::string input_path;

  void declare(Command& command) {
    command.bind({"-k,--key", "KEY", "An RSA private key to try; repeat for more"}, key_paths);
    command.bind({"--secret", "FILE", "A shared secret to try, raw or in hex"}, secret_path);
    command.flag("--refuse-cbc", "Refuse a CMS file that has no integrity check", refuse_cbc);
    command.output(output_path);
    command.input(input_path);
  }

  [[nodiscard]] std::string key_names() const {
    std::vector<std::string> names = key_paths;
    if (!secret_path.empty()) names.push_back(secret_path);
    return join(names);
  }

  // Tells whether the file was authenticated.
  [[nodiscard]] bool decrypt(const Context& context, const cms::Keys& keys, Input& input,
                             Output& output) const {
    const Team team = context.team_for(input);
    Progress file(input, output, !context.is_quiet());
    const ByteView start = input.peek(cms::recognition_size);
    const bool is_cms = cms::is_cms(start);
    if (!is_cms) refuse_other_formats(start);
    try {
      if (is_cms) {
        TemporarySpool spool;
        return cms::decrypt(keys, file, output, {&spool, !output.is_written_in_place()},
                            refuse_cbc ? cms::Integrity::checked : cms::Integrity::none) !=
               cms::Integrity::none;
      }
      crypto::age::decrypt(keys_for_age(keys), file, output, team);
      return true;
    } catch (const crypto::NoMatchingKey& recipients) {
      throw Error(
          input.name() + " was not encrypted to " + (is_cms ? key_names() : join(key_paths)),
          std::string(recipients.what()) +
              (is_cms ? "" : "; `totient key show FILE` prints a key's tag"));
    }
  }

  void run(Context& context) const {
    if (key_names().empty())
      throw UsageError("--key or --secret is required", "see `totient decrypt --help`");
    const cms::Keys keys = load_file_keys(context, key_paths, secret_path, Direction::decrypt);
    Input input = context.open_input(input_path);
    Output output = context.open_output(output_path, {.is_secret = true});
    if (!concerning(input.name(), [&] { return decrypt(context, keys, input, output); })) {
      Context::warn(input.name() +
                    " uses CBC, which has no integrity check: it may have been changed unseen, or "
                    "be for another key");
    }
    output.commit();
  }
};

}  // namespace

void add_decrypt(Command& root) {
  root.add<Decrypt>("decrypt", "Decrypt an age or CMS file, binary or text");
}

}  // namespace totient::app
