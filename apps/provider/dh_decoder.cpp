#include "provider/dh_decoder.hpp"

#include <string>

#include "provider/dh.hpp"
#include "provider/trampolines.hpp"

namespace totient::provider {
namespace {

struct Decoder {
  const OSSL_DISPATCH* functions;
  void* stock;
  Instance* instance;
  std::string query;  // the program's, if OpenSSL passes it on
};

Decoder& decoder_at(void* decoder) { return *static_cast<Decoder*>(decoder); }

void* new_decoder(const OSSL_DISPATCH* functions, void* context) {
  Instance& instance = Instance::of(context);
  std::unique_ptr<Decoder> decoder(new (std::nothrow) Decoder{functions, nullptr, &instance, {}});
  if (!decoder) return nullptr;
  decoder->stock = function_in<OSSL_FUNC_decoder_newctx_fn>(
      functions, OSSL_FUNC_DECODER_NEWCTX)(instance.stock_context());
  return decoder->stock != nullptr ? decoder.release() : nullptr;
}

// The stock function `Id`, on the stock decoder.
template <int Id, class Result, class... Rest>
Result pass_on(void* decoder, Rest... rest) {
  return function_in<Result(void*, Rest...)>(decoder_at(decoder).functions, Id)(
      decoder_at(decoder).stock, rest...);
}

void free_decoder(void* decoder) {
  if (decoder == nullptr) return;
  pass_on<OSSL_FUNC_DECODER_FREECTX, void>(decoder);
  delete &decoder_at(decoder);
}

int set_parameters(void* decoder, const OSSL_PARAM* parameters) try {
  const OSSL_PARAM* const given =
      OSSL_PARAM_locate_const(parameters, OSSL_DECODER_PARAM_PROPERTIES);
  const char* query = nullptr;
  if (given != nullptr && OSSL_PARAM_get_utf8_string_ptr(given, &query) != 0 && query != nullptr)
    decoder_at(decoder).query = query;
  return pass_on<OSSL_FUNC_DECODER_SET_CTX_PARAMS, int>(decoder, parameters);
} catch (const std::bad_alloc&) {
  return 0;
}

// A key goes to its manager by reference, with nothing that names the provider. So it is marked
// here.
int decode(void* decoder, OSSL_CORE_BIO* in, int selection, OSSL_CALLBACK* take, void* argument,
           OSSL_PASSPHRASE_CALLBACK* ask, void* ask_argument) {
  // Success with nothing decoded makes OpenSSL try the next decoder.
  if (!decoder_at(decoder).instance->manages("DH", decoder_at(decoder).query.c_str())) return 1;
  struct Taker {
    Instance* instance;
    OSSL_CALLBACK* take;
    void* argument;
  };
  Taker taker{decoder_at(decoder).instance, take, argument};
  OSSL_CALLBACK* const mark = [](const OSSL_PARAM* object, void* data) {
    const Taker& next = *static_cast<Taker*>(data);
    const OSSL_PARAM* const reference =
        OSSL_PARAM_locate_const(object, OSSL_OBJECT_PARAM_REFERENCE);
    if (reference != nullptr && reference->data_size == sizeof(DH*))
      DhKeys::set_instance(*static_cast<DH**>(reference->data), *next.instance);
    return next.take(object, next.argument);
  };
  return pass_on<OSSL_FUNC_DECODER_DECODE, int>(decoder, in, selection, mark,
                                                static_cast<void*>(&taker), ask, ask_argument);
}

}  // namespace

std::vector<OSSL_DISPATCH> dh_decoder_from(const OSSL_DISPATCH* stock) {
  using Constructors = Trampolines<new_decoder, const OSSL_DISPATCH*, void*>;
  return table_with(stock, {entry(OSSL_FUNC_DECODER_NEWCTX, Constructors::for_value(stock)),
                            entry(OSSL_FUNC_DECODER_FREECTX, free_decoder),
                            entry(OSSL_FUNC_DECODER_DECODE, decode),
                            entry(OSSL_FUNC_DECODER_SET_CTX_PARAMS, set_parameters),
                            entry(OSSL_FUNC_DECODER_EXPORT_OBJECT,
                                  pass_on<OSSL_FUNC_DECODER_EXPORT_OBJECT, int, const void*,
                                          std::size_t, OSSL_CALLBACK*, void*>)});
}

}  // namespace totient::provider
