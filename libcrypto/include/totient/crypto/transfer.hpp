// One file, from one side of a key exchange to the other. docs/formats.md gives the bytes.
//
// What was changed on its way is an InputError with the code `bad_message`, and a peer that says
// why it stops is one with `peer_refused`. Whatever the link, the source or the sink throws passes
// through. After any error the transfer is over, and the peer has been told if that was possible.
#pragma once

#include "totient/cxx20.hpp"

#include <memory>
#include <optional>
#include <string>

#include "totient/crypto/stream.hpp"
#include "totient/random.hpp"

namespace totient::crypto::transfer {
class Channel;
}  // namespace totient::crypto::transfer

#pragma GCC visibility push(default)

namespace totient::crypto::transfer {

/// The connection to the peer. Its reads and writes wait.
class Link : public Source, public Sink {
 public:
  /// Whether a read would return at once. A sender asks, to learn early that the receiver stopped.
  virtual bool has_input() = 0;
};

inline constexpr std::size_t max_name_size = 255;

struct Offer {
  /// Empty for a stream. The receiver gets whatever bytes the sender chose.
  std::string name;
  std::optional<std::uint64_t> size = {};
};

/// Whether a stranger may give this name to a new file: it is UTF-8, with no slash, no dot or dash
/// at its start, and no character that controls a terminal or the direction of text.
bool is_safe_name(std::string_view name);

/// Why a side stops. The values are sent, so they never change.
enum class Stop : std::uint8_t {
  declined = 1,
  unsafe_name = 2,
  name_taken = 3,
  cannot_write = 4,
  cannot_read = 5,
  bad_message = 6,
  gave_up = 7,
};

// `key` serves one transfer. It is that of a finished exchange whose `Use` was this side's role,
// since two senders with one key would repeat a nonce. The link must outlive its user.

class Sender {
 public:
  /// Makes the offer, and waits until the receiver accepts it.
  Sender(Link& link, ByteView key, const Offer& offer);
  ~Sender();

  /// Returns once the receipt has come. `content` must have the size that was offered, if one was.
  void send(Source& content, Random& random = system_random()) &&;

 private:
  std::unique_ptr<Channel> channel_;
  std::optional<std::uint64_t> size_;
};

class Receiver {
 public:
  /// Waits for the offer.
  Receiver(Link& link, ByteView key);
  ~Receiver();

  [[nodiscard]] const Offer& offer() const { return offer_; }

  void refuse(Stop reason) &&;
  /// `content` gets only authentic bytes, and never more than were offered. Once it has them all,
  /// `commit` must make them last, and then the receipt is sent.
  void accept(Sink& content, const std::function<void()>& commit) &&;

 private:
  std::unique_ptr<Channel> channel_;
  Offer offer_;
};

}  // namespace totient::crypto::transfer

#pragma GCC visibility pop
