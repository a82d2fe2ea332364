#include "commands/commands.hpp"
#include "io/printable.hpp"
#include "io/temporary_folder.hpp"
#include "openssl/provider_setup.hpp"

namespace totient::app {
namespace {

// OpenSSL would ignore the whole configuration, and say nothing.
void require_includable(Input input) {
  const std::string_view start = text_of(input.peek(512));
  if (start.starts_with("\xef\xbb\xbf") || start.find('\0') != std::string_view::npos) {
    throw Error(
        "OpenSSL cannot include " + input.name() + ", which has a byte-order mark or is not UTF-8",
        "save it as UTF-8 without that mark");
  }
  const std::string_view first_line = start.substr(0, start.find('\n'));
  if (first_line.find_first_not_of('\r', first_line.find('\r')) != std::string_view::npos) {
    throw Error("OpenSSL cannot read " + input.name() + ", whose lines end in CR alone",
                "save it with LF or CRLF line ends");
  }
}

struct ProviderConfig {
  std::optional<std::string> extended;
  std::string output_path = standard_stream;

  void declare(Command& command) {
    command.bind(
        {"--extend", "FILE", "Keep the settings of this file, such as /etc/ssl/openssl.cnf"},
        extended);
    command.output(output_path);
    command.details("--kernel and --self-check are written into the provider's section.");
  }

  void run(Context& context) const {
    if (!context.engine().is_constant_time())
      throw UsageError("the provider takes only a constant-time kernel");
    if (context.options().self_check) {
      context.warn_if_leaking();
    } else if (context.engine().checker()) {
      context.note(
          "TOTIENT_SELF_CHECK does not reach the provider; give --self-check=MODE for that");
    }
    if (extended == standard_stream)
      throw UsageError("--extend needs a file, which the configuration will include");
    if (extended) require_includable(context.open_input(*extended));
    context.write_output(output_path,
                         bytes_of(provider_configuration(context.options(), extended)));
    if (!extended)
      context.note(
          "this takes the place of the system's openssl.cnf; --extend keeps that file's settings");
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
    const std::vector<std::pair<std::string, std::vector<std::string>>> trials{
        {"RSA key generation",
         {"genpkey", "-algorithm", "RSA", "-pkeyopt", "rsa_keygen_bits:2048", "-out", key}},
        {"RSA private operations", {"dgst", "-sha256", "-sign", key, "-out", result, key}},
        {"DH in named groups",
         {"genpkey", "-algorithm", "DH", "-pkeyopt", "group:ffdhe2048", "-out", result}}};

    std::string text = escaped(openssl.version()) + '\n';
    bool is_used = false;
    for (const auto& [name, arguments] : trials) {
      const ProgramResult trial = openssl.run(arguments, {"TOTIENT_PROVIDER_TRACE=1"});
      if (!trial.succeeded()) {
        throw Error(
            "OpenSSL fails at " + name + ": " + trial.first_line("error"),
            "a configuration that activates any provider must activate the default one too");
      }
      const bool is_ours = trial.output.find(" on kernel ") != std::string::npos;
      text.append(name).append(is_ours ? ": totient\n" : ": OpenSSL's own code\n");
      is_used |= is_ours;
    }
    if (is_used)
      text += "The provider is " + escaped(provider_status(openssl).value_or("at work")) + ".\n";
    context.write_output(standard_stream, bytes_of(text));
    if (is_used) return;
    const Error reason = why_provider_is_unused(openssl);
    throw Error(std::string("OpenSSL does not use totient: ") + reason.what(), reason.hint());
  }
};

}  // namespace

void add_provider(Command& root) {
  Command provider =
      root.group("provider", "Make OpenSSL, and the programs that use it, use totient");
  provider.add<ProviderConfig>("config", "Print an OpenSSL configuration for this installation");
  provider.add<ProviderStatus>("status", "Say whether your OpenSSL uses totient, and if not, why");
}

}  // namespace totient::app
