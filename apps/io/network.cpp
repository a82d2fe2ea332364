#include "io/network.hpp"

#include <netdb.h>
#include <poll.h>
#include <sys/socket.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cmath>
#include <memory>
#include <sstream>

#include "base/argument_text.hpp"
#include "base/errors.hpp"

namespace totient::app {
namespace {

constexpr int socket_flags = SOCK_CLOEXEC | SOCK_NONBLOCK;

bool may_retry() { return errno == EAGAIN || errno == EINTR; }

struct Address {
  sockaddr* get() { return reinterpret_cast<sockaddr*>(&storage); }

  std::string text() {
    std::array<char, NI_MAXHOST> host{};
    std::array<char, NI_MAXSERV> port{};
    getnameinfo(get(), size, host.data(), host.size(), port.data(), port.size(),
                NI_NUMERICHOST | NI_NUMERICSERV);
    return Endpoint{host.data(), static_cast<std::uint16_t>(parse_count(port.data()).value_or(0))}
        .text();
  }

  sockaddr_storage storage{};
  socklen_t size = sizeof storage;
};

// Returns the first socket that `prepare` accepts, or throws what it threw for the last address.
template <class Prepare>
Descriptor first_that_works(const Endpoint& endpoint, const char* action, Prepare prepare) {
  addrinfo wanted{};
  wanted.ai_socktype = SOCK_STREAM;
  addrinfo* found = nullptr;
  const int status =
      getaddrinfo(endpoint.host.c_str(), std::to_string(endpoint.port).c_str(), &wanted, &found);
  if (status != 0) {
    throw CommandError("cannot find the host " + endpoint.host + ": " + gai_strerror(status),
                       "check its name, or give its address");
  }
  const std::unique_ptr<addrinfo, void (*)(addrinfo*)> owner(found, freeaddrinfo);
  for (const addrinfo* each = found;; each = each->ai_next) {
    try {
      const Descriptor socket(::socket(each->ai_family, SOCK_STREAM | socket_flags, 0), action,
                              endpoint.text());
      return prepare(socket, *each);
    } catch (const Error&) {
      if (each->ai_next == nullptr) throw;
    }
  }
}

void send_all(ByteView bytes, const Descriptor& peer, const Deadline& deadline) {
  while (!bytes.empty()) {
    deadline.wait_for(peer, POLLOUT, "the exchange with " + peer.name() + " did not end");
    const ssize_t count = send(peer.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
    if (count < 0 && !may_retry()) fail_system("send to", peer.name());
    bytes = bytes.subspan(static_cast<std::size_t>(std::max<ssize_t>(count, 0)));
  }
}

ByteView receive_some(ByteSpan buffer, const Descriptor& peer, const Deadline& deadline) {
  for (;;) {
    deadline.wait_for(peer, POLLIN, "the exchange with " + peer.name() + " did not end");
    const ssize_t count = recv(peer.get(), buffer.data(), buffer.size(), 0);
    if (count > 0) return buffer.first(static_cast<std::size_t>(count));
    if (count == 0 || errno == ECONNRESET) {
      throw CommandError(peer.name() + " closed the connection before the exchange had ended");
    }
    if (!may_retry()) fail_system("receive from", peer.name());
  }
}

}  // namespace

int Deadline::milliseconds_left(int most) const {
  const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start_;
  return static_cast<int>(
      std::clamp<double>(std::ceil(1000 * (seconds_ - spent.count())), 0, most));
}

void Deadline::wait_for(const Descriptor& socket, short event, const std::string& what) const {
  constexpr int an_hour = 3'600'000;
  while (const int left = milliseconds_left(an_hour)) {
    pollfd waiting{socket.get(), event, 0};
    const int ready = poll(&waiting, 1, left);
    if (ready > 0) return;
    if (ready < 0 && errno != EINTR) fail_system("wait for", socket.name());
  }
  std::ostringstream cause;
  cause << "timed out: " << what << " within " << seconds_ << " s";
  throw CommandError(cause.str(), "--timeout sets that limit");
}

Endpoint Endpoint::parse(const std::string& text) {
  const std::size_t colon = text.rfind(':');
  std::string host = text.substr(0, colon);
  const bool is_bracketed = host.starts_with('[') && host.ends_with(']');
  if (is_bracketed) host = host.substr(1, host.size() - 2);
  const std::size_t port =
      colon == std::string::npos ? 0 : parse_count(text.substr(colon + 1)).value_or(0);
  if (host.empty() || port == 0 || port > 65535 ||
      (!is_bracketed && host.find(':') != std::string::npos)) {
    throw UsageError(text + " is not HOST:PORT, with a port from 1 to 65535",
                     "an IPv6 address goes in brackets, as in [::1]:4000");
  }
  return {host, static_cast<std::uint16_t>(port)};
}

std::string Endpoint::text() const {
  return (host.find(':') == std::string::npos ? host : '[' + host + ']') + ':' +
         std::to_string(port);
}

Descriptor listen_on(const Endpoint& endpoint) {
  return first_that_works(endpoint, "listen on", [](const Descriptor& socket, const addrinfo& to) {
    const int on = 1;
    Address own;
    if (setsockopt(socket.get(), SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) != 0 ||
        bind(socket.get(), to.ai_addr, to.ai_addrlen) != 0 || listen(socket.get(), 1) != 0 ||
        getsockname(socket.get(), own.get(), &own.size) != 0) {
      if (errno == EACCES)
        throw CommandError("cannot listen on " + socket.name() + ": permission denied",
                           "a port below 1024 needs root");
      fail_system("listen on", socket.name());
    }
    return Descriptor::duplicate(socket.get(), own.text());
  });
}

Descriptor accept_one(const Descriptor& listener, const std::optional<Deadline>& deadline) {
  for (;;) {
    deadline.value_or(Deadline(HUGE_VAL)).wait_for(listener, POLLIN, "nobody connected");
    Address peer;
    const int socket = accept4(listener.get(), peer.get(), &peer.size, socket_flags);
    if (socket >= 0) return {socket, "accept", peer.text()};
    if (!may_retry() && errno != ECONNABORTED) fail_system("accept on", listener.name());
  }
}

Descriptor connect_to(const Endpoint& endpoint, const Deadline& deadline) {
  return first_that_works(
      endpoint, "connect to", [&](const Descriptor& socket, const addrinfo& to) {
        int error = connect(socket.get(), to.ai_addr, to.ai_addrlen) == 0 ? 0 : errno;
        if (error == EINPROGRESS) {
          deadline.wait_for(socket, POLLOUT, socket.name() + " did not answer");
          socklen_t size = sizeof error;
          getsockopt(socket.get(), SOL_SOCKET, SO_ERROR, &error, &size);
        }
        errno = error;
        if (error != 0) fail_system("connect to", socket.name());
        return Descriptor::duplicate(socket.get(), socket.name());
      });
}

void converse(crypto::Party& party, const Descriptor& peer, const Deadline& deadline) {
  std::array<std::uint8_t, 4096> buffer{};
  constexpr int patience_ms = 1000;
  send_all(party.take_output(), peer, deadline);
  if (pollfd first{peer.get(), POLLIN, 0};
      poll(&first, 1, deadline.milliseconds_left(patience_ms)) == 0)
    party.prompt();
  for (;;) {
    send_all(party.take_output(), peer, deadline);
    if (party.is_done()) return;
    const ByteView bytes = receive_some(buffer, peer, deadline);
    try {
      concerning(peer.name(), [&] { party.receive(bytes); });
    } catch (const Error&) {
      // The refusal is a courtesy, and our own error is the one to report.
      const Bytes refusal = party.take_output();
      send(peer.get(), refusal.data(), refusal.size(), MSG_NOSIGNAL);
      throw;
    }
  }
}

}  // namespace totient::app
