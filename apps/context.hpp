#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "errors.hpp"
#include "io/input.hpp"
#include "io/output.hpp"
#include "totient/big/self_check.hpp"
#include "totient/crypto/key.hpp"

namespace totient::app {

struct GlobalOptions {
  std::optional<std::string> kernel;
  std::optional<std::string> self_check;
  std::optional<std::size_t> threads;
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

/// What every command runs in. It remembers the inputs so that no output can be one of them:
/// open them all first.
class Context {
 public:
  explicit Context(GlobalOptions options);

  [[nodiscard]] const big::Engine& engine() const { return engine_; }
  [[nodiscard]] crypto::Settings settings() const { return {engine_, options_.allow_weak}; }
  [[nodiscard]] Team team() const;
  /// For streaming that input. Only a large regular file gets threads: a read from anything else
  /// may wait for ever, and would hold back an error on another thread.
  [[nodiscard]] Team team_for(const Input& input) const;
  [[nodiscard]] bool is_quiet() const { return options_.quiet; }

  Input open_input(const std::string& path);
  [[nodiscard]] Output open_output(const std::string& path, const OutputRules& rules = {}) const;
  /// Opens, writes and commits.
  void write_output(const std::string& path, ByteView bytes, const OutputRules& rules = {}) const;

  // These return what `use` does, and name the file in any error about its contents.

  /// `use` takes a KeyFile.
  template <class Use>
  auto load_keys(const std::string& path, WeakKeys weak, Use use) {
    Input input = open_input(path);
    return concerning(input.name(), [&] {
      return use(parse_keys(input.name(), input.read_limited(crypto::max_key_file_size), weak));
    });
  }

  /// `use` takes the file's only Key.
  template <class Use>
  auto load_key(const std::string& path, WeakKeys weak, Use use) {
    return load_keys(path, weak,
                     [&](const crypto::KeyFile& file) { return std::invoke(use, file.only()); });
  }

  /// For a file that may hold DH parameters in place of keys.
  template <class UseGroup, class UseKeys>
  auto load_group_or_keys(const std::string& path, WeakKeys weak, UseGroup use_group,
                          UseKeys use_keys) {
    Input input = open_input(path);
    const SecretBytes file = input.read_limited(crypto::max_key_file_size);
    return concerning(input.name(), [&] {
      const std::optional<crypto::dh::Group> group = parse_group(input.name(), file, weak);
      return group ? use_group(*group) : use_keys(parse_keys(input.name(), file, weak));
    });
  }

  /// The one that was given on the command line, if no key has needed it.
  [[nodiscard]] std::optional<SecretBytes> unused_passphrase() const;

  /// Says something on standard error, unless --quiet was given.
  void note(const std::string& message) const;
  void warn_if_weak(const std::string& name, std::size_t bits) const;
  /// For when a secret is about to be used. It warns once, if the kernel is not constant-time.
  void warn_if_leaking();
  /// For when the command has given its answer.
  void report_self_check() const;

 private:
  void read_given_passphrase();
  [[nodiscard]] std::size_t threads() const;
  [[nodiscard]] crypto::Settings settings_for(WeakKeys weak) const;
  crypto::KeyFile parse_keys(const std::string& name, ByteView file, WeakKeys weak);
  [[nodiscard]] std::optional<crypto::dh::Group> parse_group(const std::string& name, ByteView file,
                                                             WeakKeys weak) const;

  GlobalOptions options_;
  std::shared_ptr<big::SelfCheck> self_check_;  // null unless it was asked for
  big::Engine engine_;
  std::vector<FileId> inputs_;
  std::vector<SecretBytes> passphrases_;  // the ways to read the one that was given
  bool used_passphrase_ = false;
  bool used_standard_input_ = false;
  bool warned_of_leaks_ = false;
};

}  // namespace totient::app
