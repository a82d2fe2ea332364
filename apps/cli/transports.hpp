// The options and steps that the two ends of every live exchange share.
#pragma once

#include "cli/command_line.hpp"

namespace totient::app {

class Listening {
 public:
  void declare(Command& command);
  /// Serves one peer, and returns its address.
  std::string run(crypto::Party& party) const;

 private:
  std::optional<std::size_t> port_;
  std::string address_ = "127.0.0.1";
  std::optional<std::string> timeout_;
};

class Connecting {
 public:
  void declare(Command& command);
  /// Returns the peer's address.
  std::string run(crypto::Party& party) const;

 private:
  std::string peer_;
  std::optional<std::string> timeout_;
};

}  // namespace totient::app
