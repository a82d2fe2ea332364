#include "commands/commands.hpp"
#include "openssl/openssl_program.hpp"
#include "openssl/script_runner.hpp"
#include "totient/crypto/hex.hpp"

namespace totient::app {
namespace {

SecretBytes random_bytes(std::size_t size) {
  SecretBytes bytes(size);
  system_random().fill(bytes);
  return bytes;
}

// One pair of keys in 256 has such a value.
void write_keys_with_leading_zero(const TemporaryFolder& folder, const crypto::Settings& settings) {
  const auto group = crypto::dh::Group::named("ffdhe2048", settings);
  const auto first = crypto::dh::PrivateKey::generate(group);
  auto second = crypto::dh::PrivateKey::generate(group);
  while (first.shared_value(second.public_key())[0] != 0)
    second = crypto::dh::PrivateKey::generate(group);
  for (const auto& [name, key] : {std::pair<std::string, crypto::Key>("zero1", first),
                                  std::pair<std::string, crypto::Key>("zero2", second)}) {
    folder.write(name + ".pem", key.encode(crypto::KeyFormat::pkcs8));
    folder.write(name + ".pub.pem", key.encode(crypto::KeyFormat::spki));
  }
}

// What `other_features` needs. Returns the secret.
std::string write_shared_files(const TemporaryFolder& folder, const crypto::Settings& settings) {
  const SecretBytes secret = crypto::to_hex(random_bytes(32));
  folder.write("secret", secret);
  folder.write("passphrase", crypto::to_hex(random_bytes(16)));
  folder.write("message", random_bytes(100));
  folder.write("other", random_bytes(100));
  folder.write("document", random_bytes(100'000));
  write_keys_with_leading_zero(folder, settings);
  return std::string(text_of(secret));
}

// Each run of totient then gets the same arithmetic as this one.
std::vector<std::string> own_command(const GlobalOptions& options) {
  std::vector words{own_program()};
  if (options.arithmetic.kernel) words.push_back("--kernel=" + *options.arithmetic.kernel);
  if (options.arithmetic.self_check)
    words.push_back("--self-check=" + *options.arithmetic.self_check);
  return words;
}

struct Interop {
  std::string program = "openssl";
  bool json = false;

  void declare(Command& command) {
    command.bind({"--openssl", "PROGRAM", "The program to test against (default: openssl on PATH)"},
                 program);
    command.flag("--json",
                 "Print one JSON object, with `openssl`, `kernel`, `passed`, `failed`, `skipped`, "
                 "a list of `checks`, and after a failure the folder that was `kept`",
                 json);
  }

  void run(Context& context) const {
    const OpenSslProgram openssl(program);
    TemporaryFolder folder;
    ScriptRunner runner(folder, own_command(context.options), openssl.path());
    Scorecard scorecard(context, json);
    const std::string kernel(context.engine().kernel_name());
    scorecard.add_fact("openssl", openssl.version(), openssl.version());
    scorecard.add_fact("kernel", kernel, "totient " TOTIENT_VERSION ", on kernel " + kernel);

    runner.run(rsa_key_generation(), scorecard);
    if (!scorecard.has_failure()) {  // the rest need those keys
      for (const Feature& feature : other_features(write_shared_files(folder, context.settings())))
        runner.run(feature, scorecard);
    }
    if (scorecard.has_failure()) {
      folder.keep();
      scorecard.add_fact("kept", folder.path(),
                         "The files of what failed are kept in " + folder.path());
    }
    scorecard.finish();
    if (scorecard.has_failure()) throw NegativeVerdict();
  }
};

}  // namespace

void add_interop(Command& root) {
  root.add<Interop>("interop", "Test this totient against your OpenSSL, in both directions")
      .details(
          "It takes about ten seconds. With fresh keys, each program reads what the other wrote: "
          "every key format that both have, RSA blocks and signatures, DH in named and new groups, "
          "and encrypted and signed CMS. --kernel and --self-check apply to every run of totient.")
      .details(
          "A check is skipped if OpenSSL cannot make that kind of thing itself. A failure shows "
          "its commands, keeps their files in a folder under `$TMPDIR` or /tmp, and makes the "
          "status 1.")
      .example("$ totient interop\n");
}

}  // namespace totient::app
