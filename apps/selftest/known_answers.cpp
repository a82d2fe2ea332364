#include <algorithm>

#include "selftest/checks.hpp"
#include "totient/big/number_theory.hpp"
#include "totient/big/prime.hpp"
#include "totient/crypto/age.hpp"
#include "totient/crypto/cms.hpp"
#include "totient/crypto/hex.hpp"
#include "totient/crypto/stream_adapters.hpp"

namespace totient::app {
namespace {

// The build copies these from vectors/released. Their keys are public, and protect nothing.
SecretBytes released_file(std::string_view name) {
  const std::vector<std::pair<std::string_view, std::string_view>> files{
#include "released_files.inc"
  };
  const auto found =
      std::ranges::find_if(files, [&](const auto& file) { return file.first == name; });
  return crypto::from_hex(files.at(static_cast<std::size_t>(found - files.begin())).second).value();
}

class KnownAnswers {
 public:
  explicit KnownAnswers(const big::Engine& engine) : settings_{engine, true} {}

  [[nodiscard]] bool pkcs1_signature() const {
    const crypto::rsa::Signing signing{crypto::rsa::SignaturePadding::pkcs1};
    return std::ranges::equal(sign(rsa_key(), message_, signing),
                              released_file("message.pkcs1.sig")) &&
           verifies_only_message(rsa_key().public_key(), released_file("message.pkcs1.sig"),
                                 signing);
  }

  [[nodiscard]] bool pss_signature() const {
    const crypto::rsa::PrivateKey key = rsa_key();
    return verifies_only_message(key.public_key(), released_file("message.pss.sig")) &&
           verifies_only_message(key.public_key(), sign(key, message_));
  }

  [[nodiscard]] bool oaep_block() const {
    const crypto::rsa::PrivateKey key = rsa_key();
    return decrypt(key, released_file("message.oaep.block")) == message_ &&
           decrypt(key, encrypt(key.public_key(), message_)) == message_;
  }

  [[nodiscard]] bool pkcs1_block() const {
    const crypto::rsa::PrivateKey key = rsa_key();
    return decrypt_pkcs1(key, released_file("message.pkcs1.block")) == message_ &&
           decrypt_pkcs1(key, encrypt_pkcs1(key.public_key(), message_)) == message_;
  }

  [[nodiscard]] bool diffie_hellman() const {
    const crypto::dh::PrivateKey own = key_in("dh.pem").dh_private();
    return own.public_key() == key_in("dh.pub.pem").dh_public() &&
           own.derive_key(key_in("dh.x942.pub.pem").dh_public()) ==
               crypto::cms::parse_secret(released_file("secret.hex"));
  }

  [[nodiscard]] bool fiat_shamir() const {
    const auto key = crypto::fs::PrivateKey::generate(crypto::fs::min_weak_bits, settings_);
    return verifies_only_message(key_in("fs.pub.pem").fs_public(),
                                 released_file("message.fs.sig")) &&
           verifies_only_message(key.public_key(), sign(key, message_));
  }

  [[nodiscard]] bool age_file() const {
    return opens("message.age", [&](crypto::Source& in, crypto::Sink& out) {
      crypto::age::decrypt(std::array{rsa_key()}, in, out);
    });
  }

  [[nodiscard]] bool cms_file() const {
    return opens("message.marked.cms", [&](crypto::Source& in, crypto::Sink& out) {
      static_cast<void>(crypto::cms::decrypt({.rsa = {key_in("rsa.der")}}, in, out));
    });
  }

  // Two Mersenne numbers, of which only the first is prime.
  [[nodiscard]] bool primes() const {
    const auto is_prime = [&](std::size_t exponent) {
      return is_probable_prime((big::Integer(1) << exponent) - 1, 8, settings_.engine);
    };
    return is_prime(521) && !is_prime(523);
  }

  // Long enough for the transform.
  [[nodiscard]] bool integers() const {
    const big::Integer power = big::Integer(1) << 20'000;
    const big::Integer product = multiply(power - 1, power + 1, settings_.engine);
    return product == (power << 20'000) - 1 && mod(product + 5, power - 1, settings_.engine) == 5;
  }

 private:
  [[nodiscard]] crypto::Key key_in(std::string_view name) const {
    return crypto::Key::parse(released_file(name), settings_);
  }
  [[nodiscard]] crypto::rsa::PrivateKey rsa_key() const { return key_in("rsa.der").rsa_private(); }

  template <class PublicKey, class... Options>
  [[nodiscard]] bool verifies_only_message(const PublicKey& key, ByteView signature,
                                           const Options&... options) const {
    return verifies(key, message_, signature, options...) &&
           !verifies(key, ByteView(message_).subspan(1), signature, options...);
  }

  template <class Decrypt>
  [[nodiscard]] bool opens(std::string_view name, Decrypt decrypt) const {
    const SecretBytes file = released_file(name);
    crypto::MemorySource in(file);
    crypto::MemorySink out;
    decrypt(in, out);
    return out.bytes() == message_;
  }

  crypto::Settings settings_;
  SecretBytes message_ = released_file("message.txt");
};

}  // namespace

std::vector<SelfTest> known_answers(const big::Engine& engine) {
  const auto test = [&](const char* name, bool (KnownAnswers::*check)() const) {
    return SelfTest{name, engine.kernel_name(), [=] { return (KnownAnswers(engine).*check)(); }};
  };
  return {test("RSA signature, PKCS#1 v1.5", &KnownAnswers::pkcs1_signature),
          test("RSA signature, PSS", &KnownAnswers::pss_signature),
          test("RSA block, OAEP", &KnownAnswers::oaep_block),
          test("RSA block, PKCS#1 v1.5", &KnownAnswers::pkcs1_block),
          test("Diffie-Hellman", &KnownAnswers::diffie_hellman),
          test("Fiat-Shamir", &KnownAnswers::fiat_shamir),
          test("age file", &KnownAnswers::age_file),
          test("CMS file", &KnownAnswers::cms_file),
          test("Prime tests", &KnownAnswers::primes),
          test("Long products and division", &KnownAnswers::integers)};
}

}  // namespace totient::app
