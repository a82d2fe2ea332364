// With the provider, every answer and every error is the one that OpenSSL gives alone.
#include <gtest/gtest.h>
#include <openssl/encoder.h>
#include <openssl/pem.h>

#include "provider/library.hpp"
#include "support/records.hpp"
#include "support/seeded_random.hpp"

namespace totient::test {
namespace {

namespace dh = crypto::dh;
using crypto::Key;

class ProviderKeys : public testing::Test {
 protected:
  // `ask` takes a Library. Returns whether totient did the work.
  template <class Ask>
  bool gives_the_same(Ask ask, bool succeeds = true) {
    const Answer expected = ask(stock);
    EXPECT_EQ(expected.bytes.has_value(), succeeds);
    return is_totients([&] { EXPECT_TRUE(ask(ours) == expected); });
  }

  bool signs_the_same(const Bytes& der) {
    return gives_the_same([&](const Library& in) { return in.sign(in.load(der).get(), message); });
  }

  bool derives_the_same(const Bytes& own, const Bytes& peer) {
    return gives_the_same(
        [&](const Library& in) { return in.derive(in.load(own).get(), in.load(peer).get()); });
  }

  static Bytes der_of(const Key& key) {
    const SecretBytes der = key.encode(crypto::KeyFormat::pkcs8, crypto::KeyEncoding::der);
    return {der.begin(), der.end()};
  }

