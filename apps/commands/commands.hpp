#pragma once

#include "cli/command.hpp"

namespace totient::app {

/// Every command, with what the root's own options are bound to.
struct CommandTree {
  CommandTree();
  CommandTree(const CommandTree&) = delete;
  CommandTree& operator=(const CommandTree&) = delete;

  Command root{"totient", "An RSA and Diffie-Hellman toolkit"};
  GlobalOptions options;
  bool wants_help = false;
  bool wants_version = false;
};

Table environment_variables();
Table exit_statuses();

/// Runs the command that the words name, or prints the help that they ask for. Returns false if the
/// command's answer is no.
bool run_command(const std::vector<std::string>& words);
/// A further hint for a command that failed. In `--self-check tree` the second word is an operand,
/// as it must be for a file of that name, but it was more likely meant as the mode.
std::optional<std::string> hint_for_spaced_mode(const std::vector<std::string>& words);

void add_keygen(Command& root);
void add_cert(Command& root);
void add_encrypt(Command& root);
void add_decrypt(Command& root);
void add_rekey(Command& root);
void add_inspect(Command& root);
void add_send(Command& root);
void add_sign(Command& root);
void add_verify(Command& root);
void add_rsa(Command& root);
void add_dh(Command& root);
void add_fs(Command& root);
void add_calc(Command& root);
void add_prime(Command& root);
void add_oracle(Command& root);
void add_constant(Command& root);
void add_speed(Command& root);
void add_provider(Command& root);
void add_interop(Command& root);
void add_selftest(Command& root);
void add_help(Command& root);

}  // namespace totient::app
