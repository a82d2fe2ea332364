// What stands before the key on a line of authorized_keys (sshd(8)) or of allowed_signers
// (ssh-keygen(1)).
#pragma once

#include <chrono>
#include <optional>
#include <string>

namespace totient::crypto::ssh {

struct LineTerms {
  /// Heeds the markers and options that it knows, wherever they stand in the text. A date that
  /// cannot be read is an InputError, and so is a second list of namespaces, as it is to
  /// ssh-keygen.
  void heed(std::string_view text);

  bool operator==(const LineTerms&) const = default;
  [[nodiscard]] bool allows_namespace(const std::string& name) const;
  [[nodiscard]] bool allows_some_principal() const;

  bool is_revoked = false;
  bool is_authority = false;
  std::chrono::sys_seconds not_before = std::chrono::sys_seconds::min();
  std::chrono::sys_seconds not_after = std::chrono::sys_seconds::max();
  std::optional<std::string> namespaces = {};  ///< a list of patterns
  std::string principals = {};
};

// Each of these takes one field of a line.

/// `@revoked` or `@cert-authority`.
bool is_marker(std::string_view field);
bool are_options_of_sshd(std::string_view field);
bool are_options_of_signer(std::string_view field);
bool are_principals(std::string_view field);

/// Whether the last field of a text has the form of options with a value, and is none that SSH has.
bool ends_in_unknown_option(std::string_view text);

/// The size of the text's start, up to the first of `ends` that is not in an option's value.
std::size_t size_before(std::string_view text, std::string_view ends);

}  // namespace totient::crypto::ssh
