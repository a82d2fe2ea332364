// `send` and `receive`. Either may be the side that listens, and that side makes the code.
#include <unistd.h>

#include <cerrno>

#include "base/argument_text.hpp"
#include "commands/commands.hpp"
#include "commands/credentials.hpp"
#include "io/connection.hpp"
#include "io/progress.hpp"
#include "io/terminal.hpp"

namespace totient::app {
namespace {

namespace jpake = crypto::jpake;
namespace transfer = crypto::transfer;

// The options and steps by which the two commands find each other.
struct Rendezvous {
  Listening listening{.port = {}, .address = ""};
  std::string endpoint;  // empty for the side that listens
  std::optional<std::string> code;
  Credentials credentials;

  void declare(Command& command) {
    command.bind({"--port", "P", "The TCP port to listen on (default: a free one)"},
                 listening.port);
    command.bind({"--bind", "ADDRESS", "Where to listen (default: every address)"},
                 listening.address);
    command.bind({"--timeout", "S",
                  "Seconds to reach the peer and agree on a key (default 30). If given, it also "
                  "limits every other wait for the peer"},
                 listening.timeout.text);
    credentials.declare(command);
    command.is_self_checked = true;
  }

  [[nodiscard]] Side side() const { return endpoint.empty() ? Side::listener : Side::connector; }

  void check() const {
    if (code && credentials.has_any_key())
      throw UsageError("a code and keys were both given", "give only one of them");
    if (side() == Side::listener && code) {
      throw UsageError("the side that listens makes the code",
                       "give a code only with the HOST:PORT that came with it");
    }
    if (side() == Side::listener) return;
    if (listening.port || !listening.address.empty())
      throw UsageError("--port and --bind are for the side that listens", "drop them");
    Endpoint::parse(endpoint);
  }

  [[nodiscard]] jpake::Code agreed_code(bool may_read_input) const {
    if (side() == Side::listener) return jpake::Code::generate();
    if (code) return parse_code(bytes_of(*code));
    const SecretBytes line = ask_for_line("Code: ", may_read_input);
    if (line.empty())
      throw UsageError("no code was given", "the side that listens has printed one");
    return parse_code(line);
  }

  [[nodiscard]] Protocol protocol(Context& context, jpake::Use use, bool may_read_input) const {
    Protocol exchange =
        credentials.has_any_key()
            ? live_exchange(side(), {crypto::dh::Group::named("ffdhe3072", context.settings()),
                                     credentials.identities(context), use})
            : code_exchange(side(), {agreed_code(may_read_input), use, context.engine()});
    exchange.invitation = [use, made = exchange.code](const std::string& place) {
      const std::string proof = made ? std::string(text_of(made->text())) : "-k KEY --peer PUBLIC";
      if (use == jpake::Use::sending) return "totient receive " + place + ' ' + proof;
      return "totient send --to " + place + (made ? " --code " : " ") + proof + " FILE";
    };
    return exchange;
  }

  [[nodiscard]] Peer meet(Context& context, const Protocol& exchange) const {
    context.arithmetic.warn_if_leaking();
    if (side() == Side::listener) return listening.meet(context.console, exchange);
    return Connecting{endpoint, listening.timeout}.meet(context.console, exchange);
  }
};

// Such as "report.pdf (1.5 MiB)".
std::string describe_offer(const transfer::Offer& offer) {
  return (offer.name.empty() ? "a stream" : offer.name) + " (" +
         (offer.size ? byte_count_text(*offer.size) : "size unknown") + ')';
}

struct Send {
  std::string path;
  Rendezvous rendezvous;

  void declare(Command& command) {
    command.bind({"FILE", "", "The file to send, or - for standard input", true}, path);
    command.bind({"--to", "HOST:PORT", "Connect to a receiver that listens"}, rendezvous.endpoint);
    command.bind({"--code", "CODE", "With --to: the receiver's code (default: ask for it)"},
                 rendezvous.code);
    rendezvous.declare(command);
  }