  const Library ours = Library::with_totient();
  const Library stock = Library::stock();
  SeededRandom random;
  const Bytes message = random.bytes(50);
};

TEST_F(ProviderKeys, RsaSignaturesOfEachSize) {
  for (const std::size_t bits : {2048U, 3072U, 4096U})
    EXPECT_TRUE(signs_the_same(der_of(Key(own_rsa_key(bits))))) << bits;
  EXPECT_TRUE(
      signs_the_same(private_der(stock.generate("RSA", {{"rsa_keygen_primes", "3"}}).get())));
  EXPECT_TRUE(
      signs_the_same(private_der(stock.generate("RSA", {{"rsa_keygen_pubexp", "3"}}).get())));
}

TEST_F(ProviderKeys, RsaBlocksGoodAndBad) {
  const crypto::rsa::PrivateKey key = own_rsa_key(2048);
  const Bytes der = der_of(Key(key));
  const auto decrypts = [&](const Bytes& block, const char* padding, bool succeeds) {
    return gives_the_same(
        [&](const Library& in) { return in.decrypt(in.load(der).get(), block, padding); },
        succeeds);
  };
  const Bytes oaep = encrypt(key.public_key(), message, {crypto::Hash::sha1});
  EXPECT_TRUE(decrypts(oaep, "oaep", true));
  EXPECT_TRUE(decrypts(encrypt_pkcs1(key.public_key(), message), "pkcs1", true));
  EXPECT_TRUE(decrypts(encrypt_pkcs1(key.public_key(), message), "oaep", false));
  EXPECT_FALSE(decrypts(Bytes(256, 0xff), "none", false)) << "past the modulus";
  for (const std::ptrdiff_t zeros : {1, 8, 9, 200}) {
    Bytes plain = random.bytes(256);
    std::fill_n(plain.begin(), zeros, 0);
    EXPECT_TRUE(decrypts(key.public_key().raw_public(plain), "none", true)) << zeros;
  }
  EXPECT_TRUE(
      gives_the_same([&](const Library& in) { return in.decapsulate(in.load(der).get(), oaep); }));
}

TEST_F(ProviderKeys, RsaKeysThatWeDoNotTakeGoToOpenSsl) {
  EXPECT_FALSE(signs_the_same(der_of(Key(own_rsa_key(1024))))) << "small";
  EXPECT_FALSE(signs_the_same(
      private_der(stock.generate("RSA", {{"rsa_keygen_pubexp", "0x10000000000000000000d"}}).get())))
      << "a long exponent";

  const crypto::rsa::PrivateKey key = own_rsa_key(2048);
  const auto& [d, p, q, dp, dq, q_inverse, others] = key.parts();
  Numbers numbers{
      {"n", key.public_key().n()}, {"e", key.public_key().e()}, {"d", d.to_integer_vartime()}};
  const auto signs = [&](const Library& in) {
    return in.sign(in.from_numbers("RSA", numbers).get(), message);
  };
  EXPECT_FALSE(gives_the_same(signs)) << "no CRT values";
  numbers.insert(numbers.end(), {{"rsa-factor1", p.to_integer_vartime()},
                                 {"rsa-factor2", q.to_integer_vartime()},
                                 {"rsa-exponent1", dp.to_integer_vartime()},
                                 {"rsa-exponent2", dq.to_integer_vartime()},
                                 {"rsa-coefficient1", q_inverse.to_integer_vartime()}});
  EXPECT_TRUE(gives_the_same(signs));
  numbers.back().second += 1;
  EXPECT_FALSE(gives_the_same(signs)) << "a wrong CRT value";
}

TEST_F(ProviderKeys, RsaGeneration) {
  const auto generates = [&](const char* type, const KeyOptions& options, int bits) {
    OpenSslKey key;
    const bool is_ours = is_totients([&] { key = ours.generate(type, options); });
    EXPECT_EQ(EVP_PKEY_get_bits(key.get()), bits);
    EXPECT_TRUE(EVP_PKEY_is_a(key.get(), type));
    EXPECT_TRUE(stock.is_sound(stock.load(private_der(key.get())).get()));
    EXPECT_EQ(is_totients([&] { EXPECT_TRUE(ours.sign(key.get(), message).bytes); }), bits >= 2048);
    return is_ours;
  };
  EXPECT_TRUE(generates("RSA", {}, 2048));
  EXPECT_TRUE(generates(
      "RSA",
      {{"rsa_keygen_bits", "2304"}, {"rsa_keygen_pubexp", "65537"}, {"rsa_keygen_primes", "2"}},
      2304));
  EXPECT_TRUE(generates("RSA-PSS", {}, 2048));
  EXPECT_FALSE(generates("RSA", {{"rsa_keygen_bits", "1024"}}, 1024));
  EXPECT_FALSE(generates("RSA", {{"rsa_keygen_pubexp", "3"}}, 2048));
  EXPECT_FALSE(generates("RSA", {{"rsa_keygen_primes", "3"}}, 2048));
  EXPECT_FALSE(ours.generate("RSA", {{"rsa_keygen_bits", "100"}}));
  EXPECT_FALSE(ours.generate("RSA", {}, [](EVP_PKEY_CTX* /*context*/) { return 0; }))
      << "cancelled";
}

TEST_F(ProviderKeys, APssKeyKeepsItsRestrictionsAndSoDoesItsCopy) {
  const OpenSslKey key =
      ours.generate("RSA-PSS", {{"rsa_pss_keygen_md", "sha256"}, {"rsa_pss_keygen_saltlen", "20"}});
  const OpenSslKey copy(EVP_PKEY_dup(key.get()));
  const auto restrictions = Key::parse(private_der(copy.get())).rsa_public().usage().pss;
  ASSERT_TRUE(restrictions);
  EXPECT_EQ(restrictions->min_salt_size, 20U);
  EXPECT_TRUE(is_totients([&] { EXPECT_TRUE(ours.sign(copy.get(), message).bytes); }));
}

// A program may ask for a key without its parameters, which OpenSSL's encoders write all the same.
TEST_F(ProviderKeys, ANewKeyIsEncodedWhole) {
  const auto encoded = [](const OpenSslKey& key, int selection, const char* structure) {
    const provider::Owned<OSSL_ENCODER_CTX, OSSL_ENCODER_CTX_free> encoder(
        OSSL_ENCODER_CTX_new_for_pkey(key.get(), selection, "DER", structure, nullptr));
    Bytes der(4096);
    std::uint8_t* end = der.data();
    std::size_t left = der.size();
    EXPECT_EQ(OSSL_ENCODER_to_data(encoder.get(), &end, &left), 1);
    return Key::parse(ByteView(der.data(), end));
  };
  const OpenSslKey pss = ours.generate("RSA-PSS", {{"rsa_pss_keygen_md", "sha384"}});
  const OpenSslKey dh_key = ours.generate("DH", {{"group", "ffdhe2048"}});
  for (const auto& [selection, structure] :
       {std::pair(OSSL_KEYMGMT_SELECT_KEYPAIR, "PrivateKeyInfo"),
        std::pair(OSSL_KEYMGMT_SELECT_PUBLIC_KEY, "SubjectPublicKeyInfo")}) {
    EXPECT_TRUE(encoded(pss, selection, structure).rsa_public().usage().pss) << structure;
    EXPECT_EQ(encoded(dh_key, selection, structure).dh_public().group().name(), "ffdhe2048");
  }
}

TEST_F(ProviderKeys, OfASizeThatIsGivenTwiceTheFirstCounts) {
  std::array<std::size_t, 2> bits{2304, 2048};
  const std::array parameters{OSSL_PARAM_construct_size_t("bits", &bits.front()),
                              OSSL_PARAM_construct_size_t("bits", &bits.back()),
                              OSSL_PARAM_construct_end()};
  const auto size_in = [&](const Library& library) {
    const KeyContext context(EVP_PKEY_CTX_new_from_name(library.get(), "RSA", nullptr));
    EVP_PKEY* key = nullptr;
    EVP_PKEY_keygen_init(context.get());
    if (EVP_PKEY_CTX_set_params(context.get(), parameters.data()) > 0)
      EVP_PKEY_keygen(context.get(), &key);
    return EVP_PKEY_get_bits(OpenSslKey(key).get());
  };
  EXPECT_EQ(size_in(ours), size_in(stock));
}

TEST_F(ProviderKeys, APeerFromAFileMayBeGivenANewValue) {
  using Reader = EVP_PKEY* (*)(BIO*, OSSL_LIB_CTX*);
  const auto group = dh::Group::named("ffdhe2048");
  const OpenSslKey own = ours.generate("DH", {{"group", "ffdhe2048"}});
  const dh::PrivateKey own_key = Key::parse(private_der(own.get())).dh_private();
  const SecretBytes public_file = Key(own_key).encode(crypto::KeyFormat::spki);
  const SecretBytes private_file = Key(own_key).encode(crypto::KeyFormat::pkcs8);
  const SecretBytes group_file = crypto::encode_dh_parameters(group);
  const std::array<std::pair<ByteView, Reader>, 3> files{
      {{public_file,
        [](BIO* in, OSSL_LIB_CTX* library) {
          return PEM_read_bio_PUBKEY_ex(in, nullptr, nullptr, nullptr, library, nullptr);
        }},
       {private_file,
        [](BIO* in, OSSL_LIB_CTX* library) {
          return PEM_read_bio_PrivateKey_ex(in, nullptr, nullptr, nullptr, library, nullptr);
        }},
       {group_file, [](BIO* in, OSSL_LIB_CTX* library) {
          return PEM_read_bio_Parameters_ex(in, nullptr, library, nullptr);
        }}}};
  for (const auto& [file, read] : files) {
    const provider::Owned<BIO, BIO_free> in(
        BIO_new_mem_buf(file.data(), static_cast<int>(file.size())));
    const OpenSslKey peer(read(in.get(), ours.get()));
    for (int round = 0; round < 3; ++round) {
      const dh::PublicKey next = dh::PrivateKey::generate(group, random).public_key();
      const SecretBytes y = big::Secret(next.y()).to_bytes(group.size());
      ASSERT_EQ(EVP_PKEY_set1_encoded_public_key(peer.get(), y.data(), y.size()), 1);
      const Answer answer = ours.derive(own.get(), peer.get());
      EXPECT_EQ(big::Integer::from_bytes(answer.bytes.value()),
                big::Integer::from_bytes(own_key.shared_value(next)));
    }
  }
}

TEST_F(ProviderKeys, ACopyOfAUsedKeyOutlivesIt) {
  OpenSslKey rsa = ours.generate("RSA", {});
  OpenSslKey own = ours.generate("DH", {{"group", "ffdhe2048"}});
  const OpenSslKey peer = ours.generate_like(own.get());
  const Answer signature = ours.sign(rsa.get(), message);
  const Answer shared = ours.derive(own.get(), peer.get());
  rsa.reset(EVP_PKEY_dup(rsa.get()));
  own.reset(EVP_PKEY_dup(own.get()));
  EXPECT_TRUE(is_totients(
      [&] { EXPECT_TRUE(signature.bytes && ours.sign(rsa.get(), message) == signature); }));
  EXPECT_TRUE(is_totients(
      [&] { EXPECT_TRUE(shared.bytes && ours.derive(own.get(), peer.get()) == shared); }));

  const OpenSslKey parameters(EVP_PKEY_new());
  ASSERT_EQ(EVP_PKEY_copy_parameters(parameters.get(), own.get()), 1);
  EXPECT_EQ(EVP_PKEY_parameters_eq(parameters.get(), peer.get()), 1);
  EXPECT_FALSE(ours.derive(parameters.get(), peer.get()).bytes)
      << "the private value was copied too";
}

TEST_F(ProviderKeys, DhInEachNamedGroup) {
  for (const std::string_view name : dh::Group::names()) {
    const bool is_taken = name != "modp_1536";
    OpenSslKey key;
    EXPECT_EQ(is_totients([&] {
                key = ours.generate("DH", {{"group", std::string(name)}});
              }),
              is_taken)
        << name;
    const Bytes der = private_der(key.get());
    EXPECT_TRUE(stock.is_sound(stock.load(der).get())) << name;
    EXPECT_EQ(derives_the_same(
                  der, private_der(stock.generate("DH", {{"group", std::string(name)}}).get())),
              is_taken)
        << name;
  }
}

// From the fourth, they come from a table.
TEST_F(ProviderKeys, DhKeysFromAModelAndOfAnyLength) {
  const OpenSslKey model = ours.generate("DH", {{"group", "ffdhe2048"}});
  for (int i = 0; i < 6; ++i) {
    OpenSslKey key;
    EXPECT_TRUE(is_totients([&] { key = ours.generate_like(model.get()); }) || i > 2);
    EXPECT_TRUE(stock.is_sound(stock.load(private_der(key.get())).get()));
  }
  for (const std::size_t bits : {226U, 512U, 2040U}) {
    const Bytes der = private_der(
        ours.generate("DH", {{"group", "ffdhe2048"}, {"priv_len", std::to_string(bits)}}).get());
    EXPECT_NEAR(static_cast<double>(Key::parse(der).dh_private().x().trimmed_vartime().width()),
                static_cast<double>(bits) - 20, 20);
    EXPECT_TRUE(derives_the_same(der, private_der(model.get())));
  }
  EXPECT_FALSE(ours.generate("DH", {{"group", "ffdhe2048"}, {"priv_len", "100"}})) << "too short";
  EXPECT_FALSE(ours.generate("DH", {{"group", "ffdhe1"}}));
}

TEST_F(ProviderKeys, DhLeadingZerosBadPeersAndCustomGroups) {
  const auto group = dh::Group::named("ffdhe2048");
  const auto own = dh::PrivateKey::generate(group, random);
  auto peer = dh::PrivateKey::generate(group, random);
  while (own.shared_value(peer.public_key())[0] != 0)
    peer = dh::PrivateKey::generate(group, random);
  const Bytes der = der_of(Key(own));
  EXPECT_TRUE(derives_the_same(der, der_of(Key(peer))));

  const big::Integer& p = group.parameters().p;
  for (const big::Integer& y : {big::Integer(0), big::Integer(1), p - 1, p, p + 1}) {
    gives_the_same(
        [&](const Library& in) {
          return in.derive(in.load(der).get(),
                           in.from_numbers("DH", {{"p", p}, {"g", 2}, {"pub", y}}).get());
        },
        false);
  }

  EXPECT_FALSE(gives_the_same([&](const Library& in) {
    return in.derive(in.from_numbers("DH", {{"p", p}, {"g", 5}, {"priv", p >> 1700}}).get(),
                     in.from_numbers("DH", {{"p", p}, {"g", 5}, {"pub", 25}}).get());
  }));
}

}  // namespace
}  // namespace totient::test
