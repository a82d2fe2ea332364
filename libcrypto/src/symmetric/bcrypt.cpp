// PBKDF2 over Provos and Mazieres's expensive Blowfish key schedule, which libgcrypt does not have.
#include <algorithm>
#include <array>
#include <utility>

#include "encoding/append.hpp"
#include "encoding/byte_reader.hpp"
#include "symmetric/hashes.hpp"
#include "symmetric/passphrases.hpp"
#include "totient/big/number_theory.hpp"

namespace totient::crypto {
namespace {

using big::Integer;
using Words = std::vector<std::uint32_t, WipingAllocator<std::uint32_t>>;

constexpr std::size_t subkeys = 18;
constexpr std::size_t state_words = subkeys + std::size_t{4} * 256;
constexpr std::size_t output_size = 32;

Words words_of(ByteView bytes) {
  Words words(bytes.size() / 4);
  for (std::size_t i = 0; i < words.size(); ++i) {
    words[i] = static_cast<std::uint32_t>(from_big_endian(bytes.subspan(4 * i, 4)));
  }
  return words;
}

// Terms `from` to `to` of the Chudnovskys' series, by binary splitting. Their sum is t/q.
struct Terms {
  static Terms of(std::int64_t from, std::int64_t to, const big::Engine& engine) {
    const auto times = [&](const Integer& a, const Integer& b) { return multiply(a, b, engine); };
    if (from + 1 == to) {
      const std::int64_t k = from;
      const Integer p = -(6 * k - 5) * (2 * k - 1) * (6 * k - 1);
      return {p, times(k * k * k, 10939058860032000), times(p, 13591409 + 545140134 * k)};
    }
    const Terms left = of(from, (from + to) / 2, engine);
    const Terms right = of((from + to) / 2, to, engine);
    return {times(left.p, right.p), times(left.q, right.q),
            times(left.t, right.q) + times(left.p, right.t)};
  }

  Integer p;
  Integer q;
  Integer t;
};

// Blowfish starts from the bits of pi after the point. Each term gives 47 of them.
Words initial_state(const big::Engine& engine) {
  constexpr std::size_t bits = 32 * state_words + 64;
  const Terms terms = Terms::of(1, bits / 47 + 2, engine);
  const Integer root = isqrt(Integer(std::int64_t{10005} * 426880 * 426880) << 2 * bits, engine);
  const Integer pi =
      divide(multiply(root, terms.q, engine), multiply(terms.q, 13591409, engine) + terms.t, engine)
          .quotient;
  return words_of(ByteView(pi.to_bytes()).subspan(1, 4 * state_words));
}

class Blowfish {
 public:
  explicit Blowfish(Words state) : state_(std::move(state)) {}

  void encrypt(std::uint32_t& left, std::uint32_t& right) const {
    std::uint32_t x = left ^ state_[0];
    std::uint32_t y = right;
    for (std::size_t round = 1; round < 16; round += 2) {
      y ^= mixed(x) ^ state_[round];
      x ^= mixed(y) ^ state_[round + 1];
    }
    left = y ^ state_[17];
    right = x;
  }

  /// Both have 16 words, which repeat.
  void expand(const Words& key, const Words& salt) {
    for (std::size_t i = 0; i < subkeys; ++i) state_[i] ^= key[i % 16];
    std::uint32_t left = 0;
    std::uint32_t right = 0;
    for (std::size_t i = 0; i < state_words; i += 2) {
      encrypt(left ^= salt[i % 16], right ^= salt[i % 16 + 1]);
      state_[i] = left;
      state_[i + 1] = right;
    }
  }

 private:
  [[nodiscard]] std::uint32_t mixed(std::uint32_t x) const {
    const auto box = [&](std::size_t i) {
      return state_[subkeys + 256 * i + (x >> (24 - 8 * i) & 0xffU)];
    };
    return ((box(0) + box(1)) ^ box(2)) + box(3);
  }

  Words state_;
};

SecretBytes bcrypt_hash(Blowfish cipher, const Words& key, const Words& salt) {
  const Words no_salt(16);
  cipher.expand(key, salt);
  for (int i = 0; i < 64; ++i) {
    cipher.expand(salt, no_salt);
    cipher.expand(key, no_salt);
  }
  Words text = words_of(bytes_of("OxychromaticBlowfishSwatDynamite"));
  for (std::size_t i = 0; i < 64 * text.size(); i += 2)
    cipher.encrypt(text[i % 8], text[i % 8 + 1]);
  SecretBytes little_endian(output_size);
  for (std::size_t i = 0; i < output_size; ++i) {
    little_endian[i] = static_cast<std::uint8_t>(text[i / 4] >> 8 * (i % 4));
  }
  return little_endian;
}

}  // namespace

Bcrypt::Bcrypt(std::size_t rounds, big::Engine engine)
    : rounds_(rounds), engine_(std::move(engine)) {
  if (rounds == 0)
    throw InputError(Error::Code::damaged, "the key is damaged: it asks for no rounds of bcrypt");
  if (rounds > 2048)
    throw InputError(Error::Code::past_limit, "the key's bcrypt is past the limit of 2048 rounds");
}

// Unlike PBKDF2's, the blocks of output are interleaved, so that any of the key needs them all.
SecretBytes Bcrypt::derive(ByteView passphrase, ByteView salt, std::size_t size) const {
  const Blowfish fresh(initial_state(engine_));
  const Words key = words_of(digest(Hash::sha512, {passphrase}));
  const std::size_t blocks = (size + output_size - 1) / output_size;
  SecretBytes derived(blocks * output_size);
  for (std::size_t block = 0; block < blocks; ++block) {
    SecretBytes latest;
    append(latest, {salt, big_endian<4>(block + 1)});
    for (std::size_t round = 0; round < rounds_; ++round) {
      latest = bcrypt_hash(fresh, key, words_of(digest(Hash::sha512, {latest})));
      for (std::size_t i = 0; i < output_size; ++i) derived[i * blocks + block] ^= latest[i];
    }
  }
  derived.resize(size);
  return derived;
}

std::string Bcrypt::describe() const { return "bcrypt (" + std::to_string(rounds_) + " rounds)"; }

}  // namespace totient::crypto
