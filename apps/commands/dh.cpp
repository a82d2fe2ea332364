#include <algorithm>

#include "cli/endings.hpp"
#include "cli/options.hpp"
#include "cli/safe_prime_search.hpp"
#include "commands/commands.hpp"
#include "commands/credentials.hpp"
#include "totient/crypto/hex.hpp"

namespace totient::app {
namespace {

namespace dh = crypto::dh;
using crypto::Key;

// The length that is left reveals the value's top bits, which is why this is not the default.
void strip_zeros_vartime(SecretBytes& value) {
  value.erase(value.begin(), std::ranges::find_if(value, [](std::uint8_t b) { return b != 0; }));
}

// Where a shared secret goes.
struct SecretOutput {
  bool hex = false;
  std::string path;

  void declare(Command& command, bool is_required) {
    command.flag("--hex", "Write a line of hex", hex);
    if (!is_required) return command.output(path);
    command.output(path, "OUT", "The file for the 32-byte key", true);
  }

  [[nodiscard]] Output open(Context& context) const {
    context.passphrases.warn_if_unused("the secret is written with no protection");
    return context.open_output(
        path,
        {.is_secret = true, .binary_hint = hex ? nullptr : "name a file with -o, or use --hex"});
  }

  void write(Output& output, SecretBytes secret) const {
    if (hex) {
      secret = crypto::to_hex(secret);
      secret.push_back('\n');
    }
    output.write(secret);
    output.commit();
  }
};

struct Derive {
  std::string key_path;
  std::string peer_path;
  std::string peer_value;
  std::optional<std::string> info;
  bool raw = false;
  bool strip_zeros = false;
  SecretOutput destination;

  void declare(Command& command) {
    command.bind({"-k,--key", "KEY", "Your DH private key", true}, key_path);
    command.bind({"--peer", "PUBLIC", "The other side's DH public key"}, peer_path);
    command.bind({"--peer-value", "HEX", "Or its bare value in your group, in hex or as @FILE"},
                 peer_value);
    command.bind({"--info", "TEXT", "What the key is for; both sides must give the same"}, info);
    command.flag("--raw", "Write the shared value itself, padded to the length of p", raw);
    command.flag("--strip-zeros", "With --raw: drop leading zeros, as OpenSSL does", strip_zeros);
    destination.declare(command, false);
    command.is_self_checked = true;
  }

  [[nodiscard]] dh::PublicKey peer_in(KeyLoader& loader, const dh::Group& group) const {
    if (!peer_path.empty()) return loader.load_key(peer_path, &Key::dh_public);
    const auto decode = [&](const std::string& /*name*/, ByteView text) {
      const Bytes value = crypto::decode_block(text, group.size(), crypto::BlockEncoding::hex);
      if (value.empty()) throw InputError(Error::Code::damaged, "it is empty");
      return dh::PublicKey(group, big::Integer::from_bytes(value));
    };
    if (peer_value.starts_with('@')) return loader.load_bytes(peer_value.substr(1), decode);
    return concerning("--peer-value", [&] { return decode({}, bytes_of(peer_value)); });
  }

  void run(Context& context) const {
    if (peer_path.empty() == peer_value.empty())
      throw UsageError("--peer is required, or else --peer-value", "give one of them");
    if (raw && info)
      throw UsageError("--info has no effect on the --raw value", "give only one of them");
    if (strip_zeros && !raw) throw UsageError("--strip-zeros needs --raw");
    const auto key = KeyLoader(context, Purpose::any).load_key(key_path, &Key::dh_private);
    KeyLoader loader(context, Purpose::public_keys);
    const dh::PublicKey peer = peer_in(loader, key.group());
    if (peer == key.public_key()) {
      throw CommandError("the peer's key is the public half of your own, in " + key_path,
                         "give the key that the other side sent you");
    }

    SecretBytes secret = concerning(key_path + " and " + peer_path, [&] {
      return raw ? key.shared_value(peer) : key.derive_key(peer, bytes_of(info.value_or("")));
    });
    if (strip_zeros) strip_zeros_vartime(secret);
    Output output = destination.open(context);
    destination.write(output, secret);
  }
};

struct Params {
  GroupChoice choice;
  std::optional<std::size_t> bits;
  bool x942 = false;
  bool der = false;
  std::string output_path;

