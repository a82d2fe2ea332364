#include "totient/big/engine.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <stdexcept>
#include <string>
#include <utility>

#include "kernels/kernel.hpp"
#include "totient/error.hpp"

namespace totient::big {
namespace {

constexpr std::array kernels{&ifma_kernel,    &adx_kernel, &portable_kernel,
                             &barrett_kernel, &zot_kernel, &backtrack_kernel};

const Kernel* find_kernel(std::string_view name) {
  const auto* found = std::ranges::find(kernels, name, &Kernel::name);
  return found == kernels.end() ? nullptr : *found;
}

// Asking the processor is slow under a hypervisor. Threads that race here all find the same.
const Kernel* best_kernel() {
  static constinit std::atomic<const Kernel*> best = nullptr;
  if (best == nullptr)
    best = *std::ranges::find_if(kernels, [](const Kernel* k) { return k->available(); });
  return best;
}

}  // namespace

Engine::Engine() : kernel_(best_kernel()) {}

Engine Engine::named(std::string_view name) {
  if (name == "auto") return {};
  const Kernel* kernel = find_kernel(name);
  if (kernel == nullptr) throw std::invalid_argument("no kernel is named " + std::string(name));
  if (!kernel->available()) {
    throw InputError(Error::Code::unsupported,
                     "this processor cannot run the " + std::string(name) + " kernel",
                     "the kernel named auto is the fastest one that it can run");
  }
  return Engine(*kernel);
}

Engine Engine::checked_by(std::shared_ptr<Checker> checker) const {
  Engine engine(*kernel_);
  engine.checker_ = std::move(checker);
  return engine;
}

std::string_view Engine::kernel_name() const { return kernel_->name; }

bool Engine::is_constant_time() const { return kernel_->is_constant_time; }

std::size_t Engine::lanes() const { return kernel_->lanes; }

const Multiplier& Engine::multiplier() const { return *kernel_->multiplier; }

const Multiplier& Engine::secret_multiplier() const { return *kernel_->secret_multiplier; }

void Engine::testify(Witness witness) const {
  witness.kernel = kernel_name();
  checker_->check(witness);
}

std::span<const Kernel* const> all_kernels() { return kernels; }

std::vector<std::string_view> kernel_names() {
  std::vector<std::string_view> names(kernels.size());
  std::ranges::transform(kernels, names.begin(), &Kernel::name);
  return names;
}

bool kernel_available(std::string_view name) {
  const Kernel* kernel = find_kernel(name);
  return kernel != nullptr && kernel->available();
}

}  // namespace totient::big
