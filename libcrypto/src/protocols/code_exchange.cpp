//     connector                        listener
//     round one                ->
//                              <-      round one, round two
//     round two, confirmation  ->
//                              <-      confirmation
//
// This is the three-pass variant of RFC 8236. Only a confirmation lets anyone test a guess at the
// code, and the listener sends its own only after a right one.
#include "protocols/code_exchange.hpp"

#include <utility>

#include "encoding/append.hpp"
#include "encoding/byte_reader.hpp"
#include "protocols/refusal.hpp"
#include "protocols/use.hpp"
#include "schemes/dh/jpake.hpp"
#include "symmetric/hashes.hpp"

namespace totient::crypto::jpake {
namespace {

constexpr std::string_view protocol = "totient-code 1 ";
constexpr std::uint8_t version = 1;

class End final : public Exchange {
 public:
  End(const big::Integer& p, Side side, Terms terms, Random& random)
      : own_(side == Side::connector ? &connector_role : &listener_role),
        peer_(side == Side::connector ? &listener_role : &connector_role),
        terms_(std::move(terms)),
        number_size_(big::bytes_for(p.bit_length())),
        participant_(p, {own_->identity(terms_.use), peer_->identity(counterpart_of(terms_.use))},
                     terms_.code.digits(), terms_.engine, random) {
    if (is_connector()) send_round_one();
    expect(peer_->round_one);
  }

 private:
  struct Role {
    // The proofs and the tags cover the identities, and so the version and the uses.
    [[nodiscard]] std::string identity(Use use) const {
      constexpr std::array uses{" key", " sending", " receiving"};
      return std::string(protocol) + name + uses.at(static_cast<std::size_t>(use));
    }

    const char* name;
    Message round_one;
    Message round_two;
    Message confirmation;
  };

  static constexpr Role connector_role{
      "connector", {0x31, "first round"}, {0x34, "second round"}, {0x35, "confirmation"}};
  static constexpr Role listener_role{
      "listener", {0x32, "first round"}, {0x33, "second round"}, {0x36, "confirmation"}};

  [[nodiscard]] bool is_connector() const { return own_ == &connector_role; }

  void handle(std::uint8_t type, ByteView body) override {
    record(body);
    if (type == peer_->round_one.type) return take_round_one(fields_of(peer_->round_one, body));
    if (type == peer_->round_two.type) return take_round_two(fields_of(peer_->round_two, body));
    take_confirmation(body);
  }

  void send_round_one() {
    Bytes body{version, static_cast<std::uint8_t>(terms_.use)};
    for (const ProvenPower& proven : participant_.round_one()) append(body, {encode(proven)});
    say(own_->round_one, body);
  }

  // A listener draws its own exponents only now, so a stray connection costs it nothing.
  void take_round_one(ByteReader fields) {
    if (fields.take(1)[0] != version) {
      throw Refusal(Reason::other_version, Error::Code::peer_differs,
                    "the peer speaks a version other than 1", "a newer totient may speak it");
    }
    require_fitting_use(terms_.use, fields.take(1)[0]);
    const RoundOne round{decode(fields), decode(fields)};
    fields.expect_end();
    participant_.take_round_one(round);
    if (!is_connector()) {
      send_round_one();
      say(own_->round_two, encode(participant_.round_two()));
    }
    expect(peer_->round_two);
  }

  void take_round_two(ByteReader fields) {
    const ProvenPower proven = decode(fields);
    fields.expect_end();
    if (is_connector()) say(own_->round_two, encode(participant_.round_two()));
    participant_.take_round_two(proven);
    if (is_connector()) {
      terms_.code.spend();
      say(own_->confirmation, participant_.own_tag());
    }
    expect(peer_->confirmation);
  }

  void take_confirmation(ByteView tag) {
    if (!is_connector()) terms_.code.spend();
    if (!participant_.is_peers_tag(tag).reveal()) {
      throw Refusal(Reason::wrong_code, Error::Code::wrong_passphrase, "the peer gave a wrong code",
                    wrong_code_hint);
    }
    if (!is_connector()) say(own_->confirmation, participant_.own_tag());
  }

  static ByteReader fields_of(Message message, ByteView body) {
    return {body, InputError(Error::Code::bad_message,
                             std::string("the peer's ") + message.name + " has the wrong length")};
  }

  [[nodiscard]] Bytes encode(const ProvenPower& proven) const {
    Bytes bytes;
    append(bytes, {proven.power.to_bytes(number_size_), proven.commitment.to_bytes(number_size_),
                   proven.response.to_bytes(number_size_)});
    return bytes;
  }

  [[nodiscard]] ProvenPower decode(ByteReader& fields) const {
    const auto next = [&] { return big::Integer::from_bytes(fields.take(number_size_)); };
    return {next(), next(), next()};
  }

  void say(Message message, ByteView body) {
    big::declassify(body.data(), body.size());  // it is sent
    record(body);
    send(message, {body});
  }

  void record(ByteView body) { append(transcript_, {big_endian<4>(body.size()), body}); }

  [[nodiscard]] SecretBytes derive(const std::string& purpose) const override {
    return hkdf_sha256(participant_.key_material(), digest(Hash::sha256, {transcript_}),
                       bytes_of(std::string(protocol) + purpose));
  }

  const Role* own_;
  const Role* peer_;
  Terms terms_;
  std::size_t number_size_;
  Participant participant_;
  Bytes transcript_;
};

big::Integer standard_prime(const big::Engine& engine) {
  return dh::Group::named("ffdhe3072", {engine}).parameters().p;
}

}  // namespace

std::unique_ptr<Exchange> exchange_below(const big::Integer& p, Side side, Terms terms,
                                         Random& random) {
  return std::make_unique<End>(p, side, std::move(terms), random);
}

std::unique_ptr<Exchange> Exchange::connector(Terms terms, Random& random) {
  const big::Integer p = standard_prime(terms.engine);
  return exchange_below(p, Side::connector, std::move(terms), random);
}

std::unique_ptr<Exchange> Exchange::listener(Terms terms, Random& random) {
  const big::Integer p = standard_prime(terms.engine);
  return exchange_below(p, Side::listener, std::move(terms), random);
}

}  // namespace totient::crypto::jpake
