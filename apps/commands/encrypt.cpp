#include "commands/commands.hpp"
#include "totient/crypto/age.hpp"

namespace totient::app {
namespace {

namespace age = crypto::age;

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

struct Encrypt {
  std::vector<std::string> recipient_paths;
  std::string format = "age";
  bool armor = false;
  std::string output_path;
  std::string input_path;

  void declare(Command& command) {
    command.bind({"-r,--recipient", "PUBLIC", "An RSA key that may decrypt; repeat for more", true},
                 recipient_paths);
    command.choice({"--format", "NAME", "The file format"}, {"age"}, format);
    command.flag("-a,--armor", "Write text that survives mail and chat", armor);
    command.output(output_path);
    command.input(input_path);
  }

  void run(Context& context) const {
    std::vector<crypto::rsa::PublicKey> recipients;
    for (const std::string& path : recipient_paths) {
      recipients.push_back(context.load_key(path, WeakKeys::refuse, &crypto::Key::rsa_public));
    }
    Input input = context.open_input(input_path);
    if (is_a_recipient_key(input_path, input, context)) {
      context.note(
          "warning: " + input_path +
          " is a public key, and is being encrypted as the input; each recipient needs its own -r");
    }
    Output output = context.open_output(
        output_path, {.binary_hint = armor ? nullptr : "name a file with -o, or use --armor"});
    concerning("cannot encrypt " + input.name(), [&] {
      age::encrypt(recipients, input, output, armor ? age::Armor::on : age::Armor::off);
    });
    output.commit();
  }
};

}  // namespace

void add_encrypt(Command& root) { root.add<Encrypt>("encrypt", "Encrypt a file of any size"); }

}  // namespace totient::app
