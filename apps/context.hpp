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

  Input open_input(const std::string& path);
  [[nodiscard]] Output open_output(const std::string& path, const OutputRules& rules = {}) const;
  /// Opens, writes and commits.
  void write_output(const std::string& path, ByteView bytes, const OutputRules& rules = {}) const;

  /// Returns `use(key)`, naming the file in any error about the key.
  template <class Use>
  auto load_key(const std::string& path, WeakKeys weak, Use use) {
    Input input = open_input(path);
    return concerning(input.name(), [&] { return std::invoke(use, read_key(input, weak)); });
  }

  /// Says something on standard error, unless --quiet was given.
  void note(const std::string& message) const;
  void warn_if_weak(const std::string& name, std::size_t bits) const;
  /// For when the command has given its answer.
  void report_self_check() const;

 private:
  crypto::Key read_key(Input& input, WeakKeys weak) const;

  GlobalOptions options_;
  std::shared_ptr<big::SelfCheck> self_check_;  // null unless it was asked for
  big::Engine engine_;
  std::vector<FileId> inputs_;
  bool used_standard_input_ = false;
};

}  // namespace totient::app
