#include "cli/context.hpp"

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <stdexcept>
#include <utility>

#include "base/argument_text.hpp"
#include "base/self_check_modes.hpp"
#include "io/printable.hpp"
#include "io/threads.hpp"

namespace totient::app {
namespace {

// An empty variable counts as unset.
std::string variable_or(const char* name, std::string_view otherwise) {
  const char* value = std::getenv(name);  // NOLINT(concurrency-mt-unsafe): nothing changes it
  return value != nullptr && *value != '\0' ? value : std::string(otherwise);
}

big::Engine choose_engine(const std::optional<std::string>& option) {
  const std::string name = option.value_or(variable_or("TOTIENT_KERNEL", "auto"));
  try {
    return big::Engine::named(name);
  } catch (const std::invalid_argument& error) {
    throw UsageError((option ? "--kernel: " : "TOTIENT_KERNEL: ") + std::string(error.what()),
                     "the kernels are auto, " + join(big::kernel_names()));
  }
}

std::shared_ptr<big::SelfCheck> choose_self_check(const std::optional<std::string>& option) {
  const std::string name = option.value_or(variable_or("TOTIENT_SELF_CHECK", no_self_check));
  if (name == no_self_check) return nullptr;
  if (const auto mode = self_check_mode(name)) return std::make_shared<big::SelfCheck>(*mode);
  throw UsageError((option ? "--self-check: `" : "TOTIENT_SELF_CHECK: `") + name +
                   "` is not one of " + join(self_check_names) + ", " + std::string(no_self_check));
}

// The error about a missing file would print it.
void refuse_typed_secret(const std::string& path) {
  const std::string text = in_lower_case(path);
  const bool is_secret = text.find("age-secret-key-") != std::string::npos ||
                         text.find("private key--") != std::string::npos;
  std::error_code ignored;
  if (!is_secret || std::filesystem::exists(path, ignored)) return;
  throw UsageError("a secret key was given in place of a file's name",
                   "other users can see a command line; keep the key in a file, and name that");
}

}  // namespace

void report(std::string_view prefix, std::string_view message) {
  const std::string line = std::string(prefix) + ": " + escaped(message) + '\n';
  static_cast<void>(std::fputs(line.c_str(), stderr));  // there is nowhere to report a failure
}

void report(const Error& error) {
  report("totient", error.what());
  if (*error.hint() != '\0') report("hint", error.hint());
}

Context::Context(GlobalOptions options)
    : options_(std::move(options)),
      self_check_(choose_self_check(options_.self_check)),
      engine_(choose_engine(options_.kernel).checked_by(self_check_)) {
  if (options_.threads == 0U) throw UsageError("--threads must be at least 1");
  read_given_passphrase();
}

// At once, so that no output can replace its file.
void Context::read_given_passphrase() {
  const std::string& variable = options_.passphrase_variable;
  if (!options_.passphrase_file.empty()) {
    if (!variable.empty())
      throw UsageError("give only one of --passphrase-file and --passphrase-env");
    Input file = open_input(options_.passphrase_file);
    passphrases_ = passphrase_file_.emplace(file).readings();
  } else if (!variable.empty()) {
    // NOLINTNEXTLINE(concurrency-mt-unsafe): nothing changes the environment
    const char* const value = std::getenv(variable.c_str());
    // The name is not repeated, since it may be the passphrase itself, given by mistake.
    if (value == nullptr) {
      throw CommandError("the variable that --passphrase-env names is not set",
                         "give its name with no $, and export it");
    }
    const ByteView bytes = bytes_of(value);
    passphrases_.emplace_back(bytes.begin(), bytes.end());
  }
}

bool Context::has_unused_passphrase() const { return !passphrases_.empty() && !used_passphrase_; }

std::optional<SecretBytes> Context::take_unused_passphrase() {
  if (!has_unused_passphrase()) return std::nullopt;
  used_passphrase_ = true;
  return passphrase_file_ ? passphrase_file_->new_passphrase() : passphrases_[0];
}

void Context::warn_if_passphrase_unused(const std::string& consequence) const {
  if (!has_unused_passphrase()) return;
  warn(std::string(options_.passphrase_file.empty() ? "--passphrase-env" : "--passphrase-file") +
       " was not used, since no key here is protected by a passphrase" +
       (consequence.empty() ? "" : "; " + consequence));
}

std::size_t Context::threads() const {
  return std::min(usable_cores(), options_.threads.value_or(usable_cores()));
}

Team Context::team() const { return team_of(threads()); }

// Writing is serial, and a few threads keep it busy.
Team Context::team_for(const Input& input) const {
  constexpr std::uint64_t least_size = 2 << 20;
  constexpr std::size_t most_threads = 4;
  return team_of(input.size().value_or(0) < least_size ? 1 : std::min(threads(), most_threads));
}

Input Context::open_input(const std::string& path) {
  if (path == standard_stream && std::exchange(used_standard_input_, true)) {
    throw UsageError("standard input can supply only one of the inputs",
                     "name a file for the others");
  }
  refuse_typed_secret(path);
  Input input(path);
  inputs_.emplace_back(input.file().status());
  if (input.file().is_terminal()) note("reading from the terminal; end with Ctrl-D");
  return input;
}

Input Context::open_data(const std::string& path, const std::string& command) {
  std::error_code ignored;
  if (path != standard_stream && std::filesystem::is_directory(path, ignored)) {
    throw CommandError(
        "cannot read " + path + ": Is a directory",
        "pack it on the way: tar -cf - " + shell_word(path) + " | totient " + command);
  }
  return open_input(path);
}

Output Context::open_output(const std::string& path, const OutputRules& rules) const {
  // Otherwise every key of a list would be used, where one was meant.
  if (options_.kid && !used_kid_)
    throw UsageError("--kid chose nothing, since no key here is a JWK with a kid", "drop it");
  return {path, rules, options_.force, inputs_};
}

void Context::write_output(const std::string& path, ByteView bytes,
                           const OutputRules& rules) const {
  Output output = open_output(path, rules);
  output.write(bytes);
  output.commit();
}

void Context::note(const std::string& message) const {
  if (!options_.quiet) report("totient", message);
}

void Context::report_skipped(const std::string& name, const std::string& item, Need need) const {
  const std::string message = name + ": skipped " + item;
  need == Need::public_keys ? warn(message) : note(message);
}

void Context::warn_if_weak(const std::string& name, std::size_t bits) const {
  if (bits >= crypto::min_strong_bits) return;
  note("warning: " + name + " is a weak key: it has " + std::to_string(bits) +
       " bits, and the minimum is " + std::to_string(crypto::min_strong_bits));
}

void Context::warn_if_leaking() {
  if (std::exchange(warned_of_leaks_, true)) return;
  const auto warn_of = [&](const std::string& what) {
    note("warning: " + what +
         " is not constant-time, so its timing can reveal the secrets that it is given");
  };
  if (!engine_.is_constant_time()) warn_of("the " + std::string(engine_.kernel_name()) + " kernel");
  if (self_check_ && self_check_->mode() == big::SelfCheck::Mode::tree)
    warn_of("the self-check's tree mode");
}

// A check that was left on says nothing of a command with no products.
void Context::report_self_check() const {
  if (!self_check_ || options_.quiet) return;
  if (!options_.self_check && self_check_->verified() == 0) return;
  report("self-check", std::to_string(self_check_->verified()) + " products verified on kernel " +
                           std::string(engine_.kernel_name()));
}

crypto::Settings Context::settings_for(WeakKeys weak) const {
  return {engine_, options_.allow_weak || weak == WeakKeys::warn};
}

void Context::unlock(const std::string& name, const char* subject,
                     const std::function<void(const crypto::AskPassphrase&)>& open) {
  latest_passphrase_ =
      open_with_passphrase(name, subject, passphrases_, [&](const crypto::AskPassphrase& ask) {
        open([&] {
          used_passphrase_ = true;
          return ask();
        });
      });
}

const std::optional<std::string>& Context::take_kid_as_name() {
  used_kid_ = kid_is_name_ = true;
  return options_.kid;
}

void Context::heed_details(const std::string& name, const crypto::Key& key) {
  const crypto::KeyDetails& details = key.details();
  if (options_.kid && details.kid && !kid_is_name_) {
    if (details.kid != options_.kid)
      throw InputError(Error::Code::wrong_kind,
                       "its kid is \"" + *details.kid + "\", and not \"" + *options_.kid + '"');
    used_kid_ = true;
  }
  const bool signs = key_use_ == KeyUse::signing;
  if (key_use_ == KeyUse::any || details.use != (signs ? "enc" : "sig")) return;
  warn(name + ": the key " + (details.kid ? '"' + *details.kid + "\" " : "") + R"(has "use": ")" +
       details.use + "\", but is being used for " + (signs ? "signatures" : "encryption"));
}