  void declare(Command& command) {
    choice.declare(command, "A named group");
    command.bind({"--generate", "BITS", "Or a new group with a safe prime, from 2048 to 8192 bits"},
                 bits);
    command.flag("--x942", "Write X9.42, which states q, and not PKCS#3", x942);
    command.flag("--der", "Write binary DER, not PEM", der);
    command.output(output_path);
  }

  [[nodiscard]] dh::Group generate(const Context& context) const {
    concerning("cannot make the group",
               [&] { dh::Group::require_size(*bits, context.settings()); });
    context.console.note(
        "a named group such as ffdhe3072 is the usual choice: it is as safe, and no peer has to "
        "test it");
    warn_if_weak("the group", *bits);
    const big::Integer p =
        find_safe_prime(context, *bits, big::SafePrimeSearch::Form::seven_mod_eight);
    const Activity activity = context.console.activity("testing the group");
    return dh::Group({p, 2}, context.settings());
  }

  void run(Context& context) const {
    if (bits.has_value() == choice.is_given()) {
      throw UsageError("give one of --group, --params and --generate",
                       "the usual choice is --group ffdhe3072");
    }
    require_fitting_ending(output_path, written::parameters, der);
    std::optional<dh::Group> group;
    if (!bits) group = choice.group(context);
    Output output = context.open_output(
        output_path, {.binary_hint = der ? "name a file with -o, or drop --der" : nullptr});
    if (bits) group = generate(context);
    output.write(
        crypto::encode_dh_parameters(x942 ? group->with_order() : *group,
                                     der ? crypto::KeyEncoding::der : crypto::KeyEncoding::text));
    output.commit();
  }
};

template <class Transport, Side OwnSide>
struct LiveExchange {
  Transport transport;
  Credentials credentials;
  bool anonymous = false;
  bool makes_code = false;
  std::optional<std::string> code;
  GroupChoice choice;
  SecretOutput destination;

  void declare(Command& command) {
    transport.declare(command);
    credentials.declare(command);
    if (OwnSide == Side::listener) {
      command.flag("--new-code", "Use no keys, but print a short code for the peer", makes_code);
    } else {
      command.bind({"--code", "CODE", "Use no keys, but the code that the listener printed"}, code);
    }
    command.flag("--anonymous", "Use no keys, and compare a fingerprint afterwards", anonymous);
    choice.declare(command);
    destination.declare(command, true);
    command.is_self_checked = true;
  }

  [[nodiscard]] bool has_code() const { return makes_code || code; }

  [[nodiscard]] Protocol protocol(Context& context) const {
    if (std::ranges::count(std::array{credentials.has_any_key(), anonymous, has_code()}, true) !=
        1) {
      throw UsageError(std::string("give both --key and --peer, or else --anonymous, or else ") +
                       (OwnSide == Side::listener ? "--new-code" : "--code"));
    }
    if (!has_code()) {
      std::optional<dh::Identities> identities;
      if (!anonymous) identities = credentials.identities(context);
      return live_exchange(OwnSide, {choice.group(context), std::move(identities)});
    }
    if (choice.is_given() && choice.group(context).name() != "ffdhe3072")
      throw UsageError("an exchange with a code is always in ffdhe3072", "name no group");
    const auto agreed = code ? parse_code(bytes_of(*code)) : crypto::jpake::Code::generate();
    Protocol exchange = code_exchange(OwnSide, {.code = agreed, .engine = context.engine()});
    exchange.invitation = [agreed](const std::string& place) {
      return "totient dh connect " + place + " --code " + std::string(text_of(agreed.text())) +
             " -o OUT";
    };
    return exchange;
  }

