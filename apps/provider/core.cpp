#include "provider/core.hpp"

#include <array>

namespace totient::provider {

std::string_view Core::text(const char* name) const {
  const char* text = nullptr;
  std::array<OSSL_PARAM, 2> request{
      {{name, OSSL_PARAM_UTF8_PTR, static_cast<void*>(&text), 0, OSSL_PARAM_UNMODIFIED}, {}}};
  auto* const get =
      function_in<OSSL_FUNC_core_get_params_fn>(functions_, OSSL_FUNC_CORE_GET_PARAMS);
  return get != nullptr && get(handle_, request.data()) != 0 && text != nullptr ? text : "";
}

bool Core::is_linked() const {
  return function_in<OSSL_FUNC_CRYPTO_malloc_fn>(functions_, OSSL_FUNC_CRYPTO_MALLOC) ==
         CRYPTO_malloc;
}

OSSL_LIB_CTX* Core::library() const {
  return reinterpret_cast<OSSL_LIB_CTX*>(
      function_in<OSSL_FUNC_core_get_libctx_fn>(functions_, OSSL_FUNC_CORE_GET_LIBCTX)(handle_));
}

// The core tells a new subscriber at once of the present state, so we subscribe and leave again.
Core::Surroundings Core::surroundings() const {
  struct Listener {
    const OSSL_DISPATCH* functions = nullptr;
    Surroundings heard;
  };
  const auto on_activation = [](const OSSL_CORE_HANDLE* provider, void* data) {
    Listener& listener = *static_cast<Listener*>(data);
    try {
      listener.heard.active_providers.emplace_back(provider, listener.functions);
      return 1;
    } catch (const std::bad_alloc&) {
      return 0;
    }
  };
  const auto on_deactivation = [](const OSSL_CORE_HANDLE* /*provider*/, void* /*data*/) {
    return 1;
  };
  const auto on_properties = [](const char* properties, void* data) {
    try {
      static_cast<Listener*>(data)->heard.default_properties = properties;
      return 1;
    } catch (const std::bad_alloc&) {
      return 0;
    }
  };
  Listener listener{functions_, {}};
  allocated(function_in<OSSL_FUNC_provider_register_child_cb_fn>(
      functions_, OSSL_FUNC_PROVIDER_REGISTER_CHILD_CB)(handle_, on_activation, on_deactivation,
                                                        on_properties, &listener));
  function_in<OSSL_FUNC_provider_deregister_child_cb_fn>(
      functions_, OSSL_FUNC_PROVIDER_DEREGISTER_CHILD_CB)(handle_);
  return std::move(listener.heard);
}

void Core::deactivate() const {
  function_in<OSSL_FUNC_provider_free_fn>(functions_, OSSL_FUNC_PROVIDER_FREE)(handle_, 1);
}

}  // namespace totient::provider
