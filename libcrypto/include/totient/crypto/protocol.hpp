// Protocols as state machines over bytes. They open no socket and keep no time, so the caller
// carries the bytes and sets the time limit.
#pragma once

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
  /// exchange is over for good, and the output is a refusal that tells the peer so.
  void receive(ByteView bytes);
  [[nodiscard]] Bytes take_output();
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
  /// Until this is called, nothing more is expected, and the exchange is done.
  void expect(Message message);
  /// Gets only the message that was expected.
  virtual void handle(std::uint8_t type, ByteView body) = 0;

 private:
  enum class State { waiting, done, failed };

  bool take_message();

  State state_ = State::done;
  Message expected_{};
  Bytes input_;
  Bytes output_;
};

}  // namespace totient::crypto

#pragma GCC visibility pop
