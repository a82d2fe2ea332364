// Which provider gets the work, and that a DH key lives where its work is done.
#include <gtest/gtest.h>
#include <openssl/pem.h>
#include <openssl/store.h>

#include <map>

#include "provider/library.hpp"
#include "support/records.hpp"
#include "support/seeded_random.hpp"
#include "support/shell.hpp"

namespace totient::test {
namespace {

namespace dh = crypto::dh;
using crypto::Key;

constexpr const char* by_own_property = "?totient.arithmetic=yes";
constexpr const char* by_name = "?provider=totient";

class ProviderPreference : public testing::Test {
 protected:
  using Source = std::function<EVP_PKEY*(OSSL_LIB_CTX*, const char* query)>;

  ProviderPreference() {
    folder.write("public", text_of(Key(own).encode(crypto::KeyFormat::spki)));
    folder.write("private", text_of(Key(own).encode(crypto::KeyFormat::pkcs8)));
    folder.write("group", text_of(crypto::encode_dh_parameters(group)));
  }

  [[nodiscard]] provider::Owned<BIO, BIO_free> opened(const char* name) const {
    return provider::Owned<BIO, BIO_free>(BIO_new_file(folder.path(name).c_str(), "r"));
  }

  [[nodiscard]] std::map<std::string, Source> sources() const {
    return {{"public file",
             [this](OSSL_LIB_CTX* library, const char* query) {
               return PEM_read_bio_PUBKEY_ex(opened("public").get(), nullptr, nullptr, nullptr,
                                             library, query);
             }},
            {"private file",
             [this](OSSL_LIB_CTX* library, const char* query) {
               return PEM_read_bio_PrivateKey_ex(opened("private").get(), nullptr, nullptr, nullptr,
                                                 library, query);
             }},
            {"group file",
             [this](OSSL_LIB_CTX* library, const char* query) {
               return PEM_read_bio_Parameters_ex(opened("group").get(), nullptr, library, query);
             }},
            {"store",
             [this](OSSL_LIB_CTX* library, const char* query) {
               const provider::Owned<OSSL_STORE_CTX, OSSL_STORE_close> store(
                   OSSL_STORE_open_ex(folder.path("public").c_str(), library, query, nullptr,
                                      nullptr, nullptr, nullptr, nullptr));
               const provider::Owned<OSSL_STORE_INFO, OSSL_STORE_INFO_free> item(
                   OSSL_STORE_load(store.get()));
               return item ? OSSL_STORE_INFO_get1_PUBKEY(item.get()) : nullptr;
             }},
            {"generation", [](OSSL_LIB_CTX* library, const char* query) {
               const KeyContext context(EVP_PKEY_CTX_new_from_name(library, "DH", query));
               EVP_PKEY* key = nullptr;
               EVP_PKEY_keygen_init(context.get());
               EVP_PKEY_CTX_set_group_name(context.get(), "ffdhe2048");
               EVP_PKEY_keygen(context.get(), &key);
               return key;
             }}};
  }

  // For a peer from each source, with either provider listed first.
  void expect_new_values_to_count(Library::Setup setup, const char* key_query, const char* query) {
    for (const char* providers :
         {"totient = ours\ndefault = stock\n", "default = stock\ntotient = ours\n"}) {
      setup.providers = providers;
      for (const auto& [name, source] : sources()) {
        SCOPED_TRACE(testing::Message() << providers << setup.properties << ", " << name << " with "
                                        << key_query << ", deriving with " << query);
        const Library library(setup);
        const OpenSslKey peer(source(library.get(), key_query));
        ASSERT_TRUE(peer);
        expect_each_value_to_count(library, peer.get(), query);
      }
    }
  }

  void expect_each_value_to_count(const Library& library, EVP_PKEY* peer, const char* query) const {
    const OpenSslKey key = library.load(Key(own));
    for (const dh::PublicKey& next : peers) {
      const SecretBytes y = big::Secret(next.y()).to_bytes(group.size());
      ASSERT_EQ(EVP_PKEY_set1_encoded_public_key(peer, y.data(), y.size()), 1);
      const Answer answer = library.derive(key.get(), peer, query);
      EXPECT_TRUE(answer.bytes && big::Integer::from_bytes(*answer.bytes) ==
                                      big::Integer::from_bytes(own.shared_value(next)));
    }
  }

  static std::string manager_of(const char* type, const Library& library, const char* query) {
    const provider::Owned<EVP_KEYMGMT, EVP_KEYMGMT_free> manager(
        EVP_KEYMGMT_fetch(library.get(), type, query));
    return manager ? OSSL_PROVIDER_get0_name(EVP_KEYMGMT_get0_provider(manager.get())) : "";
  }

