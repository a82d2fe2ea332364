#include "commands/commands.hpp"
#include "io/printable.hpp"
#include "io/temporary_folder.hpp"
#include "openssl/provider_setup.hpp"
#include "openssl/signing_gain.hpp"

namespace totient::app {
namespace {

struct ProviderConfig {
  std::optional<std::string> extended;
  bool standalone = false;
  bool dh = false;
  std::string program = "openssl";
  std::string output_path = standard_stream;

  void declare(Command& command) {
    command.bind({"--extend", "FILE", "Keep the settings of this file, not of the system's"},
                 extended);
    command.flag("--standalone", "Keep none of the system's settings, such as its limits on TLS",
                 standalone);
    command.flag("--dh", "Take DH too, for programs that make a new key object for each peer", dh);
    command.bind({"--openssl", "PROGRAM",
                  "The program that knows the system's file (default: openssl on PATH)"},
                 program);
    command.output(output_path);
  }

  // Empty if the result is to stand alone.
  [[nodiscard]] std::optional<std::string> base_path() const {
    if (standalone && extended) throw UsageError("--standalone cannot go with --extend");
    if (extended == standard_stream)
      throw UsageError("--extend needs a file, which the configuration will include");
    if (standalone || extended) return extended;
    try {
      const std::string path = configuration_in_force(program);
      if (path.empty()) return std::nullopt;
      if (!std::filesystem::exists(path)) throw CommandError(path + " does not exist");
      return std::filesystem::absolute(path);
    } catch (const Error& error) {
      throw CommandError(
          std::string("cannot find the system's configuration: ") + error.what(),
          "name it with --extend FILE, or do without its settings with --standalone");
    }
  }

  void run(Context& context) const {
    if (!context.engine().is_constant_time())
      throw UsageError("the provider takes only a constant-time kernel");
    if (context.options.arithmetic.self_check) {
      context.arithmetic.warn_if_leaking();
    } else if (context.engine().checker()) {
      warn("TOTIENT_SELF_CHECK does not reach the provider; give --self-check=MODE for that");
    }
    const std::optional<std::string> path = base_path();
    const Configuration base = path ? Configuration(*path) : Configuration();
    const bool is_named = output_path != standard_stream;
    const std::filesystem::path written = is_named ? output_path : "/proc/self/fd/1";
    if (!is_character_file(written) && base.includes(written)) {
      throw CommandError((is_named ? output_path : "standard output") +
                             " is an input too, as a part of " + path.value_or("") +
                             ", so the new configuration would include itself",
                         "write to another place, or name another file with --extend");
    }
    const ProviderSettings settings{context.options.arithmetic.kernel,
                                    context.options.arithmetic.self_check, dh};
    context.write_output(output_path, bytes_of(provider_configuration(settings, base, path)));
  }
};

// OpenSSL ignores a missing module in silence. So it is given real work, and the module says what
// it did.
struct ProviderStatus {
  std::string program = "openssl";

  void declare(Command& command) {
    command.bind({"--openssl", "PROGRAM", "The program to ask (default: openssl on PATH)"},
                 program);
  }

  void run(Context& context) const {
    const OpenSslProgram openssl(program);
    const TemporaryFolder folder;
    const std::string key = folder.path_of("key");
    const std::string result = folder.path_of("result");
    const std::string signing = "RSA private operations";
    const std::vector<std::pair<std::string, std::vector<std::string>>> trials{
        {"RSA key generation",
         {"genpkey", "-algorithm", "RSA", "-pkeyopt", "rsa_keygen_bits:2048", "-out", key}},
        {signing, {"dgst", "-sha256", "-sign", key, "-out", result, key}},
        {"DH in named groups",
         {"genpkey", "-algorithm", "DH", "-pkeyopt", "group:ffdhe2048", "-out", result}}};

    std::string text = escaped(openssl.version()) + '\n';
    bool is_used = false;
    bool signs = false;
    for (const auto& [name, arguments] : trials) {
      const ProgramResult trial = openssl.run(arguments, {"TOTIENT_PROVIDER_TRACE=1"});
      if (!trial.succeeded()) {
        throw CommandError(
            "OpenSSL fails at " + name + ": " + trial.first_line("error"),
            "a configuration that activates any provider must activate the default one too");
      }
      const bool is_ours = trial.output.find(" on kernel ") != std::string::npos;
      text.append(name).append(is_ours ? ": totient\n" : ": OpenSSL's own code\n");
      is_used |= is_ours;
      signs |= is_ours && name == signing;
    }
    if (is_used)
      text += "The provider is " + escaped(provider_status(openssl).value_or("at work")) + ".\n";
    if (signs) text += signing_gain(openssl);
    context.write_output(standard_stream, bytes_of(text));
    if (is_used) return;
    const Error reason = why_provider_is_unused(openssl);
    throw CommandError(std::string("OpenSSL does not use totient: ") + reason.what(),
                       reason.hint());
  }
};

}  // namespace

void add_provider(Command& root) {
  Command& provider =
      root.group("provider", "Make OpenSSL, and the programs that use it, use totient");
  provider.example(
      "$ totient provider config -o totient.cnf\n"
      "$ OPENSSL_CONF=totient.cnf openssl list -providers\n");
  provider.add<ProviderConfig>("config", "Print an OpenSSL configuration for this installation")
      .details(
          "The result includes the configuration in force, and adds to it. That is the file in "
          "`OPENSSL_CONF`, or else the one that `openssl` reads. --kernel and --self-check are "
          "written into the provider's section.")
      .fine_print(
          "Later changes to the included file win, and may turn the provider off. The other "
          "providers that are active are those that the file alone would give.")
      .fine_print(
          "It refuses a file that is for FIPS or prefers another provider, and an output that the "
          "file includes. It also refuses a file that it cannot follow: one with `.pragma "
          "includedir`, or with a relative `.include`, whose meaning depends on the working folder "
          "and on `OPENSSL_CONF_INCLUDE`.")
      .example("$ totient provider config -o totient.cnf\n");
  provider.add<ProviderStatus>("status", "Say whether your OpenSSL uses totient, and if not, why")
      .details(
          "It exits 0 only if the program really uses the provider. If the provider signs, it also "
          "prints how many RSA-2048 signatures `openssl speed` makes in a second, with it and "
          "without.")
      .example(
          "$ totient provider config -o totient.cnf\n"
          "$ OPENSSL_CONF=totient.cnf totient provider status\n");
}

}  // namespace totient::app
