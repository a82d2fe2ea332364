// Protocols as state machines over bytes. They open no socket and keep no time, so the caller
// carries the bytes and sets the time limit.
#pragma once

#include "totient/cxx20.hpp"

#include <initializer_list>

#include "totient/bytes.hpp"

#pragma GCC visibility push(default)

namespace totient::crypto {

inline constexpr std::size_t max_protocol_message_size = 65536;

/// One end of one exchange. Send whatever `take_output` gives, and pass whatever arrives to
/// `receive`, until `is_done`. Then send the last output.
class Party {
 public:
  // A copy could be made to answer two challenges with one nonce.
  Party(const Party&) = delete;
  Party& operator=(const Party&) = delete;
  virtual ~Party() = default;

  /// Takes bytes in pieces of any size. A wrong message is an InputError. After any error the
  /// exchange is over for good, and the output is a refusal that tells the peer why.
  void receive(ByteView bytes);
  [[nodiscard]] Bytes take_output();
  /// For when the peer has been silent for a second or so. It may be waiting too, for a message of
  /// the other protocol. A side that has not yet spoken may then output the first byte of its first
  /// message, by which such a peer can tell. The bytes of a good exchange are the same either way.
  void prompt();
  /// Whether the exchange has ended, and well.
  [[nodiscard]] bool is_done() const { return state_ == State::done; }

 protected:
  /// `name` is for errors.
  struct Message {
    std::uint8_t type;
    const char* name;
  };

  Party() = default;

  void send(Message message, std::initializer_list<ByteView> body);
  /// Names the first message, for `prompt`, of a side that does not speak first.
  void will_send(Message message) { opening_ = message.type; }
  /// Until this is called, nothing more is expected, and the exchange is done.
  void expect(Message message);
  /// Gets only the message that was expected.
  virtual void handle(std::uint8_t type, ByteView body) = 0;

 private:
  enum class State { waiting, done, failed };

  bool take_message();
  void fail(std::uint8_t reason);

  State state_ = State::done;
  Message expected_{};
  std::uint8_t opening_ = 0;  // until anything is sent
  bool has_sent_type_ = false;
  Bytes input_;
  Bytes output_;
};

}  // namespace totient::crypto

#pragma GCC visibility pop
