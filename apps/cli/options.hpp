// Options that several commands share.
#pragma once

#include "cli/command_line.hpp"
#include "cli/key_loader.hpp"
#include "totient/crypto/block_file.hpp"

namespace totient::app {

/// A name that is no hash's is a UsageError.
std::optional<crypto::Hash> parse_hash(const char* option, const std::optional<std::string>& name);

/// `hint` is for one that is empty.
SecretBytes checked_new_passphrase(SecretBytes passphrase, const char* hint);
/// From the file at `path`, or else one that was given and that no key needed, or else typed.
SecretBytes new_key_passphrase(Context& context, const std::string& path, const char* hint);

/// --protect and --new-passphrase-file.
class Protection {
 public:
  void declare(Command& command);

  [[nodiscard]] bool is_wanted() const { return protect_ || !path_.empty(); }
  /// Empty unless it is wanted.
  std::optional<SecretBytes> passphrase(Context& context) const;

 private:
  bool protect_ = false;
  std::string path_;
};

/// --encoding, for a signature or an RSA block.
class EncodingChoice {
 public:
  /// No block comes near this, in any encoding.
  static constexpr std::size_t max_file_size = 65536;

  void declare(Command& command, const std::string& help);

  /// Empty unless it was given.
  [[nodiscard]] std::optional<crypto::BlockEncoding> value() const;
  [[nodiscard]] Bytes encode(ByteView block) const;
  [[nodiscard]] OutputRules output_rules() const;

 private:
  std::string name_;
};

/// --group and --params.
class GroupChoice {
 public:
  void declare(Command& command, bool has_default = true);

  [[nodiscard]] bool is_given() const { return !name_.empty() || !path_.empty(); }
  crypto::dh::Group group(Context& context) const;

 private:
  std::string name_;
  std::string path_;
};

/// --hex and -o, for a shared secret.
class SecretOutput {
 public:
  void declare(Command& command, bool is_required);

  [[nodiscard]] Output open(Context& context) const;
  void write(Output& output, SecretBytes secret) const;

 private:
  bool hex_ = false;
  std::string path_;
};

}  // namespace totient::app
