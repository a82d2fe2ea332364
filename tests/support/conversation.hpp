#pragma once

#include <functional>
#include <string>
#include <vector>

#include "totient/crypto/protocol.hpp"
#include "totient/error.hpp"

namespace totient::test {

/// Carries the bytes between two parties until neither has more to say.
struct Conversation {
  /// May change what one party says in one turn. Turns count from 0.
  using Meddler = std::function<void(std::size_t, Bytes&)>;

  Conversation(crypto::Party& first, crypto::Party& second, const Meddler& meddle = {});

  [[nodiscard]] Bytes transcript() const;

  std::vector<Bytes> turns;  ///< as they were sent
  std::string error;
  bool both_accept = false;
};

/// Calls `run` with a meddler for each byte of a good conversation in turn, and counts the changed
/// runs that both parties accept.
std::size_t accepted_changes(const std::function<Conversation(const Conversation::Meddler&)>& run);

Conversation::Meddler replacing(std::size_t turn, const Bytes& replacement);

}  // namespace totient::test
