#include "cli/transports.hpp"

#include <cstdio>

#include "base/argument_text.hpp"
#include "io/network.hpp"

namespace totient::app {
namespace {

double seconds_of(const std::optional<std::string>& timeout) {
  return parse_seconds("--timeout", timeout.value_or("30"));
}

}  // namespace

void Listening::declare(Command& command) {
  command.bind({"--port", "P", "The TCP port; 0 picks a free one", true}, port_);
  command.bind({"--bind", "ADDRESS", "Where to listen (default 127.0.0.1)"}, address_);
  command.bind(
      {"--timeout", "S",
       "Seconds for the exchange (default 30). If given, it also limits the wait for a peer"},
      timeout_);
}

std::string Listening::run(crypto::Party& party) const {
  if (*port_ > 65535) throw UsageError("--port must be from 0 to 65535");
  const double seconds = seconds_of(timeout_);
  const bool is_bracketed = address_.starts_with('[') && address_.ends_with(']');
  const Descriptor peer = [&] {
    const Descriptor listener =
        listen_on({is_bracketed ? address_.substr(1, address_.size() - 2) : address_,
                   static_cast<std::uint16_t>(*port_)});
    // Scripts read the port from this line, so --quiet keeps it.
    static_cast<void>(std::fputs(("listening on " + listener.name() + '\n').c_str(), stderr));
    return accept_one(listener, timeout_ ? std::optional(Deadline(seconds)) : std::nullopt);
  }();
  converse(party, peer, Deadline(seconds));
  return peer.name();
}

void Connecting::declare(Command& command) {
  command.bind({"PEER", "", "Where the peer listens, as HOST:PORT", true}, peer_);
  command.bind({"--timeout", "S", "Seconds for the exchange (default 30)"}, timeout_);
}

std::string Connecting::run(crypto::Party& party) const {
  const Deadline deadline(seconds_of(timeout_));
  const Descriptor peer = connect_to(Endpoint::parse(peer_), deadline);
  converse(party, peer, deadline);
  return peer.name();
}

}  // namespace totient::app
