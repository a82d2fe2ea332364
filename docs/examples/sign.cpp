// sign KEY FILE...: writes FILE.sig for each file, signing all of them in one batch.
#include <fstream>
#include <iostream>
#include <totient/crypto/key.hpp>
#include <totient/crypto/stream_adapters.hpp>

using namespace totient;
using namespace totient::crypto;

int main(int argc, char** argv) try {
  if (argc < 3) throw std::invalid_argument("usage: sign KEY FILE...");
  const std::vector<std::string> files(argv + 2, argv + argc);

  std::ifstream key_file(argv[1], std::ios::binary);
  SecretBytes pem(max_key_file_size);
  pem.resize(IstreamSource(key_file).read_fully(pem));
  const rsa::PrivateKey key = Key::parse(pem).rsa_private();

  std::vector<Bytes> digests;
  for (const std::string& file : files) {
    std::ifstream in(file, std::ios::binary);
    IstreamSource source(in);
    digests.push_back(rsa::digest_to_sign(key.public_key(), source));
  }
  const std::vector<ByteView> batch(digests.begin(), digests.end());
  const std::vector<Bytes> signatures = rsa::sign_digests(key, batch);

  for (std::size_t i = 0; i < files.size(); ++i) {
    std::ofstream out(files[i] + ".sig", std::ios::binary);
    OstreamSink(out).write(signatures[i]);
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
