// An RSA key at work, a streamed file, and a DH agreement.
#include <exception>
#include <iostream>
#include <sstream>
#include <totient/crypto/age.hpp>
#include <totient/crypto/key.hpp>

using namespace totient;
using namespace totient::crypto;

namespace {

// A Source and a Sink each have one method.
class Memory final : public Source, public Sink {
 public:
  std::size_t read(ByteSpan buffer) override {
    bytes_.read(reinterpret_cast<char*>(buffer.data()),
                static_cast<std::streamsize>(buffer.size()));
    return static_cast<std::size_t>(bytes_.gcount());
  }
  void write(ByteView bytes) override { bytes_ << text_of(bytes); }
  [[nodiscard]] std::string text() const { return bytes_.str(); }

 private:
  std::stringstream bytes_;
};

}  // namespace

int main() try {
  const SecretBytes pem = Key(rsa::PrivateKey::generate(3072)).encode(KeyFormat::pkcs8);
  const rsa::PrivateKey key = Key::parse(pem).rsa_private();

  const Bytes block = rsa::encrypt(key.public_key(), bytes_of("a block"));
  std::cout << "decrypted " << text_of(rsa::decrypt(key, block)) << '\n';

  const Bytes signature = rsa::sign(key, bytes_of("a promise"));
  rsa::verify(key.public_key(), bytes_of("a promise"), signature);  // or throws InputError

  Memory letter;
  Memory sealed;
  Memory opened;
  letter.write(bytes_of("a file"));
  age::encrypt({&key.public_key(), 1}, letter, sealed);
  age::decrypt({&key, 1}, sealed, opened);
  std::cout << "decrypted " << opened.text() << '\n';

  const auto group = dh::Group::named("ffdhe3072");
  const auto ours = dh::PrivateKey::generate(group);
  const auto theirs = dh::PrivateKey::generate(group);
  const bool agree = ours.derive_key(theirs.public_key()) == theirs.derive_key(ours.public_key());
  std::cout << "the two sides " << (agree ? "agree" : "differ") << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
