#pragma once

#include <optional>

#include "provider/key_manager.hpp"

namespace totient::provider {

/// As RsaKeys.
struct DhKeys {
  using Key = DH;
  using OwnedKey = Owned<DH, DH_free>;

  static constexpr int worth_copying = OSSL_KEYMGMT_SELECT_ALL;
  static constexpr int always_copied = 0;

  static void prepare();

  static void set_instance(DH* key, Instance& instance);
  static Instance* instance_of(const DH* key);
  static bool is_empty(const DH* key);
  static bool may_be_taken(const DH* key);
  static bool may_be_incomplete(const OSSL_PARAM* /*parameters*/) { return false; }
  static bool adopt(DH* key);
  static Instance* adopter_of(const DH* key);
  static void forget_numbers(DH* /*key*/) {}

  class Request {
   public:
    bool take(const OSSL_PARAM& parameter);
    void take_template(const DH* key) { template_group_ = DH_get_nid(key); }
    Attempt generate(DH* key, Instance& instance, Progress progress) const;

   private:
    int group_ = NID_undef;
    std::optional<int> template_group_;
    int exponent_bits_ = 0;
  };
};

}  // namespace totient::provider
