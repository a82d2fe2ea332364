// One of the stock key managers, with import, loading, duplication and generation replaced so that
// private keys get our arithmetic.
#pragma once

#include "provider/instance.hpp"

namespace totient::provider {

/// How a key's generation reports its progress. A callback that returns 0 cancels it.
struct Progress {
  OSSL_CALLBACK* callback;
  void* argument;
};

/// `Keys` is RsaKeys or DhKeys, and `Variant` tells apart the managers that share one of those.
template <class Keys, int Variant>
class KeyManager {
 public:
  /// Called once in a process, since it has only one OpenSSL.
  static std::vector<OSSL_DISPATCH> table_from(const OSSL_DISPATCH* stock) {
    stock_table() = stock;
    return table_with(
        stock, {entry(OSSL_FUNC_KEYMGMT_NEW, new_key),
#ifdef OSSL_FUNC_KEYMGMT_NEW_EX
                entry(OSSL_FUNC_KEYMGMT_NEW_EX, new_key_with),
#endif
                entry(OSSL_FUNC_KEYMGMT_LOAD, load), entry(OSSL_FUNC_KEYMGMT_IMPORT, import_into),
                entry(OSSL_FUNC_KEYMGMT_DUP, duplicate),
                entry(OSSL_FUNC_KEYMGMT_GEN_INIT, start_generation),
                entry(OSSL_FUNC_KEYMGMT_GEN_SET_TEMPLATE, set_template),
                entry(OSSL_FUNC_KEYMGMT_GEN_SET_PARAMS, set_parameters),
                entry(OSSL_FUNC_KEYMGMT_GEN_SETTABLE_PARAMS, settable_parameters),
                entry(OSSL_FUNC_KEYMGMT_GEN, generate),
                entry(OSSL_FUNC_KEYMGMT_GEN_CLEANUP, end_generation)});
  }

 private:
  using Key = typename Keys::Key;
  using OwnedKey = typename Keys::OwnedKey;

  static const OSSL_DISPATCH*& stock_table() {
    static constinit const OSSL_DISPATCH* table = nullptr;
    return table;
  }

  template <class Function>
  static Function* stock(int id) {
    return function_in<Function>(stock_table(), id);
  }

  // Import is not told the provider's context, so each key remembers its instance.
  static void* marked(void* key, void* context) {
    if (key != nullptr) Keys::set_instance(static_cast<Key*>(key), Instance::of(context));
    return key;
  }

  static void* new_key(void* context) {
    return marked(stock<OSSL_FUNC_keymgmt_new_fn>(OSSL_FUNC_KEYMGMT_NEW)(
                      Instance::of(context).stock_context()),
                  context);
  }

#ifdef OSSL_FUNC_KEYMGMT_NEW_EX
  static void* new_key_with(void* context, const OSSL_PARAM* parameters) {
    return marked(stock<OSSL_FUNC_keymgmt_new_ex_fn>(OSSL_FUNC_KEYMGMT_NEW_EX)(
                      Instance::of(context).stock_context(), parameters),
                  context);
  }
#endif

  static int export_from(const void* key, int selection, OSSL_CALLBACK* take, void* argument) {
    const auto send = stock<OSSL_FUNC_keymgmt_export_fn>(OSSL_FUNC_KEYMGMT_EXPORT);
    // NOLINTNEXTLINE(cppcoreguidelines-pro-type-const-cast): export changes nothing
    return send(const_cast<void*>(key), selection, take, argument);
  }

  // A key with our method can be duplicated only by way of an export.
  static bool can_be_copied(const void* key) {
    if (Keys::always_copied == 0) return true;
    const auto is_complete = [](const OSSL_PARAM* parameters, void* /*argument*/) {
      return Keys::may_be_incomplete(parameters) ? 0 : 1;
    };
    return export_from(key, OSSL_KEYMGMT_SELECT_PUBLIC_KEY | Keys::always_copied, is_complete,
                       nullptr) > 0;
  }

  // When we refuse a key, OpenSSL leaves it and its operations to the provider that has it. A key
  // that has been used cannot change its method.
  static int import_into(void* key_data, int selection, const OSSL_PARAM* parameters) {
    if (Keys::may_be_incomplete(parameters)) return 0;
    auto* const key = static_cast<Key*>(key_data);
    const bool is_fresh = Keys::is_empty(key);
    const int status =
        stock<OSSL_FUNC_keymgmt_import_fn>(OSSL_FUNC_KEYMGMT_IMPORT)(key, selection, parameters);
    if (!is_fresh) {
      Keys::forget_numbers(key);
    } else if (status > 0 && (selection & OSSL_KEYMGMT_SELECT_PRIVATE_KEY) != 0) {
      attempt([&] { return can_be_copied(key) && Keys::adopt(key); });
    }
    return status;
  }

  static void* copy(Instance& instance, const void* key, int selection) {
    struct Target {
      OwnedKey key;
      int selection;
    };
    Target target{OwnedKey(static_cast<Key*>(new_key(&instance))), selection | Keys::always_copied};
    const auto take = [](const OSSL_PARAM* parameters, void* argument) {
      const Target& into = *static_cast<Target*>(argument);
      return import_into(into.key.get(), into.selection, parameters);
    };
    if (!target.key) return nullptr;
    return export_from(key, target.selection, take, &target) > 0 ? target.key.release() : nullptr;
  }