  void run(Context& context) const {
    const Protocol exchange = protocol(context);
    Output output = destination.open(context);
    context.arithmetic.warn_if_leaking();
    const Peer peer = transport.meet(context.console, exchange);
    destination.write(output, exchange_with(peer).key());
    if (!anonymous) {
      return context.console.note("agreed on a key with " + peer.socket.name() + ", who has the " +
                                  (has_code() ? "code" : "key of " + credentials.peer_path));
    }
    warn("the exchange with " + peer.socket.name() +
         " was anonymous: use the key only if both sides read out the same fingerprint");
    // This is the only protection, so --quiet keeps it.
    report("fingerprint", exchange_with(peer).fingerprint());
  }
};

}  // namespace

void add_dh(Command& root) {
  Command& group = root.group("dh", "Diffie-Hellman key agreement");
  group.details("A group has from 2048 to 8192 bits, or with --allow-weak from 1024.")
      .example(
          "$ totient keygen dh -o carol.pem\n"
          "$ totient keygen dh -o dave.pem\n"
          "$ totient dh derive -k carol.pem --peer dave.pub.pem -o shared.key\n"
          "$ totient encrypt --secret shared.key -o report.cms report.pdf\n");
  group.add<Derive>("derive", "Derive a 32-byte key from your key and a peer's")
      .details(
          "It pads the shared value to the length of the prime, and applies HKDF-SHA256 with no "
          "salt. A different --info gives an unrelated key.")
      .fine_print(
          "--peer-value is checked as a key would be, and `key public --format raw` writes yours. "
          "Your own key is refused as the peer.")
      .example(
          "$ totient keygen dh -o carol.pem\n"
          "$ totient keygen dh -o dave.pem\n"
          "$ totient dh derive -k carol.pem --peer dave.pub.pem -o shared.key\n");
  group.add<Params>("params", "Write a named group's parameters, or generate a group")
      .details(
          "It writes PKCS#3, or X9.42 if the group states its order. A new group has the generator "
          "2.")
      .example("$ totient dh params --group ffdhe3072 -o group.pem\n");
  group
      .add<LiveExchange<Listening, Side::listener>>(
          "listen", "Wait for one peer, and agree on a key over TCP")
      .details(
          "With -k and --peer, each side signs with its RSA key, and accepts only the peer's. With "
          "--anonymous, both print a fingerprint that you must compare over another channel. A "
          "code has nine digits, allows one guess, and always uses ffdhe3072. Otherwise both sides "
          "must choose the same group.")
      .fine_print(
          "When one side refuses, both say why. A connection that hangs up, stalls or speaks "
          "another protocol neither ends nor blocks the listener. Of 64 unfinished exchanges, the "
          "one that has said least makes room. With a code, the listener stops only when the code "
          "is spent. With none, it stops at a peer whose key, group, command or message it "
          "refuses.")
      .example(
          "alice$ totient dh listen --bind 0.0.0.0 --port 7000 --new-code -o alice.key\n"
          "bob$ totient dh connect alice.example:7000 --code 482-119-305 -o bob.key\n");
  group
      .add<LiveExchange<Connecting, Side::connector>>("connect",
                                                      "Agree on a key with a peer that listens")
      .details(
          "Use keys, a code or --anonymous, as the peer does in `totient dh listen`. Put an IPv6 "
          "host in brackets. If nobody is listening, it tries again until the timeout.")
      .example(
          "alice$ totient dh listen --bind 0.0.0.0 --port 7000 \\\n"
          "    -k alice.pem --peer bob.pub.pem -o alice.key\n"
          "bob$ totient dh connect alice.example:7000 \\\n"
          "    -k bob.pem --peer alice.pub.pem -o bob.key\n");
}

}  // namespace totient::app
