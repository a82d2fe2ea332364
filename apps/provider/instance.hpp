#pragma once

#include <array>
#include <atomic>

#include "provider/policy.hpp"
#include "totient/crypto/dh.hpp"

namespace totient::provider {

/// The provider, as loaded into one of OpenSSL's library contexts. OpenSSL keeps it alive for as
/// long as any key of ours lives. Any number of threads may use it, and none ever waits for
/// another.
///
/// Most of what we offer is the *stock* code, which is that of OpenSSL's default provider. That
/// gets our provider context as if it were its own, and so ours must be its own.
class Instance final : public Random {
 public:
  Instance(const OSSL_CORE_HANDLE* core, const OSSL_DISPATCH* core_functions);
  Instance(const Instance&) = delete;
  Instance& operator=(const Instance&) = delete;
  ~Instance() override;

  [[nodiscard]] void* context() const { return context_; }
  /// The living instance that has this context.
  static Instance& of(const void* context);

  /// Null unless we offer the stock code's algorithms.
  [[nodiscard]] const OSSL_PROVIDER* stock() const;
  /// What the provider does, or why it stands aside. It lives as long as the instance.
  [[nodiscard]] const char* status() const;
  [[nodiscard]] const Policy& policy() const { return policy_; }

  /// From the host's OpenSSL, so that its choice of generator and its sandbox hold for us too.
  void fill(ByteSpan out) override;

  /// With TOTIENT_PROVIDER_TRACE set, says on standard error that we did this.
  void trace(const char* scheme, std::size_t bits, const char* operation) const;

  struct NamedGroup {
    crypto::dh::Group group;
    big::Modulus prime;
  };

  /// By OpenSSL's number for it. Null for a group that we do not take.
  const NamedGroup* group(int nid);

 private:
  void load_stock(const OSSL_CORE_HANDLE* core, const OSSL_DISPATCH* core_functions);
  [[nodiscard]] bool is_under_fips() const;

  Policy policy_;
  bool traces_;
  std::string status_;
  Owned<OSSL_LIB_CTX, OSSL_LIB_CTX_free> library_;
  Owned<OSSL_PROVIDER, OSSL_PROVIDER_unload> stock_;
  void* context_ = this;
  std::array<std::atomic<const NamedGroup*>, 10> groups_{};
};

}  // namespace totient::provider