  // The stock code may have used a key that it made, so it is a copy that gets our method.
  static void* with_our_method(Instance* instance, OwnedKey key) {
    const bool is_worth_it = key && instance != nullptr && Keys::may_be_taken(key.get());
    void* const adopted =
        is_worth_it ? copy(*instance, key.get(), OSSL_KEYMGMT_SELECT_ALL) : nullptr;
    return adopted != nullptr ? adopted : key.release();
  }

  // From one of our decoders, which has marked it.
  static void* load(const void* reference, std::size_t size) {
    OwnedKey key(static_cast<Key*>(
        stock<OSSL_FUNC_keymgmt_load_fn>(OSSL_FUNC_KEYMGMT_LOAD)(reference, size)));
    Instance* const instance = key ? Keys::instance_of(key.get()) : nullptr;
    return with_our_method(instance, std::move(key));
  }

  // The stock code refuses a key that has our method.
  static void* duplicate(const void* key, int selection) {
    Instance* const instance = Keys::adopter_of(static_cast<const Key*>(key));
    if (instance != nullptr && (selection & Keys::worth_copying) != 0)
      return copy(*instance, key, selection);
    return stock<OSSL_FUNC_keymgmt_dup_fn>(OSSL_FUNC_KEYMGMT_DUP)(key, selection);
  }

  // The stock code hears every request too. So it gives the errors, and is ready to take over.
  struct Generation {
    Instance* instance;
    void* stock;
    bool is_ours;
    typename Keys::Request request;
  };

  static Generation& generation_at(void* generation) {
    return *static_cast<Generation*>(generation);
  }

  static void* start_generation(void* context, int selection, const OSSL_PARAM* parameters) {
    auto* const generation = new (std::nothrow)
        Generation{&Instance::of(context), nullptr, selection == OSSL_KEYMGMT_SELECT_KEYPAIR, {}};
    if (generation == nullptr) return nullptr;
    generation->stock = stock<OSSL_FUNC_keymgmt_gen_init_fn>(OSSL_FUNC_KEYMGMT_GEN_INIT)(
        Instance::of(context).stock_context(), selection, parameters);
    if (generation->stock == nullptr) {
      delete generation;
      return nullptr;
    }
    note(*generation, parameters, true);
    return generation;
  }

  // We leave to the stock code a request that we do not wholly understand, that it refused in part,
  // or that gives one parameter twice.
  static void note(Generation& generation, const OSSL_PARAM* parameters, bool was_accepted) {
    generation.is_ours &= was_accepted;
    for (const OSSL_PARAM* each = parameters; each != nullptr && each->key != nullptr; ++each) {
      generation.is_ours &=
          OSSL_PARAM_locate_const(parameters, each->key) == each &&
          attempt([&] { return generation.request.take(*each); }) == Attempt::done;
    }
  }

  static int set_parameters(void* generation, const OSSL_PARAM* parameters) {
    const int status = stock<OSSL_FUNC_keymgmt_gen_set_params_fn>(OSSL_FUNC_KEYMGMT_GEN_SET_PARAMS)(
        generation_at(generation).stock, parameters);
    note(generation_at(generation), parameters, status > 0);
    return status;
  }

  static int set_template(void* generation, void* key) {
    const int status = stock<OSSL_FUNC_keymgmt_gen_set_template_fn>(
        OSSL_FUNC_KEYMGMT_GEN_SET_TEMPLATE)(generation_at(generation).stock, key);
    if (status > 0) generation_at(generation).request.take_template(static_cast<const Key*>(key));
    return status;
  }

  static const OSSL_PARAM* settable_parameters(void* generation, void* context) {
    return stock<OSSL_FUNC_keymgmt_gen_settable_params_fn>(OSSL_FUNC_KEYMGMT_GEN_SETTABLE_PARAMS)(
        generation != nullptr ? generation_at(generation).stock : nullptr,
        Instance::of(context).stock_context());
  }

  static void* generate(void* generation_data, OSSL_CALLBACK* callback, void* argument) {
    const auto& [instance, stock_generation, is_ours, request] = generation_at(generation_data);
    if (is_ours) {
      OwnedKey key(static_cast<Key*>(new_key(instance)));
      const Attempt result =
          key ? request.generate(key.get(), *instance, {callback, argument}) : Attempt::declined;
      if (result != Attempt::declined) return result == Attempt::done ? key.release() : nullptr;
    }
    OwnedKey key(static_cast<Key*>(stock<OSSL_FUNC_keymgmt_gen_fn>(OSSL_FUNC_KEYMGMT_GEN)(
        stock_generation, callback, argument)));
    return with_our_method(instance, std::move(key));
  }

  static void end_generation(void* generation) {
    if (generation == nullptr) return;
    stock<OSSL_FUNC_keymgmt_gen_cleanup_fn>(OSSL_FUNC_KEYMGMT_GEN_CLEANUP)(
        generation_at(generation).stock);
    delete &generation_at(generation);
  }
};

}  // namespace totient::provider
