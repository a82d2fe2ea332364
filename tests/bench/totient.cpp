#include "bench/contender.hpp"

namespace totient::bench {
namespace {

using big::Secret;

Bytes plain(const SecretBytes& bytes) { return {bytes.begin(), bytes.end()}; }

// The public calls, with all their protections.
class Totient final : public Contender {
 public:
  explicit Totient(big::Engine engine) : engine_(std::move(engine)) {}

  [[nodiscard]] std::string name() const override { return "totient"; }

  [[nodiscard]] Operation rsa_private(const RsaWork& work) const override {
    return [work](std::size_t i) { return plain(work.key.raw_private(work.blocks[i])); };
  }

  [[nodiscard]] Operation rsa_batch(const RsaWork& work) const override {
    return [work](std::size_t /*input*/) {
      Bytes results;
      for (const SecretBytes& result : work.key.raw_private_batch(
               std::vector<ByteView>(work.blocks.begin(), work.blocks.end()))) {
        results.insert(results.end(), result.begin(), result.end());
      }
      return results;
    };
  }

  [[nodiscard]] Operation rsa_public(const RsaWork& work) const override {
    return [work](std::size_t i) { return work.key.public_key().raw_public(work.blocks[i]); };
  }

  [[nodiscard]] Operation power(const PowerWork& work) const override {
    return [n = big::Modulus(Secret::from_bytes(work.modulus), engine_),
            exponent = Secret::from_bytes(work.exponent),
            bases = converted(work.bases, Secret::from_bytes),
            size = work.modulus.size()](std::size_t i) {
      return plain(n.reduce(bases[i]).pow(exponent).value().to_bytes(size));
    };
  }

  [[nodiscard]] Operation dh_derive(const DhWork& work) const override {
    return [work](std::size_t i) { return plain(work.key.shared_value(work.peers[i])); };
  }

 private:
  big::Engine engine_;
};

}  // namespace

std::unique_ptr<Contender> totient_on(const big::Engine& engine) {
  return std::make_unique<Totient>(engine);
}

Bytes random_number(std::size_t bits, std::size_t size) {
  return plain(Secret::random(bits).with_bit(bits - 1).with_bit(0).to_bytes(size));
}

RsaWork RsaWork::fresh(std::size_t bits, const crypto::Settings& settings) {
  RsaWork work{crypto::rsa::PrivateKey::generate(bits, settings), {}};
  while (work.blocks.size() < input_count) work.blocks.push_back(random_number(bits - 1, bits / 8));
  return work;
}

DhWork DhWork::fresh(std::size_t bits, const crypto::Settings& settings) {
  const auto group = crypto::dh::Group::named("ffdhe" + std::to_string(bits), settings);
  DhWork work{crypto::dh::PrivateKey::generate(group), {}};
  while (work.peers.size() < input_count)
    work.peers.push_back(crypto::dh::PrivateKey::generate(group).public_key());
  return work;
}

}  // namespace totient::bench