// A passphrase that was given is tried, since the key itself is surer than a certificate beside it.
template <class Keys>
Keys Context::parse_as(const std::string& name, ByteView file, Need need, WeakKeys weak) {
  using Unlock = crypto::KeyFile::Unlock;
  const Unlock when = passphrases_.empty() ? Unlock::if_needed : Unlock::always;
  Keys keys;
  unlock(name, "key", [&](const crypto::AskPassphrase& ask) {
    keys = Keys::read(file, {settings_for(weak), ask, need, when, options_.kid});
  });
  for (const std::string& item : keys.skipped) report_skipped(name, item, need);
  for (const crypto::Key& key : keys.keys) {
    heed_details(name, key);
    warn_if_weak(name, key.bits());
    if (key.is_private()) warn_if_leaking();
  }
  return keys;
}

crypto::KeyFile Context::parse_keys(const std::string& name, ByteView file, Need need,
                                    WeakKeys weak) {
  return parse_as<crypto::KeyFile>(name, file, need, weak);
}

crypto::age::KeyRing Context::parse_key_ring(const std::string& name, ByteView file, Need need,
                                             WeakKeys weak) {
  return parse_as<crypto::age::KeyRing>(name, file, need, weak);
}

crypto::KeyListing Context::list_keys(const std::string& name, ByteView file) {
  crypto::KeyListing listing;
  unlock(name, "key", [&](const crypto::AskPassphrase& ask) {
    listing =
        crypto::KeyListing::read(file, {.settings = settings(), .ask = ask, .kid = options_.kid});
  });
  for (const crypto::KeyListing::Entry& entry : listing.entries) {
    if (entry.is_sound()) heed_details(name, entry.key());
    used_kid_ = used_kid_ || !entry.is_sound();
  }
  for (const std::string& item : listing.skipped) report_skipped(name, item, Need::any);
  return listing;
}

std::optional<crypto::dh::Group> Context::parse_group(const std::string& name, ByteView file,
                                                      WeakKeys weak) const {
  std::optional<crypto::dh::Group> group = [&] {
    const Activity testing = activity("testing the group");
    return crypto::parse_dh_parameters(file, settings_for(weak));
  }();
  if (group) warn_if_weak(name, group->bits());
  return group;
}

}  // namespace totient::app