  // The files in /proc claim to be empty, so only a read shows that a file is.
  [[nodiscard]] transfer::Offer offer_of(Input& input) const {
    if (!S_ISREG(input.file().status().st_mode)) return {};
    const bool is_empty = !input.size() && input.peek(1).empty();
    return {path == standard_stream ? "" : std::filesystem::path(path).filename().string(),
            is_empty ? 0 : input.size()};
  }

  void run(Context& context) const {
    rendezvous.check();
    Input input =
        context.files.open_data(path, "tar -cf - " + shell_word(path) + " | totient send -");
    const transfer::Offer offer = offer_of(input);
    if (offer.name.empty()) {
      context.console.note("a stream has no name, so the receiver should give -o or a pipe");
    } else if (!transfer::is_safe_name(offer.name)) {
      warn("a receiver refuses the name " + offer.name + ", so it must choose one with -o");
    }

    Peer peer = rendezvous.meet(
        context, rendezvous.protocol(context, jpake::Use::sending, path != standard_stream));
    Connection connection(std::move(peer.socket), rendezvous.listening.timeout.seconds_if_given());
    context.console.note("offering " + describe_offer(offer) + " to " + connection.name());
    concerning(connection.name(), [&] {
      transfer::Sender sender(connection, exchange_with(peer).key(), offer);
      Progress content(input, context.console.is_shown);
      std::move(sender).send(content);
    });
    context.console.note("the receiver has all of it");
  }
};

// Passes what arrives to a file, and shows how far that has got.
template <class File>
class Metered final : public crypto::Sink {
 public:
  Metered(File& file, std::optional<std::uint64_t> size, bool is_shown)
      : file_(&file), meter_(size, is_shown) {}

  void write(ByteView bytes) override {
    file_->write(bytes);
    meter_.add(bytes.size());
  }

 private:
  File* file_;
  Meter meter_;
};

// An offer that has come, and what becomes of it.
class Delivery {
 public:
  Delivery(Connection& connection, ByteView key, const Console& console, bool asks)
      : receiver_(connection, key), sender_(connection.name()), console_(console), asks_(asks) {}

  [[nodiscard]] const transfer::Offer& offer() const { return receiver_.offer(); }

  /// Tells the sender why, if `step` fails.
  template <class Step>
  auto or_refuse(transfer::Stop reason, Step step) {
    try {
      return step();
    } catch (const Error&) {
      std::move(receiver_).refuse(reason);
      throw;
    }
  }

  // A redirected output is a file too, and the receipt promises that it is on the disk.
  void write_to(Output& output, const std::string& path) {
    const bool is_standard = path == standard_stream;
    take(output, !output.is_terminal(), [&] {
      output.commit();
      if (is_standard && fsync(STDOUT_FILENO) != 0 && errno != EINVAL)
        fail_system("write", "standard output");
    });
    console_.note("received " + describe_offer(offer()) + (is_standard ? "" : " as " + path));
  }

  // The sender chose this name, so it follows no link and replaces nothing, even with --force.
  void write_under_its_name() {
    const std::string& name = offer().name;
    or_refuse(transfer::Stop::unsafe_name, [&] {
      if (!transfer::is_safe_name(name))
        throw CommandError("the sender's name for the file is not safe: " + name, naming_hint);
    });
    std::optional<PendingFile> file;
    or_refuse(transfer::Stop::cannot_write,
              [&] { file.emplace(name, name, Access::owner_only()); });
    or_refuse(transfer::Stop::name_taken, [&] {
      if (file->occupant())
        throw CommandError(name + " already exists, and was left as it is", naming_hint);
    });
    take(*file, true, [&] {
      file->sync();
      const SignalBlock block;
      file->publish(false);
      file->sync_directory();
    });
    console_.note("received " + describe_offer(offer()));
  }

 private:
  static constexpr const char* naming_hint = "have it sent again, and choose a name with -o";

  template <class File>
  void take(File& file, bool shows_progress, const std::function<void()>& commit) {
    or_refuse(transfer::Stop::declined, [&] {
      if (asks_ && !user_agrees(escaped("totient: receive " + describe_offer(offer()) + " from " +
                                        sender_ + '?')))
        throw CommandError("the file was declined");
    });
    Metered content(file, offer().size, shows_progress && console_.is_shown);
    std::move(receiver_).accept(content, commit);
  }

