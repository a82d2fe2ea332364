// Encrypted files: to a key, under a passphrase, and with the wrong passphrase.
#include <iostream>
#include <totient/crypto/age.hpp>
#include <totient/crypto/stream_adapters.hpp>

using namespace totient;
using namespace totient::crypto;

namespace {

void to_a_key(Sink& screen) {
  const auto key = rsa::PrivateKey::generate(3072);
  MemorySource letter(bytes_of("for a key\n"));
  MemorySink sealed;
  age::encrypt({&key.public_key(), 1}, letter, sealed);

  MemorySource file(sealed.bytes());
  age::decrypt({&key, 1}, file, screen);
}

void under_a_passphrase(Sink& screen) {
  const SecretBytes passphrase{'o', 'p', 'e', 'n'};
  MemorySource letter(bytes_of("for a passphrase\n"));
  MemorySink sealed;
  age::encrypt_to({age::passphrase_recipient(passphrase)}, letter, sealed);

  const auto open_with = [&](const SecretBytes& answer) {
    MemorySource file(sealed.bytes());
    age::decrypt_with({age::passphrase_identity([&] { return answer; })}, file, screen);
  };
  open_with(passphrase);
  try {
    open_with({'s', 'h', 'u', 't'});
  } catch (const Error& error) {
    if (error.code() != Error::Code::wrong_passphrase) throw;
    std::cout << "try again\n";
  }
}

}  // namespace

int main() try {
  OstreamSink screen(std::cout);
  to_a_key(screen);
  under_a_passphrase(screen);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
