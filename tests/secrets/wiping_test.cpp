// Looks through every block of the heap as it is released, for pieces of known secrets.
#include <gcrypt.h>
#include <gtest/gtest.h>
#include <malloc.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <cstring>

#include "support/records.hpp"
#include "support/streams.hpp"
#include "totient/crypto/age.hpp"
#include "totient/crypto/cms.hpp"

namespace {

// It must not allocate.
struct Watch {
  using Piece = std::array<std::uint8_t, 16>;

  void inspect(void* block) {
    if (!is_on || block == nullptr) return;
    for (std::size_t i = 0; i < count; ++i) {
      if (memmem(block, malloc_usable_size(block), pieces[i].data(), sizeof(Piece)) != nullptr)
        ++found;
    }
  }

  std::array<Piece, 64> pieces;
  std::size_t count;
  std::size_t found;
  bool is_on;
};

Watch& watch() {
  static Watch the_watch{};
  return the_watch;
}

}  // namespace

// Blocks start clear, so that what is found in one was put there while it was in use.
void* operator new(std::size_t size) {
  void* const block = std::calloc(std::max<std::size_t>(size, 1), 1);
  if (block == nullptr) throw std::bad_alloc();
  return block;
}

[[gnu::noinline]] void operator delete(void* block) noexcept {
  watch().inspect(block);
  std::free(block);
}

void operator delete(void* block, std::size_t /*size*/) noexcept { operator delete(block); }

namespace totient::test {
namespace {

namespace rsa = crypto::rsa;
using crypto::Key;
using crypto::KeyFormat;

class Wiping : public testing::Test {
 protected:
  Wiping() {
    watch() = {};
    for (const big::Secret& part : {key.parts().d, key.parts().p, key.parts().q, key.parts().dp})
      look_for(part);
  }

  // As it is, and backwards, which is how it lies in limbs.
  static void look_for(ByteView secret) {
    Watch::Piece& forwards = watch().pieces.at(watch().count++);
    std::ranges::copy(secret.last(forwards.size()), forwards.begin());
    std::ranges::reverse_copy(forwards, watch().pieces.at(watch().count++).begin());
  }
  static void look_for(const big::Secret& secret) { look_for(secret.to_bytes(16)); }

  template <class Work>
  static std::size_t copies_left_by(Work work) {
    watch().is_on = true;
    work();
    watch().is_on = false;
    return std::exchange(watch().found, 0);
  }

  const rsa::PrivateKey key = own_rsa_key(2048);
  const ByteView message = bytes_of("a message that must not linger");
};

TEST_F(Wiping, APlantedCopyIsFound) {
  EXPECT_EQ(copies_left_by([&] { return key.parts().p.to_integer_vartime(); }), 1U);
}

// The allocator gives a small block straight back, with all but its start as it was left.
TEST_F(Wiping, LibgcryptsBlocksOnRequest) {
  const auto byte_left_behind = [] {
    constexpr std::size_t size = 200;
    gcry_free(std::memset(gcry_malloc(size), 'x', size));
    const std::unique_ptr<char, void (*)(void*)> again(static_cast<char*>(gcry_malloc(size)),
                                                       gcry_free);
    return again.get()[size / 2];
  };
  ASSERT_NE(gcry_check_version(nullptr), nullptr);
  ASSERT_EQ(byte_left_behind(), 'x');
  crypto::make_libgcrypt_wipe();
  EXPECT_EQ(byte_left_behind(), 0);
}

TEST_F(Wiping, KeyFilesInEveryFormat) {
  look_for(message);
  for (const KeyFormat format :
       {KeyFormat::pkcs8, KeyFormat::pkcs1, KeyFormat::ssh, KeyFormat::jwk}) {
    look_for(ByteView(Key(key).encode(format)).first(1200));
    EXPECT_EQ(copies_left_by([&] { Key::parse(Key(key).encode(format)).check(); }), 0U);
  }
  const auto ask = [&] { return SecretBytes(message.begin(), message.end()); };
  for (const KeyFormat format : {KeyFormat::pkcs8, KeyFormat::ssh}) {
    EXPECT_EQ(
        copies_left_by([&] { Key::parse(Key(key).encode_protected(message, format), {}, ask); }),
        0U);
  }
}

TEST_F(Wiping, RsaBlocksAndFiles) {
  struct Discard final : crypto::Sink {
    void write(ByteView /*bytes*/) override {}
  } discard;
  StringSource for_age{std::string(text_of(message))};
  StringSource for_cms = for_age;
  look_for(message);
  const auto work = [&] {
    rsa::decrypt(key, rsa::encrypt(key.public_key(), message));
    rsa::decrypt_pkcs1(key, rsa::encrypt_pkcs1(key.public_key(), message));
    StringSink age_file;
    StringSink cms_file;
    crypto::age::encrypt({&key.public_key(), 1}, for_age, age_file);
    crypto::cms::encrypt({{Key(key)}}, for_cms, cms_file);
    StringSource age_source(age_file.data);
    StringSource cms_source(cms_file.data);
    crypto::age::decrypt({&key, 1}, age_source, discard);
    static_cast<void>(crypto::cms::decrypt({{Key(key)}}, cms_source, discard));
  };
  EXPECT_EQ(copies_left_by(work), 0U);
}

TEST_F(Wiping, DiffieHellmanAndFiatShamir) {
  const auto dh_key = crypto::dh::PrivateKey::generate(crypto::dh::Group::named("ffdhe2048"));
  const auto peer = crypto::dh::PrivateKey::generate(dh_key.group()).public_key();
  const auto fs_key = crypto::fs::PrivateKey::generate(2048);
  look_for(dh_key.x());
  look_for(dh_key.shared_value(peer));
  look_for(dh_key.derive_key(peer));
  look_for(fs_key.secrets()[5]);
  const auto work = [&] {
    static_cast<void>(
        Key::parse(Key(dh_key).encode(KeyFormat::pkcs8)).dh_private().derive_key(peer));
    sign(Key::parse(Key(fs_key).encode(KeyFormat::pkcs8)).fs_private(), message);
  };
  EXPECT_EQ(copies_left_by(work), 0U);
}

}  // namespace
}  // namespace totient::test
