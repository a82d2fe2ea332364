#include "cli/global_options.hpp"

#include <algorithm>

#include "base/argument_text.hpp"
#include "base/self_check_modes.hpp"

namespace totient::app {
namespace {

std::vector<std::string_view> self_check_choices() {
  std::vector<std::string_view> choices(self_check_names.begin(), self_check_names.end());
  choices.push_back(no_self_check);
  return choices;
}

}  // namespace

void declare_global_options(Command& root, GlobalOptions& options) {
  root.bind({"--kernel", "NAME", "auto, " + join(big::kernel_names()) + "; or set TOTIENT_KERNEL"},
            options.arithmetic.kernel);
  root.flag("--self-check", "full",
            "Check every product: =full (the default) by the digit oracle, =quick modulo a secret "
            "prime, =tree with no multiply instruction (slow, and not constant-time), or =off; or "
            "set TOTIENT_SELF_CHECK",
            options.arithmetic.self_check);
  std::vector<std::string_view> kernels = big::kernel_names();
  kernels.insert(kernels.begin(), "auto");
  root.suggest("--kernel", kernels);
  root.suggest("--self-check", self_check_choices());
  root.bind({"--threads", "N", "The most threads to use (default: the usable cores)"},
            options.arithmetic.threads);
  root.bind({"--passphrase-file", "F", "Read the passphrase from F's first line"},
            options.passphrase.file);
  root.bind({"--passphrase-env", "NAME", "Or from this variable; otherwise it is typed"},
            options.passphrase.variable);
  root.bind({"--kid", "ID", "Choose this key from a JWK set, or name a JWK that is written"},
            options.kid);
  root.flag("-q,--quiet", "Print no notes or progress, but every warning", options.quiet);
  root.flag("-f,--force", "Replace an existing file", options.force);
  root.flag("--allow-weak", "Accept keys that are breakable, or below 2048 bits",
            options.allow_weak);
}

std::optional<std::string> hint_for_spaced_mode(const std::vector<std::string>& arguments) {
  const auto options_end = std::ranges::find(arguments, "--");
  const auto flag =
      std::adjacent_find(arguments.begin(), options_end, [](const auto& word, const auto& next) {
        return word == "--self-check" && std::ranges::count(self_check_choices(), next) != 0;
      });
  if (flag == options_end) return std::nullopt;
  return "if `" + flag[1] + "` is the mode, write --self-check=" + flag[1] + ", with no space";
}

}  // namespace totient::app
