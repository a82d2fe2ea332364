#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "provider/openssl.hpp"

namespace totient::provider {

/// The host's OpenSSL as one provider sees it, through the functions that it hands to a module.
/// These are safe to call even if the host has another OpenSSL than the one that we link.
class Core {
 public:
  Core(const OSSL_CORE_HANDLE* handle, const OSSL_DISPATCH* functions)
      : handle_(handle), functions_(functions) {}

  /// A parameter of the core, or a setting in the provider's section. Empty if there is none.
  [[nodiscard]] std::string_view text(const char* name) const;
  /// Whether the host's OpenSSL is the one that we link, and not a private copy.
  [[nodiscard]] bool is_linked() const;
  /// Of use only if `is_linked`.
  [[nodiscard]] OSSL_LIB_CTX* library() const;

  struct Surroundings {
    /// A provider is not among them while it is being loaded.
    std::vector<Core> active_providers;
    std::string default_properties;
  };

  [[nodiscard]] Surroundings surroundings() const;
  /// Undoes one activation of the provider.
  void deactivate() const;

 private:
  const OSSL_CORE_HANDLE* handle_;
  const OSSL_DISPATCH* functions_;
};

}  // namespace totient::provider