  SeededRandom random;
  const Shell folder;
  const dh::Group group = dh::Group::named("ffdhe2048");
  const dh::PrivateKey own = dh::PrivateKey::generate(group, random);
  const std::array<dh::PublicKey, 2> peers{dh::PrivateKey::generate(group, random).public_key(),
                                           dh::PrivateKey::generate(group, random).public_key()};
};

TEST_F(ProviderPreference, UnaskedItLeavesDhToOpenSsl) {
  for (const char* setting : {"", "off"}) {
    const Library library({.dh = setting});
    EXPECT_EQ(manager_of("RSA", library, ""), "totient");
    for (const char* type : {"DH", "DHX"})
      EXPECT_EQ(manager_of(type, library, "provider=totient"), "");
  }
}

TEST_F(ProviderPreference, UnaskedAPeerMayBeGivenANewValueUnderAnyQuery) {
  for (const char* properties : {"", by_name, by_own_property}) {
    for (const char* query : {"", "provider!=fips", "provider=default"}) {
      expect_new_values_to_count({.properties = properties, .dh = ""}, query, "");
      expect_new_values_to_count({.properties = properties, .dh = ""}, "", query);
    }
  }
}

TEST_F(ProviderPreference, WithDhAPeerMayBeGivenANewValue) {
  expect_new_values_to_count({.properties = by_name}, "", "");
  for (const char* key_query : {"", "provider!=fips"}) {
    for (const char* query : {"", "provider!=fips"})
      expect_new_values_to_count({.properties = by_own_property}, key_query, query);
  }
}

TEST_F(ProviderPreference, WithDhButNotPreferredAPeerMayBeGivenANewValue) {
  for (const char* properties : {"", "?provider=default", "provider!=fips"})
    expect_new_values_to_count({.properties = properties}, "", "");
}

TEST_F(ProviderPreference, ItsDecodersStandAsideOnceAnotherProviderIsPreferred) {
  for (const auto& [name, source] : sources()) {
    SCOPED_TRACE(name);
    const Library library = Library::with_totient();
    ASSERT_EQ(manager_of("DH", library, ""), "totient");
    ASSERT_EQ(EVP_set_default_properties(library.get(), "?provider=default"), 1);
    const OpenSslKey peer(source(library.get(), ""));
    ASSERT_TRUE(peer);
    expect_each_value_to_count(library, peer.get(), "");
  }
}

TEST_F(ProviderPreference, ItsOwnPropertyOutlastsAQueryThatNamesProvider) {
  const Library library(
      {.providers = "default = stock\ntotient = ours\n", .properties = by_own_property});
  EXPECT_EQ(manager_of("RSA", library, "provider!=fips"), "totient");
  EXPECT_EQ(manager_of("RSA", library, "provider=default"), "default");
}

// A provider for hardware. It can only be chosen, and does no work.
int start_token(const OSSL_CORE_HANDLE* /*handle*/, const OSSL_DISPATCH* /*core*/,
                const OSSL_DISPATCH** functions, void** context) {
  static const std::array manager{
      provider::entry(
          OSSL_FUNC_KEYMGMT_NEW, +[](void* /*context*/) -> void* { return nullptr; }),
      provider::entry(
          OSSL_FUNC_KEYMGMT_FREE, +[](void* /*key*/) {}),
      provider::entry(
          OSSL_FUNC_KEYMGMT_HAS, +[](const void* /*key*/, int /*selection*/) { return 0; }),
      OSSL_DISPATCH{}};
  static const std::array algorithms{OSSL_ALGORITHM{"RSA", "provider=tpm", manager.data(), ""},
                                     OSSL_ALGORITHM{}};
  const auto query = [](void* /*context*/, int operation, int* is_temporary) {
    *is_temporary = 0;
    return operation == OSSL_OP_KEYMGMT ? algorithms.data() : nullptr;
  };
  static const std::array table{provider::entry(OSSL_FUNC_PROVIDER_QUERY_OPERATION, +query),
                                OSSL_DISPATCH{}};
  *functions = table.data();
  *context = nullptr;
  return 1;
}

TEST_F(ProviderPreference, AProviderThatTheProgramPrefersWins) {
  const Library library({.providers = "default = stock\ntotient = ours\n",
                         .properties = std::string(by_name) + ',' + by_own_property});
  OSSL_PROVIDER_add_builtin(library.get(), "tpm", start_token);
  const provider::Owned<OSSL_PROVIDER, OSSL_PROVIDER_unload> token(
      OSSL_PROVIDER_load(library.get(), "tpm"));
  EXPECT_EQ(manager_of("RSA", library, "?provider=tpm"), "tpm");
  EXPECT_EQ(manager_of("RSA", library, "?provider=default"), "default");
  EXPECT_EQ(manager_of("RSA", library, ""), "totient");
}

}  // namespace
}  // namespace totient::test
