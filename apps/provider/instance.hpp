#pragma once

#include <array>
#include <atomic>
#include <mutex>

#include "provider/offer.hpp"
#include "provider/policy.hpp"
#include "totient/crypto/dh.hpp"

namespace totient::provider {

/// The provider, as loaded into one of OpenSSL's library contexts. OpenSSL keeps it alive for as
/// long as any key of ours lives. Any number of threads may use it, and no operation waits for
/// another.
///
/// Most of what we offer is the *stock* code, which is that of the host's default provider.
class Instance final : public Random {
 public:
  explicit Instance(const Core& core);
  Instance(const Instance&) = delete;
  Instance& operator=(const Instance&) = delete;
  ~Instance() override;

  /// From the provider context that OpenSSL passes around.
  static Instance& of(void* context) { return *static_cast<Instance*>(context); }

  /// Null unless we offer the stock code's algorithms. The host may activate that provider after
  /// us.
  [[nodiscard]] const OSSL_PROVIDER* find_stock();
  /// What the stock code's constructors take in the place of our context, once it has been found.
  [[nodiscard]] void* stock_context() const { return stock_context_; }
  /// How much of the stock code we offer, once it has been found.
  [[nodiscard]] Terms terms();
  /// Whether a new key of this type would be ours, in a program that asks with this query.
  [[nodiscard]] bool manages(const char* key_type, const char* query) const;
  /// What the provider does, or why it stands aside. It lives as long as the instance.
  [[nodiscard]] const char* status() const;
  [[nodiscard]] const Policy& policy() const { return policy_; }

  /// From the host's OpenSSL, so that its choice of generator and its sandbox hold for us too.
  void fill(ByteSpan out) override;

  /// With TOTIENT_PROVIDER_TRACE set, says on standard error that we did this. Call it within
  /// `attempt`.
  void trace(const char* scheme, std::size_t bits, const char* operation) const;

  struct NamedGroup {
    crypto::dh::Group group;
    big::Modulus prime;
  };

  /// By OpenSSL's number for it. Null for a group that we do not take.
  const NamedGroup* group(int nid);

 private:
  [[nodiscard]] const char* hosts_objection() const;
  [[nodiscard]] bool offers_dh();

  Core core_;
  Policy policy_;
  bool traces_;
  std::once_flag dh_decision_;
  bool offers_dh_ = false;
  std::string status_;
  OSSL_LIB_CTX* library_ = nullptr;  // the host's; null stands for its default one
  std::atomic<void*> stock_context_ = nullptr;
  std::array<std::atomic<const NamedGroup*>, 10> groups_{};
};

}  // namespace totient::provider
