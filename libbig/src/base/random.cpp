#include "totient/random.hpp"

#include <sys/random.h>

#include <cerrno>
#include <system_error>

#include "totient/error.hpp"

namespace totient {
namespace {

class SystemRandom final : public Random {
 public:
  void fill(ByteSpan out) override {
    while (!out.empty()) {
      const ssize_t count = getrandom(out.data(), out.size(), 0);
      if (count >= 0) {
        out = out.subspan(static_cast<std::size_t>(count));
      } else if (errno != EINTR) {
        throw Error(Error::Code::system,
                    "the system gives no randomness: " + std::generic_category().message(errno));
      }
    }
  }
};

// NOLINTNEXTLINE(cppcoreguidelines-avoid-non-const-global-variables): it has no state
constinit SystemRandom source;

}  // namespace

Random& system_random() { return source; }

}  // namespace totient
