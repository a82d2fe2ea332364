#include "io/signals.hpp"

#include <utility>

namespace totient::app {
namespace {

// The list that the handler walks. It changes only while signals are blocked.
// NOLINTNEXTLINE(cppcoreguidelines-avoid-non-const-global-variables)
Cleanup* pending = nullptr;

bool ends_process_by_default(int signal) {
  switch (signal) {
    case SIGCHLD:
    case SIGCONT:
    case SIGTSTP:
    case SIGTTIN:
    case SIGTTOU:
    case SIGURG:
    case SIGWINCH:
      return false;
    default:
      return true;
  }
}

// A signal that is ignored, as under nohup, stays ignored.
void catch_fatal_signals(void (*handler)(int)) {
  for (int signal = 1; signal < NSIG; ++signal) {
    struct sigaction action {};
    if (!ends_process_by_default(signal) || sigaction(signal, nullptr, &action) != 0 ||
        action.sa_handler != SIG_DFL) {
      continue;
    }
    action.sa_handler = handler;
    sigfillset(&action.sa_mask);
    sigaction(signal, &action, nullptr);
  }
}

}  // namespace

SignalBlock::SignalBlock() {
  sigset_t all{};
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, &before_);
}

SignalBlock::~SignalBlock() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

Cleanup::Cleanup(std::function<void()> action) : action_(std::move(action)) {
  const SignalBlock block;
  catch_fatal_signals(run_all_and_die);
  next_ = std::exchange(pending, this);
}

Cleanup::~Cleanup() {
  const SignalBlock block;
  action_();
  Cleanup** link = &pending;
  while (*link != this) link = &(*link)->next_;
  *link = next_;
}

void Cleanup::run_all_and_die(int signal) {
  for (const Cleanup* cleanup = pending; cleanup != nullptr; cleanup = cleanup->next_)
    cleanup->action_();
  // The signal is delivered again as this returns, so the parent sees its status.
  static_cast<void>(std::signal(signal, SIG_DFL));
  static_cast<void>(std::raise(signal));
}

}  // namespace totient::app
