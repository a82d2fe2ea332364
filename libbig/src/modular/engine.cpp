#include "totient/big/engine.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <stdexcept>
#include <string>
#include <utility>

#include "kernels/kernel.hpp"
#include "products/multiplier.hpp"
#include "totient/error.hpp"

namespace totient::big {
namespace {

constexpr std::array kernels{&ifma_kernel,     &fma_kernel,     &avx2_kernel, &adx_kernel,
                             &portable_kernel, &barrett_kernel, &zot_kernel,  &backtrack_kernel};

const Kernel* find_kernel(std::string_view name) {
  const auto* found = std::ranges::find(kernels, name, &Kernel::name);
  return found == kernels.end() ? nullptr : *found;
}

bool is_amd() {
#ifdef __x86_64__
  __builtin_cpu_init();
  return __builtin_cpu_is("amd");
#else
  return false;
#endif
}

// Intel promises that integer products take constant time, but not floating-point ones. AMD
// promises neither, and there the floating ones are faster.
bool is_trusted_with_secrets(const Kernel& kernel) { return &kernel != &fma_kernel || is_amd(); }

// Threads that race here all find the same.
const Kernel& best_kernel() {
  static constinit std::atomic<const Kernel*> best = nullptr;
  if (best == nullptr) {
    best = *std::ranges::find_if(kernels, [](const Kernel* kernel) {
      return kernel->available() && is_trusted_with_secrets(*kernel);
    });
  }
  return *best;
}

bool is_any_of(const Kernel& kernel, std::initializer_list<const Kernel*> some) {
  return std::ranges::find(some, &kernel) != some.end();
}

// A kernel in plain C++ keeps all the rest in plain C++ too.
const Multipliers& multipliers_for(const Kernel& kernel) {
  const bool is_for_x86 = is_any_of(kernel, {&ifma_kernel, &fma_kernel, &avx2_kernel, &adx_kernel});
  return is_for_x86 && adx_kernel.available() ? adx_multipliers : plain_multipliers;
}

// The costs of these three were measured on one processor, and so can be compared.
const Kernel* rival_of(const Kernel& kernel) {
  return is_any_of(kernel, {&fma_kernel, &avx2_kernel}) && adx_kernel.available() ? &adx_kernel
                                                                                  : nullptr;
}

}  // namespace

Engine::Engine() : Engine(best_kernel(), multipliers_for(best_kernel()), rival_of(best_kernel())) {}

Engine::Engine(const Kernel& kernel) : Engine(kernel, multipliers_for(kernel)) {}

Engine::Engine(const Kernel& kernel, const Multipliers& multipliers, const Kernel* rival)
    : kernel_(&kernel), rival_(rival), multipliers_(&multipliers) {}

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
  Engine engine = *this;
  engine.checker_ = std::move(checker);
  return engine;
}

std::string_view Engine::kernel_name() const { return kernel_->name; }

bool Engine::is_constant_time() const { return kernel_->is_constant_time; }

std::size_t Engine::lanes() const { return kernel_->layouts.back().ways; }

const Multiplier& Engine::multiplier() const { return *multipliers_->for_public; }

const Multiplier& Engine::secret_multiplier() const { return *multipliers_->for_secrets; }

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
