#pragma once

#include "provider/key_manager.hpp"

namespace totient::provider {

/// What a KeyManager needs to know of one kind of key.
struct RsaKeys {
  using Key = RSA;
  using OwnedKey = Owned<RSA, RSA_free>;

  /// As the stock duplication has it, in OpenSSL's selection bits.
  static constexpr int worth_copying = OSSL_KEYMGMT_SELECT_KEYPAIR;
  static constexpr int always_copied = OSSL_KEYMGMT_SELECT_OTHER_PARAMETERS;

  /// Makes what all the keys share. It comes before any other call.
  static void prepare();

  static void set_instance(RSA* key, Instance& instance);
  /// Null for a key that no key manager or decoder of ours made.
  static Instance* instance_of(const RSA* key);
  static bool is_empty(const RSA* key);
  /// Going by what is quick to see.
  static bool may_be_taken(const RSA* key);
  /// Whether these parameters may come from an export that left out a restriction. An export omits
  /// a hash that it has no name for, such as SHA-3, and an import takes an omitted hash for SHA-1.
  static bool may_be_incomplete(const OSSL_PARAM* parameters);
  /// Gives our method to a key that was never used, if it may be taken.
  static bool adopt(RSA* key);
  /// Null unless the key has our method.
  static Instance* adopter_of(const RSA* key);
  /// For when a key's numbers have changed.
  static void forget_numbers(RSA* key);

  /// What a program has asked of a new key pair.
  class Request {
   public:
    /// False for a parameter that only the stock code can honour.
    bool take(const OSSL_PARAM& parameter);
    static void take_template(const RSA* /*key*/) {}
    /// Fills in an empty key.
    Attempt generate(RSA* key, Instance& instance, Progress progress) const;

   private:
    std::size_t bits_ = 2048;
  };
};

}  // namespace totient::provider
