#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "base/errors.hpp"
#include "cli/passphrases.hpp"
#include "io/activity.hpp"
#include "io/input.hpp"
#include "io/output.hpp"
#include "totient/big/self_check.hpp"
#include "totient/crypto/age.hpp"

namespace totient::app {

struct GlobalOptions {
  std::optional<std::string> kernel;
  std::optional<std::string> self_check;
  std::optional<std::size_t> threads;
  std::optional<std::string> kid;
  std::string passphrase_file;
  std::string passphrase_variable;
  bool quiet = false;
  bool force = false;
  bool allow_weak = false;
};

/// Writes one line to standard error, with anything unprintable escaped.
void report(std::string_view prefix, std::string_view message);
/// The cause, and the hint if there is one.
void report(const Error& error);

/// A weak key may still open and describe what it protects. Any other use needs --allow-weak.
enum class WeakKeys { warn, refuse };

/// What a command wants of a key file. If that is someone's public key, --quiet hides nothing that
/// was skipped, since it may have been the party who was meant.
using Need = crypto::KeyFile::Purpose;

/// A JWK's "use".
enum class KeyUse { any, signing, encryption };

/// What every command runs in. It remembers the inputs so that no output can be one of them:
/// open them all first.
class Context {
 public:
  explicit Context(GlobalOptions options);

  [[nodiscard]] const GlobalOptions& options() const { return options_; }
  [[nodiscard]] const big::Engine& engine() const { return engine_; }
  [[nodiscard]] crypto::Settings settings() const { return {engine_, options_.allow_weak}; }
  [[nodiscard]] Team team() const;
  /// For streaming that input. Only a large regular file gets threads: a read from anything else
  /// may wait for ever, and would hold back an error on another thread.
  [[nodiscard]] Team team_for(const Input& input) const;
  [[nodiscard]] bool is_quiet() const { return options_.quiet; }

  [[nodiscard]] Activity activity(const std::string& work) const { return {!is_quiet(), work}; }

  Input open_input(const std::string& path);
  /// For the data of `command`, which a folder can become by way of tar.
  Input open_data(const std::string& path, const std::string& command);
  [[nodiscard]] Output open_output(const std::string& path, const OutputRules& rules = {}) const;
  /// Opens, writes and commits.
  void write_output(const std::string& path, ByteView bytes, const OutputRules& rules = {}) const;

  /// From now on, a key that is marked for the other use gets a warning.
  void use_keys_for(KeyUse use) { key_use_ = use; }
  /// --kid, for a JWK that is written. Call it before loading, so that a lone JWK can be renamed.
  const std::optional<std::string>& take_kid_as_name();

  // These return what `use` does, and name the file in any error about its contents.

  /// `use` takes the file's name and its bytes.
  template <class Use>
  auto load_key_file(const std::string& path, Use use) {
    Input input = open_input(path);
    const SecretBytes file = input.read_limited(crypto::max_key_file_size);
    return concerning(input.name(), [&] { return use(input.name(), file); });
  }

  /// `use` takes a KeyFile.
  template <class Use>
  auto load_keys(const std::string& path, Need need, WeakKeys weak, Use use) {
    return load_key_file(path, [&](const std::string& name, ByteView file) {
      return use(parse_keys(name, file, need, weak));
    });
  }

  // `use` takes the file's only Key.

  template <class Use>
  auto load_key(const std::string& path, WeakKeys weak, Use use) {
    return load_keys(path, Need::any, weak,
                     [&](const crypto::KeyFile& file) { return std::invoke(use, file.only()); });
  }

  template <class Use>
  auto load_public_key(const std::string& path, WeakKeys weak, Use use) {
    return load_keys(path, Need::public_keys, weak,
                     [&](const crypto::KeyFile& file) { return std::invoke(use, file.only()); });
  }

  // For a file that may hold DH parameters in place of keys.

  template <class UseGroup, class UseKeys>
  auto load_group_or_keys(const std::string& path, Need need, WeakKeys weak, UseGroup use_group,
                          UseKeys use_keys) {
    return load_key_file(path, [&](const std::string& name, ByteView file) {
      const std::optional<crypto::dh::Group> group = parse_group(name, file, weak);
      return group ? use_group(*group) : use_keys(parse_keys(name, file, need, weak));
    });
  }

  template <class UseGroup, class UseListing>
  auto load_group_or_listing(const std::string& path, UseGroup use_group, UseListing use_listing) {
    return load_key_file(path, [&](const std::string& name, ByteView file) {
      const std::optional<crypto::dh::Group> group = parse_group(name, file, WeakKeys::refuse);
      return group ? use_group(*group) : use_listing(name, list_keys(name, file));
    });
  }

  // These report what they skip, and leave it to the caller to name the file in an error.

  crypto::KeyFile parse_keys(const std::string& name, ByteView file, Need need, WeakKeys weak);
  crypto::age::KeyRing parse_key_ring(const std::string& name, ByteView file, Need need,
                                      WeakKeys weak);

  /// Calls `open` until a passphrase fits. `subject` is "key" or "file".
  void unlock(const std::string& name, const char* subject,
              const std::function<void(const crypto::AskPassphrase&)>& open);
  /// The one that the latest `unlock` ended with. Empty if it needed none.
  [[nodiscard]] const SecretBytes& latest_passphrase() const { return latest_passphrase_; }
  /// The ways to read the one on the command line, if there is one.
  [[nodiscard]] std::span<const SecretBytes> given_passphrases() const { return passphrases_; }
  /// Whether a passphrase was given on the command line that nothing has needed.
  [[nodiscard]] bool has_unused_passphrase() const;
  /// That one, if there is one, as a new passphrase. It then counts as used.
  std::optional<SecretBytes> take_unused_passphrase();
  /// For once the keys are loaded, where the person may believe that it protects the output.
  void warn_if_passphrase_unused(const std::string& consequence) const;

  /// Says something on standard error, unless --quiet was given.
  void note(const std::string& message) const;
  /// For what bears on who can read the output or trust it. --quiet does not hide it.
  static void warn(const std::string& message) { report("totient", "warning: " + message); }
  void report_skipped(const std::string& name, const std::string& item, Need need) const;
  void warn_if_weak(const std::string& name, std::size_t bits) const;
  /// For when a secret is about to be used. It warns once of what is not constant-time.
  void warn_if_leaking();
  /// For when the command has given its answer.
  void report_self_check() const;

 private:
  void read_given_passphrase();
  [[nodiscard]] std::size_t threads() const;
  [[nodiscard]] crypto::Settings settings_for(WeakKeys weak) const;
  void heed_details(const std::string& name, const crypto::Key& key);
  template <class Keys>
  Keys parse_as(const std::string& name, ByteView file, Need need, WeakKeys weak);
  crypto::KeyListing list_keys(const std::string& name, ByteView file);
  [[nodiscard]] std::optional<crypto::dh::Group> parse_group(const std::string& name, ByteView file,
                                                             WeakKeys weak) const;

  GlobalOptions options_;
  std::shared_ptr<big::SelfCheck> self_check_;  // null unless it was asked for
  big::Engine engine_;
  std::vector<FileId> inputs_;
  std::optional<PassphraseFile> passphrase_file_;
  SecretBytes latest_passphrase_;
  std::vector<SecretBytes> passphrases_;  // the ways to read the one that was given
  KeyUse key_use_ = KeyUse::any;
  bool used_passphrase_ = false;
  bool used_kid_ = false;
  bool kid_is_name_ = false;
  bool used_standard_input_ = false;
  bool warned_of_leaks_ = false;
};

}  // namespace totient::app
