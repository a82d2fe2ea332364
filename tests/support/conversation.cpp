#include "support/conversation.hpp"

namespace totient::test {

Conversation::Conversation(crypto::Party& first, crypto::Party& second, const Meddler& meddle) {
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

Bytes Conversation::transcript() const {
  Bytes all;
  for (const Bytes& turn : turns) all.insert(all.end(), turn.begin(), turn.end());
  return all;
}

std::size_t accepted_changes(const std::function<Conversation(const Conversation::Meddler&)>& run) {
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

Conversation::Meddler replacing(std::size_t turn, const Bytes& replacement) {
  return [=](std::size_t now, Bytes& bytes) {
    if (now == turn) bytes = replacement;
  };
}

}  // namespace totient::test
