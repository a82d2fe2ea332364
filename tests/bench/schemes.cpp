// What precomputed products gain: Fiat-Shamir beside RSA, and DH key generation beside derivation.
//
//     totient-bench-schemes [--verify] [KERNEL]
#include "bench/compare.hpp"
#include "support/records.hpp"

namespace totient::bench {
namespace {

namespace dh = crypto::dh;
namespace fs = crypto::fs;
namespace rsa = crypto::rsa;

Jobs signatures(const big::Engine& engine) {
  const rsa::PrivateKey rsa_key = test::own_rsa_key(3072, engine);
  const fs::PrivateKey fs_key = fs::PrivateKey::generate(3072, {engine});
  const auto message = [](std::size_t call) { return big::Integer(call).to_bytes(); };
  const auto verifying = [&](const auto& key) {
    std::vector<Bytes> made;
    while (made.size() < 8) made.push_back(sign(key, message(made.size())));
    return [=](std::size_t call) { verify(key.public_key(), message(call % 8), made[call % 8]); };
  };
  return {{"RSA-3072 signing", [=](std::size_t call) { sign(rsa_key, message(call)); }},
          {"Fiat-Shamir signing", [=](std::size_t call) { sign(fs_key, message(call)); }},
          {"RSA verifying", verifying(rsa_key)},
          {"Fiat-Shamir verifying", verifying(fs_key)}};
}

Jobs key_generation(const std::string& name, const big::Engine& engine) {
  const auto make_key = [](const dh::Group& group) {
    return dh::PrivateKey::generate(group).public_key();
  };
  const dh::Group group = dh::Group::named(name, {engine});
  const dh::PrivateKey key = dh::PrivateKey::generate(group);
  const dh::PublicKey without_table = key.public_key();
  std::vector<dh::PublicKey> peers;
  while (peers.size() < 8) peers.push_back(make_key(group));
  require(key.public_key() == without_table, "the table");
  return {{name + " derive",
           [=](std::size_t call) { static_cast<void>(key.derive_key(peers[call % 8])); }},
          {"a key from the table", [=](std::size_t /*call*/) { make_key(group); }},
          {"a new group and its first key",
           [=](std::size_t /*call*/) { make_key(dh::Group::named(name, {engine})); }}};
}

void run(const Invocation& invocation) {
  const big::Engine engine = chosen_engine(invocation);
  compare(signatures(engine), 15, invocation);
  for (const char* name : {"ffdhe2048", "ffdhe3072", "ffdhe4096"})
    compare(key_generation(name, engine), 15, invocation);
}

}  // namespace
}  // namespace totient::bench

int main(int argc, char** argv) {
  return totient::bench::run_benchmark(argc, argv, totient::bench::run);
}
