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

  Conversation(crypto::Party& first, crypto::Party& second, const Meddler& meddle = {}) {
    for (crypto::Party *from = &first, *to = &second; error.empty(); std::swap(from, to)) {
      Bytes bytes = from->take_output();
      if (bytes.empty()) break;
      turns.push_back(bytes);
      if (meddle) meddle(turns.size() - 1, bytes);
      try {
        for (const std::uint8_t& byte : bytes) to->receive({&byte, 1});
      } catch (const InputError& refusal) {
        error = refusal.what();
      }
    }
    both_accept = first.is_done() && second.is_done();
  }

  [[nodiscard]] Bytes transcript() const {
    Bytes all;
    for (const Bytes& turn : turns) all.insert(all.end(), turn.begin(), turn.end());
    return all;
  }

  std::vector<Bytes> turns;  ///< as they were sent
  std::string error;
  bool both_accept = false;
};

/// Calls `run` with a meddler for each byte of a good conversation in turn, and counts the changed
/// runs that both parties accept.
template <class Run>
std::size_t accepted_changes(const Run& run) {
  const Conversation good = run(Conversation::Meddler());
  std::size_t accepted = 0;
  for (std::size_t turn = 0; turn < good.turns.size(); ++turn) {
    for (std::size_t at = 0; at < good.turns[turn].size(); ++at) {
      const Conversation changed = run([&](std::size_t now, Bytes& bytes) {
        if (now == turn) bytes.at(at) ^= static_cast<std::uint8_t>(1U << at % 8);
      });
      if (changed.both_accept) ++accepted;
    }
  }
  return accepted;
}

inline Conversation::Meddler replacing(std::size_t turn, const Bytes& replacement) {
  return [=](std::size_t now, Bytes& bytes) {
    if (now == turn) bytes = replacement;
  };
}

}  // namespace totient::test
