#include <openssl/bn.h>
#include <openssl/dh.h>
#include <openssl/evp.h>
#include <openssl/rsa.h>
#include <openssl/x509.h>

#include <memory>
#include <stdexcept>

#include "bench/contender.hpp"

namespace totient::bench {
namespace {

using crypto::Key;
using Context = std::shared_ptr<EVP_PKEY_CTX>;
using Number = std::shared_ptr<BIGNUM>;

void require(int status) {
  if (status <= 0) throw std::runtime_error("an OpenSSL call failed");
}

std::shared_ptr<EVP_PKEY> import_key(OSSL_LIB_CTX* library, const Key& key) {
  const SecretBytes der =
      key.encode(key.is_private() ? crypto::KeyFormat::pkcs8 : crypto::KeyFormat::spki,
                 crypto::KeyEncoding::der);
  const unsigned char* cursor = der.data();
  const auto decode = key.is_private() ? d2i_AutoPrivateKey_ex : d2i_PUBKEY_ex;
  return {decode(nullptr, &cursor, static_cast<long>(der.size()), library, nullptr), EVP_PKEY_free};
}

Context context_for(OSSL_LIB_CTX* library, const Key& key, int (*init)(EVP_PKEY_CTX*)) {
  Context context(EVP_PKEY_CTX_new_from_pkey(library, import_key(library, key).get(), nullptr),
                  EVP_PKEY_CTX_free);
  require(init(context.get()));
  return context;
}

Number import_number(const Bytes& bytes) {
  return {BN_bin2bn(bytes.data(), static_cast<int>(bytes.size()), nullptr), BN_free};
}

Operation raw_rsa(OSSL_LIB_CTX* library, const RsaWork& work, int (*init)(EVP_PKEY_CTX*),
                  decltype(&EVP_PKEY_encrypt) apply) {
  const Context context = context_for(library, Key(work.key), init);
  require(EVP_PKEY_CTX_set_rsa_padding(context.get(), RSA_NO_PADDING));
  return [context, apply, blocks = work.blocks](std::size_t i) {
    std::size_t size = blocks[i].size();
    Bytes out(size);
    require(apply(context.get(), out.data(), &size, blocks[i].data(), blocks[i].size()));
    return out;
  };
}

class OpenSsl final : public Contender {
 public:
  explicit OpenSsl(OSSL_LIB_CTX* library) : library_(library) {}

  [[nodiscard]] std::string name() const override { return "OpenSSL"; }

  [[nodiscard]] Operation rsa_private(const RsaWork& work) const override {
    return raw_rsa(library_, work, EVP_PKEY_decrypt_init, EVP_PKEY_decrypt);
  }

  [[nodiscard]] Operation rsa_public(const RsaWork& work) const override {
    return raw_rsa(library_, work, EVP_PKEY_encrypt_init, EVP_PKEY_encrypt);
  }

  [[nodiscard]] Operation power(const PowerWork& work) const override {
    const std::shared_ptr<BN_CTX> scratch(BN_CTX_new(), BN_CTX_free);
    const std::shared_ptr<BN_MONT_CTX> montgomery(BN_MONT_CTX_new(), BN_MONT_CTX_free);
    const Number n = import_number(work.modulus);
    require(BN_MONT_CTX_set(montgomery.get(), n.get(), scratch.get()));
    return
        [=, exponent = import_number(work.exponent), result = import_number(work.modulus),
         bases = converted(work.bases, import_number), size = work.modulus.size()](std::size_t i) {
          require(BN_mod_exp_mont_consttime(result.get(), bases[i].get(), exponent.get(), n.get(),
                                            scratch.get(), montgomery.get()));
          Bytes out(size);
          require(BN_bn2binpad(result.get(), out.data(), static_cast<int>(size)));
          return out;
        };
  }

  [[nodiscard]] Operation dh_derive(const DhWork& work) const override {
    std::vector<Context> contexts;
    for (const auto& peer : work.peers) {
      contexts.push_back(context_for(library_, Key(work.key), EVP_PKEY_derive_init));
      require(EVP_PKEY_CTX_set_dh_pad(contexts.back().get(), 1));
      require(
          EVP_PKEY_derive_set_peer(contexts.back().get(), import_key(library_, Key(peer)).get()));
    }
    return [contexts, length = work.key.group().size()](std::size_t i) {
      std::size_t size = length;
      Bytes out(size);
      require(EVP_PKEY_derive(contexts[i].get(), out.data(), &size));
      return out;
    };
  }

 private:
  OSSL_LIB_CTX* library_;
};

}  // namespace

std::unique_ptr<Contender> openssl_in(OSSL_LIB_CTX* library) {
  return std::make_unique<OpenSsl>(library);
}

const Contender& openssl() {
  static const OpenSsl contender(nullptr);
  return contender;
}

}  // namespace totient::bench
