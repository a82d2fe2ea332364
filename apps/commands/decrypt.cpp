#include <algorithm>
#include <iterator>

#include "commands/commands.hpp"
#include "file_keys.hpp"
#include "io/spool.hpp"
#include "totient/crypto/age.hpp"
#include "words.hpp"

namespace totient::app {
namespace {

namespace cms = crypto::cms;

struct Decrypt {
  std::vector<std::string> key_paths;
  std::string secret_path;
  std::string output_path;
  std::string input_path;

  void declare(Command& command) {
    command.bind({"-k,--key", "KEY", "An RSA private key to try; repeat for more"}, key_paths);
    command.bind({"--secret", "FILE", "A shared secret to try, raw or in hex"}, secret_path);
    command.output(output_path);
    command.input(input_path);
  }

  [[nodiscard]] std::string key_names() const {
    std::vector<std::string> names = key_paths;
    if (!secret_path.empty()) names.push_back(secret_path);
    return join(names);
  }

  void decrypt_cms(const Context& context, const cms::Keys& keys, Input& input,
                   Output& output) const {
    TemporarySpool spool;
    try {
      if (cms::decrypt(keys, input, output, {&spool, !output.is_written_in_place()}) ==
          cms::Integrity::none) {
        context.note("warning: " + input.name() +
                     " uses CBC, which has no integrity check: it may have been changed unseen");
      }
    } catch (const crypto::NoMatchingKey& recipients) {
      throw Error(input.name() + " was not encrypted to " + key_names(), recipients.what());
    }
  }

  void decrypt_age(const cms::Keys& keys, Input& input, Output& output) const {
    if (keys.rsa.empty())
      throw InputError("this is not a CMS file, and only those open with --secret",
                       "an age file needs -k");
    std::vector<crypto::rsa::PrivateKey> rsa_keys;
    std::ranges::transform(keys.rsa, std::back_inserter(rsa_keys), &crypto::Key::rsa_private);
    try {
      crypto::age::decrypt(rsa_keys, input, output);
    } catch (const crypto::NoMatchingKey& recipients) {
      throw Error(input.name() + " was not encrypted to " + join(key_paths),
                  recipients.what() + std::string("; `totient key show FILE` prints a key's tag"));
    }
  }

  void run(Context& context) const {
    if (key_names().empty())
      throw UsageError("--key or --secret is required", "see `totient decrypt --help`");
    const cms::Keys keys = load_file_keys(context, key_paths, secret_path, Direction::decrypt);
    Input input = context.open_input(input_path);
    Output output = context.open_output(output_path, {.is_secret = true});
    concerning(input.name(), [&] {
      if (cms::is_cms(input.peek(cms::recognition_size)))
        return decrypt_cms(context, keys, input, output);
      decrypt_age(keys, input, output);
    });
    output.commit();
  }
};

}  // namespace

void add_decrypt(Command& root) {
  root.add<Decrypt>("decrypt", "Decrypt an age or CMS file, binary or text");
}

}  // namespace totient::app
