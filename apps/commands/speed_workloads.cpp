#include "commands/speed_workloads.hpp"

#include <array>
#include <utility>

#include "base/argument_text.hpp"
#include "base/errors.hpp"
#include "totient/crypto/dh.hpp"
#include "totient/crypto/fs.hpp"
#include "totient/crypto/rsa.hpp"

namespace totient::app {
namespace {

namespace dh = crypto::dh;
namespace fs = crypto::fs;
namespace rsa = crypto::rsa;
using big::Secret;
using crypto::Settings;

// Calls `use` on each of a few inputs in turn.
template <class Make, class Use>
Operation cycling(const Make& make, const Use& use) {
  std::vector<decltype(make())> inputs;
  while (inputs.size() < 8) inputs.push_back(make());
  return [inputs, use](std::size_t i) { static_cast<void>(use(inputs[i % inputs.size()])); };
}

SecretBytes random_block(const rsa::PublicKey& key) {
  return Secret::random(key.bits() - 1).to_bytes(key.size());
}

dh::Group ffdhe(std::size_t bits, const Settings& settings) {
  return dh::Group::named("ffdhe" + std::to_string(bits), settings);
}

Operation rsa_private(std::size_t bits, const Settings& settings) {
  const auto key = rsa::PrivateKey::generate(bits, settings);
  return cycling([&] { return random_block(key.public_key()); },
                 [key](ByteView block) { return key.raw_private(block); });
}

constexpr std::size_t batch_size = 8;

Operation rsa_private_batch(std::size_t bits, const Settings& settings) {
  const auto key = rsa::PrivateKey::generate(bits, settings);
  const auto random_blocks = [&] {
    std::vector<SecretBytes> blocks;
    while (blocks.size() < batch_size) blocks.push_back(random_block(key.public_key()));
    return blocks;
  };
  return cycling(random_blocks, [key](const std::vector<SecretBytes>& blocks) {
    return key.raw_private_batch(std::vector<ByteView>(blocks.begin(), blocks.end()));
  });
}

Operation rsa_public(std::size_t bits, const Settings& settings) {
  const rsa::PublicKey key = rsa::PrivateKey::generate(bits, settings).public_key();
  return cycling([&] { return random_block(key); },
                 [key](ByteView block) { return key.raw_public(block); });
}

Operation rsa_keygen(std::size_t bits, const Settings& settings) {
  return [=](std::size_t /*call*/) { rsa::PrivateKey::generate(bits, settings); };
}

Operation dh_derive(std::size_t bits, const Settings& settings) {
  const auto key = dh::PrivateKey::generate(ffdhe(bits, settings));
  return cycling([&] { return dh::PrivateKey::generate(key.group()).public_key(); },
                 [key](const dh::PublicKey& peer) { return key.derive_key(peer); });
}

Operation dh_keygen(std::size_t bits, const Settings& settings) {
  return [group = ffdhe(bits, settings)](std::size_t /*call*/) {
    static_cast<void>(dh::PrivateKey::generate(group).public_key());
  };
}

SecretBytes random_message() { return Secret::random(256).to_bytes(32); }

Operation fs_sign(std::size_t bits, const Settings& settings) {
  return cycling(random_message, [key = fs::PrivateKey::generate(bits, settings)](
                                     ByteView message) { return fs::sign(key, message); });
}

Operation fs_verify(std::size_t bits, const Settings& settings) {
  const auto key = fs::PrivateKey::generate(bits, settings);
  const auto signed_message = [&] {
    const SecretBytes message = random_message();
    return std::pair(message, fs::sign(key, message));
  };
  return cycling(signed_message, [key](const auto& input) {
    fs::verify(key.public_key(), input.first, input.second);
  });
}

Operation modexp(std::size_t bits, const Settings& settings) {
  if (bits == 0 || bits > big::Modulus::max_bits) {
    throw InputError(Error::Code::invalid_value,
                     "a modulus has from 1 to " + std::to_string(big::Modulus::max_bits) + " bits");
  }
  const big::Modulus n(Secret::random(bits).with_bit(bits - 1).with_bit(0), settings.engine);
  return cycling(
      [&] { return std::pair(Secret::random(bits), Secret::random(bits)); },
      [n](const auto& input) { return n.reduce(input.first).pow(input.second).value(); });
}

struct Kind {
  std::string_view prefix;
  std::string_view suffix;
  Operation (*prepare)(std::size_t, const Settings&);
  std::size_t operations_per_call = 1;

  [[nodiscard]] std::string name_for(std::string_view size) const {
    return std::string(prefix).append(size).append(suffix);
  }
};

constexpr std::array<Kind, 9> kinds{{{"rsa", "-private", rsa_private},
                                     {"rsa", "-private-batch", rsa_private_batch, batch_size},
                                     {"rsa", "-public", rsa_public},
                                     {"rsa", "-keygen", rsa_keygen},
                                     {"ffdhe", "-derive", dh_derive},
                                     {"ffdhe", "-keygen", dh_keygen},
                                     {"fs", "-sign", fs_sign},
                                     {"fs", "-verify", fs_verify},
                                     {"modexp", "", modexp}}};

std::vector<std::string> names_for(std::initializer_list<std::string_view> sizes) {
  std::vector<std::string> names;
  for (const Kind& kind : kinds) {
    for (const std::string_view size : sizes) names.push_back(kind.name_for(size));
  }
  return names;
}

}  // namespace

std::string Workload::patterns() { return join(names_for({"N"})) + ", for N bits"; }

std::vector<std::string> Workload::usual_names() { return names_for({"2048", "3072", "4096"}); }

Workload::Workload(std::string name) : name_(std::move(name)) {
  for (const Kind& kind : kinds) {
    std::string_view size = name_;
    if (!size.starts_with(kind.prefix)) continue;
    size.remove_prefix(kind.prefix.size());
    if (!size.ends_with(kind.suffix)) continue;
    size.remove_suffix(kind.suffix.size());
    if (const std::optional<std::size_t> bits = parse_count(size)) {
      bits_ = *bits;
      prepare_ = kind.prepare;
      operations_per_call_ = kind.operations_per_call;
      return;
    }
  }
  throw UsageError("there is nothing to time named " + name_, "the names are " + patterns());
}

}  // namespace totient::app
