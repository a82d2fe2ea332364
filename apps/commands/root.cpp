// `totient` itself: the options that apply to every command, and what surrounds a command's run.
#include <unistd.h>

#include <algorithm>

#include "base/argument_text.hpp"
#include "base/self_check_modes.hpp"
#include "cli/command_line.hpp"
#include "commands/commands.hpp"
#include "commands/help.hpp"
#include "commands/key/key.hpp"

namespace totient::app {
namespace {

std::vector<std::string_view> self_check_choices() {
  std::vector<std::string_view> choices(self_check_names.begin(), self_check_names.end());
  choices.push_back(no_self_check);
  return choices;
}

void declare_global_options(Command& root, GlobalOptions& options) {
  std::vector<std::string_view> kernels = big::kernel_names();
  kernels.insert(kernels.begin(), "auto");
  root.bind({.names = "--kernel",
             .placeholder = "NAME",
             .help = "The code that does modular arithmetic (default: TOTIENT_KERNEL, or else "
                     "auto, the best for the processor). One of " +
                     join(kernels) + "; zot and backtrack are not constant-time",
             .suggestions = kernels},
            options.arithmetic.kernel);
  root.declare({.names = "--self-check",
                .placeholder = "",
                .help = "Verify every product, and report how many passed. MODE follows an `=`, "
                        "and is `full` (the default) for the digit oracle, `quick` for a check "
                        "modulo a secret prime, `tree` for no multiply instruction (slow, and not "
                        "constant-time), or `off`. Overrides TOTIENT_SELF_CHECK",
                .suggestions = self_check_choices()},
               [&](const std::string& mode) {
                 options.arithmetic.self_check = mode == "true" ? "full" : mode;
               });
  root.bind({"--threads", "N",
             "The most threads for prime searches, audits, large age files and many files "
             "(default: the usable cores)"},
            options.arithmetic.threads);
  root.bind(
      {"--passphrase-file", "F",
       "Read the passphrase of a key or a file from F's first line (default: ask at the terminal)"},
      options.passphrase_file);
  root.bind({"--passphrase-env", "NAME", "Or read it from this variable"},
            options.passphrase_variable);
  root.bind({"--kid", "ID",
             "Choose a key by its kid in a JWK set or its alias in a PKCS#12 file, or name a JWK "
             "that is written"},
            options.kid);
  root.flag("-q,--quiet", "Print no notes or progress, but every warning", options.quiet);
  root.flag("-f,--force", "Replace a file without asking", options.force);
  root.flag("--allow-weak", "Accept keys that are breakable, or below 2048 bits",
            options.allow_weak);
}

void add_key(Command& root) {
  Command& key = root.group("key", "Describe, check, audit or convert keys");
  key.fine_print(
         "OpenSSH's and PuTTY's files have the public key in clear, so a command that needs only "
         "that asks for no passphrase. OpenSSH encrypts the comment: to see or keep it, give the "
         "passphrase with an option.")
      .example(
          "$ totient key show alice.pem\n"
          "$ totient key public --format ssh alice.pem\n");
  for (const auto add : {add_key_show, add_key_check, add_key_match, add_key_audit, add_key_exports,
                         add_key_passphrase, add_key_wrapping})
    add(key);
}

void add_job(Command& root, const char* job, std::initializer_list<void (*)(Command&)> adders) {
  const auto others = std::ssize(root.subcommands);
  for (const auto add : adders) add(root);
  std::for_each(std::next(root.subcommands.begin(), others), root.subcommands.end(),
                [&](Command& command) { command.job = job; });
}

// No answer would let an input be replaced, so such a file is left for `Files` to refuse.
bool may_be_input_too(const std::string& output, const std::vector<std::string>& words) {
  const auto is_output = [&](const std::string& word) {
    std::error_code ignored;
    return std::filesystem::equivalent(word, output, ignored);
  };
  return is_output("/dev/stdin") || std::ranges::count_if(words, is_output) > 1;
}

}  // namespace

CommandTree::CommandTree() {
  root.flag("-h,--help", "Print a command's help", wants_help);
  root.flag("--version", "Print the version", wants_version);
  declare_global_options(root, options);
  add_job(root, "Keys", {add_keygen, add_key, add_cert});
  add_job(root, "Files", {add_encrypt, add_decrypt, add_rekey, add_inspect});
  add_job(root, "Sending", {add_send});
  add_job(root, "Signing", {add_sign, add_verify});
  add_job(root, "A faster server", {add_provider, add_speed});
  add_job(root, "Building blocks", {add_rsa, add_dh, add_fs});
  add_job(root, "Numbers", {add_calc, add_prime, add_oracle, add_constant});
  add_job(root, "This installation", {add_selftest, add_interop, add_help});
  root.details(
          "Options may stand before or after the command. `-` names standard input or output. A "
          "file appears whole or not at all, and one that is not empty is replaced only with "
          "--force, or after a yes at the terminal.")
      .example(
          "$ totient keygen -o carol.pem\n"
          "$ totient encrypt -r carol.pub.pem -o report.age report.pdf\n"
          "$ totient decrypt -k carol.pem -o copy.pdf report.age\n");
}

Table environment_variables() {
  return {
      {"Variable", "Meaning"},
      {"`TOTIENT_KERNEL`", "The default for --kernel"},
      {"`TOTIENT_SELF_CHECK`",
       "The mode of the self-check for a command that has no --self-check. The provider ignores "
       "it."},
      {"`TOTIENT_PROVIDER_TRACE`",
       "Makes the OpenSSL provider report each of its operations on standard error"},
      {"`OPENSSL_CONF`",
       "The configuration that `totient provider config` extends and `totient provider status` "
       "examines, in place of the system's"},
      {"`OPENSSL_MODULES`",
       "Where `totient provider status`, like OpenSSL, looks for a module that is named without "
       "its folder"},
      {"`TMPDIR`",
       "Where a CMS file's content waits, encrypted, until it has been checked (default /var/tmp), "
       "and where `totient interop` and `totient provider status` work (default /tmp)"}};
}

Table exit_statuses() {
  return {
      {"Status", "Meaning"},
      {"0", "Success"},
      {"1",
       "The input is wrong or does not verify, or the output was refused or could not be written"},
      {"2", "Wrong usage"},
      {"3", "An arithmetic fault was caught, and the result was withheld"}};
}

bool run_command(const std::vector<std::string>& words) {
  CommandTree tree;
  auto& [root, options, wants_help, wants_version] = tree;
  const Command& command = parse_command_line(root, words);
  if (wants_help || wants_version) {
    const std::string text = wants_version ? "totient " TOTIENT_VERSION "\n" : help_page(command);
    Descriptor::duplicate(STDOUT_FILENO, "standard output").write_all(bytes_of(text));
    return true;
  }
  options.arithmetic.is_checked_by_default = command.is_self_checked;
  Context context(options);
  if (command.output_path != nullptr && !may_be_input_too(*command.output_path, words))
    context.files.ask_to_replace(*command.output_path);
  bool is_positive = true;
  try {
    command.action(context);
  } catch (const NegativeVerdict&) {
    is_positive = false;
  }
  if (!options.quiet) context.arithmetic.report_self_check();
  return is_positive;
}

std::optional<std::string> hint_for_spaced_mode(const std::vector<std::string>& words) {
  const auto options_end = std::ranges::find(words, "--");
  const auto flag =
      std::adjacent_find(words.begin(), options_end, [](const auto& word, const auto& next) {
        return word == "--self-check" && std::ranges::count(self_check_choices(), next) != 0;
      });
  if (flag == options_end) return std::nullopt;
  return "if `" + flag[1] + "` is the mode, write --self-check=" + flag[1] + ", with no space";
}

}  // namespace totient::app
