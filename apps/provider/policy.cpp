#include "provider/policy.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

#include "base/self_check_modes.hpp"

#ifdef __x86_64__
#include <cpuid.h>
#endif

namespace totient::provider {
namespace {

using Version = std::pair<int, int>;

// We rely on the default provider's keys being RSA and DH objects, which OpenSSL does not promise.
// Add a version here once `scripts/test-openssl` passes with it.
constexpr std::array<Version, 8> tested_versions{
    {{3, 0}, {3, 1}, {3, 2}, {3, 3}, {3, 4}, {3, 5}, {3, 6}, {4, 0}}};

// Empty if the core does not give it.
std::string_view core_text(const OSSL_CORE_HANDLE* core, const OSSL_DISPATCH* functions,
                           const char* name) {
  const char* text = nullptr;
  std::array<OSSL_PARAM, 2> request{
      {{name, OSSL_PARAM_UTF8_PTR, static_cast<void*>(&text), 0, OSSL_PARAM_UNMODIFIED}, {}}};
  auto* const get = function_in<OSSL_FUNC_core_get_params_fn>(functions, OSSL_FUNC_CORE_GET_PARAMS);
  return get != nullptr && get(core, request.data()) != 0 && text != nullptr ? text : "";
}

Version version_in(std::string_view text) {
  Version version{-1, -1};
  const char* const dot = std::from_chars(text.begin(), text.end(), version.first).ptr;
  if (dot != text.end()) std::from_chars(dot + 1, text.end(), version.second);
  return version;
}

void require_tested(std::string_view text) {
  const std::string host = "OpenSSL " + std::string(text);
  if (version_in(text).first != OPENSSL_VERSION_MAJOR) {
    throw Error("this module was built for OpenSSL " + std::to_string(OPENSSL_VERSION_MAJOR) +
                ", and the program has " + host);
  }
  if (std::ranges::count(tested_versions, version_in(text)) == 0)
    throw Error("this module was not tested with " + host);
}

// A program may have a private copy of OpenSSL, whose objects ours must not touch.
void require_one_library(const OSSL_DISPATCH* functions) {
  if (function_in<OSSL_FUNC_CRYPTO_malloc_fn>(functions, OSSL_FUNC_CRYPTO_MALLOC) != CRYPTO_malloc)
    throw Error("the program has a copy of OpenSSL that this module cannot call");
}

// From 3.5, OpenSSL's RSA uses these instructions, and none of our kernels does.
bool has_avx_ifma() {
#ifdef __x86_64__
  unsigned features = 0;
  unsigned other = 0;
  return __get_cpuid_count(7, 1, &features, &other, &other, &other) != 0 &&
         (features >> 23U & 1U) != 0;
#else
  return false;
#endif
}

Policy policy_for(Version version, std::string_view kernel, std::string_view self_check) {
  Policy policy{.objection = "", .engine = big::Engine::named(kernel.empty() ? "auto" : kernel)};
  const std::string name(policy.engine.kernel_name());
  if (!policy.engine.is_constant_time())
    throw Error("the " + name + " kernel is not constant-time");

  if (!self_check.empty() && self_check != app::no_self_check) {
    const auto mode = app::self_check_mode(self_check);
    if (!mode) throw Error("no self-check is named " + std::string(self_check));
    policy.engine = policy.engine.checked_by(std::make_shared<big::SelfCheck>(*mode));
    policy.leaks_timing = mode == big::SelfCheck::Mode::tree;
  } else if (kernel.empty() || kernel == "auto") {
    // Whoever asks for a kernel or a check gets it. Otherwise the only reason to be here is speed.
    if (policy.engine.lanes() == 1) throw Error("OpenSSL's own code is faster on this processor");
    policy.takes_rsa_operations = name == "ifma" || version < Version(3, 5) || !has_avx_ifma();
  }
  return policy;
}

}  // namespace

Policy read_policy(const OSSL_CORE_HANDLE* core, const OSSL_DISPATCH* core_functions) try {
  const auto text = [&](const char* name) { return core_text(core, core_functions, name); };
  const std::string_view version = text(OSSL_PROV_PARAM_CORE_VERSION);
  require_tested(version);
  require_one_library(core_functions);
  return policy_for(version_in(version), text("kernel"), text("self-check"));
} catch (const std::exception& error) {
  return {error.what()};
}

}  // namespace totient::provider
