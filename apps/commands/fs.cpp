#include "cli/key_loader.hpp"
#include "cli/transports.hpp"
#include "commands/commands.hpp"
#include "io/printable.hpp"

namespace totient::app {
namespace {

namespace fs = crypto::fs;

struct VerifyProver {
  Listening listening;
  std::string key_path;

  void declare(Command& command) {
    listening.declare(command);
    command.bind({"--peer", "PUBLIC", "The prover's Fiat-Shamir public key", true}, key_path);
    command.is_self_checked = true;
  }

  void run(Context& context) const {
    const fs::PublicKey key = KeyLoader(context, Purpose::signers, {KeyType::fs})
                                  .load_key(key_path, &crypto::Key::fs_public);
    const Peer peer = listening.meet(context.console, {[&] { return fs::verifier(key); }});
    context.print("accepted: " + peer.socket.name() + " has the key of " + escaped(key_path) +
                  '\n');
  }
};

struct Prove {
  Connecting connecting;
  std::string key_path;

  void declare(Command& command) {
    connecting.declare(command);
    command.bind({"-k,--key", "KEY", "Your Fiat-Shamir private key", true}, key_path);
    command.is_self_checked = true;
  }

  void run(Context& context) const {
    const fs::PrivateKey key =
        KeyLoader(context, Purpose::signing).load_key(key_path, &crypto::Key::fs_private);
    const Peer peer = connecting.meet(context.console, {[&] { return fs::prover(key); }});
    context.print("accepted by " + escaped(peer.socket.name()) + '\n');
  }
};

}  // namespace

void add_fs(Command& root) {
  const char* const identification =
      "$ totient keygen fs -o card.pem\n"
      "alice$ totient fs verify --bind 0.0.0.0 --port 7000 --peer card.pub.pem\n"
      "bob$ totient fs prove alice.example:7000 -k card.pem\n";
  Command& group = root.group("fs", "Fiat-Shamir identification over TCP");
  group
      .details(
          "The prover shows that it holds a private key, without revealing it. Both sides exit 0 "
          "if the proof is accepted. They meet as `totient dh listen` and `totient dh connect` do.")
      .example(identification);
  group.add<VerifyProver>("verify", "Wait for one prover, and check that it has a key")
      .example(identification);
  group.add<Prove>("prove", "Show a verifier that you have a key, without revealing it")
      .example(identification);
}

}  // namespace totient::app
