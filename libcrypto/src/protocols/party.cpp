// A message is a byte for its type, four for its length, and its body.
#include "totient/crypto/protocol.hpp"

#include <utility>

#include "encoding/append.hpp"
#include "encoding/byte_reader.hpp"
#include "totient/error.hpp"

namespace totient::crypto {
namespace {

constexpr std::uint8_t refusal = 0xff;
constexpr std::size_t header_size = 5;

}  // namespace

void Party::receive(ByteView bytes) {
  try {
    append(input_, {bytes});
    while (!input_.empty() && take_message()) {
    }
  } catch (...) {
    state_ = State::failed;
    input_.clear();
    output_.clear();
    send({refusal, "refusal"}, {});
    throw;
  }
}

// Each part is checked as soon as it is here, so a stranger cannot keep us waiting for the rest.
bool Party::take_message() {
  if (state_ != State::waiting)
    throw InputError(Error::Code::bad_message, "the peer sent more after the exchange had ended");
  const std::string name = expected_.name;
  if (input_[0] == refusal) {
    throw InputError(Error::Code::peer_refused, "the peer refused, in place of its " + name,
                     "its own error says why");
  }
  if (input_[0] != expected_.type) {
    throw InputError(Error::Code::bad_message, "the peer sent something other than its " + name,
                     "check the port, and that it runs the matching totient command");
  }
  if (input_.size() < header_size) return false;
  const std::size_t size = from_big_endian(ByteView(input_).subspan(1, 4));
  if (size > max_protocol_message_size) {
    throw InputError(Error::Code::bad_message,
                     "the peer's " + name + " is past the limit of 64 KiB for a message");
  }
  if (input_.size() < header_size + size) return false;

  state_ = State::done;
  handle(expected_.type, ByteView(input_).subspan(header_size, size));
  input_.erase(input_.begin(), input_.begin() + static_cast<std::ptrdiff_t>(header_size + size));
  return true;
}

Bytes Party::take_output() { return std::exchange(output_, {}); }

void Party::send(Message message, std::initializer_list<ByteView> body) {
  append(output_, {big_endian<1>(message.type), big_endian<4>(total_size(body))});
  append(output_, body);
}

void Party::expect(Message message) {
  expected_ = message;
  state_ = State::waiting;
}

}  // namespace totient::crypto