  transfer::Receiver receiver_;
  std::string sender_;
  Console console_;
  bool asks_;
};

struct Receive {
  Rendezvous rendezvous;
  std::string output_path;
  bool listens = false;
  bool accepts = false;

  void declare(Command& command) {
    command.bind({"SENDER", "", "Where the sender listens, as HOST:PORT"}, rendezvous.endpoint);
    command.declare(
        {"CODE", "", "The sender's code (default: ask for it)", false, true},
        [this](const std::string& part) { rendezvous.code = rendezvous.code.value_or("") + part; });
    command.output(output_path, "OUT",
                   "The file to write, or - for standard output (default: the sender's name for "
                   "it, or standard output if it has none)",
                   false);
    command.flag("--listen", "Wait for a sender that connects with --to", listens);
    command.flag("-y,--yes", "At a terminal, accept the file without being asked", accepts);
    rendezvous.declare(command);
  }

  void run(Context& context) const {
    if (listens != rendezvous.endpoint.empty())
      throw UsageError("give the sender's HOST:PORT, or else --listen");
    rendezvous.check();
    const Protocol exchange = rendezvous.protocol(context, jpake::Use::receiving, true);
    // An output that cannot be written is found out before it costs a code.
    if (output_path.empty()) return receive(context, exchange, nullptr);
    Output output = context.open_output(output_path, {.is_secret = true});
    receive(context, exchange, &output);
  }

  void receive(Context& context, const Protocol& exchange, Output* chosen) const {
    const Timeout& timeout = rendezvous.listening.timeout;
    Peer peer = rendezvous.meet(context, exchange);
    Connection connection(std::move(peer.socket), timeout.seconds());
    concerning(connection.name(), [&] {
      Delivery delivery(connection, exchange_with(peer).key(), context.console,
                        !accepts && is_user_present());
      connection.set_patience(timeout.seconds_if_given());
      if (chosen != nullptr) return delivery.write_to(*chosen, output_path);
      if (!delivery.offer().name.empty()) return delivery.write_under_its_name();
      Output output = delivery.or_refuse(transfer::Stop::cannot_write, [&] {
        return context.open_output(standard_stream, {.is_secret = true});
      });
      delivery.write_to(output, standard_stream);
    });
  }
};

}  // namespace

void add_send(Command& root) {
  root.add<Send>("send", "Send a file to another computer, with a short code")
      .details(
          "It listens, and prints the command for the other computer, with a code that is good for "
          "one try. If only the receiver can be reached, let that side give --listen, and give "
          "--to here. With -k and --peer on both sides, there is no code. `send` exits 0 only "
          "after the receiver's receipt.")
      .fine_print(
          "The command and this computer's addresses go to standard error. Listening and "
          "connecting work as in `totient dh listen` and `totient dh connect`. When one side "
          "fails, both say why. Without --timeout, a slow pipe or an unanswered question may take "
          "any time. A peer that has vanished is then noticed after a minute, or with data under "
          "way after TCP's own limit of about 15 minutes.")
      .example(
          "alice$ totient send --port 7000 report.pdf\n"
          "bob$ totient receive alice.example:7000 482-119-305\n");
  root.add<Receive>("receive", "Receive a file that another computer sends")
      .details(
          "Dashes and spaces in a code do not matter. With --listen, this side makes the code and "
          "prints the sender's command. Standard output gets the content as it comes, so there "
          "only the exit status shows that it was whole.")
      .fine_print(
          "A code that is left out is asked for at the terminal, or read from a standard input "
          "that is not one. Without -o, the file goes in the current folder under the sender's "
          "name for it. That name never replaces anything, even with --force. It is refused if it "
          "has a slash or a control character, starts with a dot or a dash, or is not UTF-8.")
      .example(
          "alice$ totient send --port 7000 report.pdf\n"
          "bob$ totient receive -o copy.pdf alice.example:7000 482-119-305\n");
}

}  // namespace totient::app
