#include "keys/base/passphrase_cost.hpp"

#include <algorithm>

#include "symmetric/passphrases.hpp"

namespace totient::crypto {
namespace {

using Function = PassphraseHash::Function;

constexpr std::size_t mebibyte = std::size_t{1} << 20;

// The four standards take about the same time, and that sets the rate between their functions.
constexpr std::uint64_t standard_work = 1'200'000;
// OWASP advises this count.
constexpr PassphraseHash standard_pbkdf2{.function = Function::pbkdf2, .rounds = 600'000};
// The same advice, for the most memory that OpenSSL allows at the usual r.
constexpr PassphraseHash standard_scrypt{
    .function = Function::scrypt, .rounds = 5, .memory = 16 * mebibyte, .block_size = 1024};
// As ssh-keygen has it.
constexpr PassphraseHash standard_bcrypt{.function = Function::bcrypt, .rounds = 24};
// RFC 9106 4 advises this, for where memory is short.
constexpr PassphraseHash standard_argon2{
    .function = Function::argon2, .rounds = 3, .memory = 64 * mebibyte};
// The most that .NET reads by default.
constexpr std::size_t standard_pkcs12_rounds = 300'000;

bool has_wide_words(Hash hash) { return hash > Hash::sha256; }

std::uint64_t work_by_memory(const PassphraseHash& hash, const PassphraseHash& standard) {
  return std::uint64_t{hash.rounds} * hash.memory * standard_work /
         (standard.rounds * standard.memory);
}

void require_readable(const PassphraseHash& hash) try {
  if (hash.function == Function::scrypt) {
    static_cast<void>(Scrypt(hash.memory / hash.block_size, hash.block_size / 128, hash.rounds));
  } else if (hash.function == Function::bcrypt) {
    static_cast<void>(Bcrypt(hash.rounds, {}));
  } else if (hash.function == Function::argon2) {
    static_cast<void>(Argon2(Argon2::Flavour::id, hash.memory / 1024, hash.rounds, 1));
  } else {
    checked_rounds(hash.rounds, "hash");
  }
} catch (const InputError&) {
  throw InputError(Error::Code::past_limit,
                   "that format cannot make a guess at the passphrase as costly as it is now",
                   "keep the key's format, or remove its passphrase and then set a new one");
}

// `hash`, with as many more rounds as it needs to match `old`.
PassphraseHash raised(PassphraseHash hash, const PassphraseHash& old) {
  const std::uint64_t needed = work_of(old);
  hash.rounds = std::max<std::size_t>(hash.rounds, hash.rounds * needed / (work_of(hash) + 1));
  while (work_of(hash) < needed) ++hash.rounds;
  require_readable(hash);
  return hash;
}

// Graphics cards are slow at words of 64 bits, so a key that had those keeps them.
PassphraseHash raised_sha2(Function function, std::size_t rounds, const PassphraseHash& old) {
  return raised({function, has_wide_words(old.hash) ? Hash::sha512 : Hash::sha256, rounds}, old);
}

// The old ciphers run their iterated hash twice or more, so its count carries over whole.
PassphraseHash raised_pbkdf2(std::size_t rounds, const PassphraseHash& old) {
  if (old.function == Function::iterated) rounds = std::max(rounds, old.rounds);
  return raised_sha2(Function::pbkdf2, rounds, old);
}

PassphraseHash hash_to_match(const PassphraseCost& old) {
  return old.cipher.value_or(old.mac.value_or(PassphraseHash()));
}

}  // namespace

std::uint64_t work_of(const PassphraseHash& hash) {
  if (hash.function == Function::scrypt) return work_by_memory(hash, standard_scrypt);
  if (hash.function == Function::argon2) return work_by_memory(hash, standard_argon2);
  if (hash.function == Function::bcrypt)
    return hash.rounds * standard_work / standard_bcrypt.rounds;
  const std::uint64_t blocks = hash.function == Function::pbkdf2 ? 2 * hash.rounds : hash.rounds;
  return has_wide_words(hash.hash) ? 3 * blocks : blocks;
}

PassphraseHash hash_for_pkcs8(const PassphraseCost& old) {
  const PassphraseHash least = hash_to_match(old);
  if (least.function == Function::iterated || least.function == Function::pbkdf2)
    return raised_pbkdf2(standard_pbkdf2.rounds, least);
  if (least.function == Function::scrypt && least.memory >= standard_scrypt.memory)
    return raised(least, standard_scrypt);
  return raised(standard_scrypt, least);
}

// A guess can be tested on the MAC, so a MAC that is new must cost what the cipher's hash did.
Pkcs12Hashes hashes_for_pkcs12(const PassphraseCost& old) {
  const PassphraseHash least = hash_to_match(old);
  return {raised_pbkdf2(standard_pkcs12_rounds, least),
          raised_sha2(Function::iterated, standard_pkcs12_rounds, old.mac.value_or(least))};
}

PassphraseHash hash_for_openssh(const PassphraseCost& old) {
  return raised(standard_bcrypt, hash_to_match(old));
}

PassphraseHash hash_for_putty(const PassphraseCost& old) {
  const PassphraseHash least = hash_to_match(old);
  if (least.function == Function::argon2 && work_of(least) >= standard_work) return least;
  PassphraseHash hash = standard_argon2;
  hash.memory = std::max(hash.memory, least.memory / 1024 * 1024);
  return raised(hash, least);
}

}  // namespace totient::crypto
