// Everything that runs on more than one thread. scripts/sanitize runs these under TSan.
#include <atomic>

#include "support/records.hpp"
#include "support/shell.hpp"
#include "support/streams.hpp"
#include "support/team.hpp"
#include "totient/big/self_check.hpp"
#include "totient/crypto/age.hpp"

namespace totient::test {
namespace {

namespace dh = crypto::dh;
namespace rsa = crypto::rsa;

TEST(Threads, ShareKeysGroupsAndACheck) {
  const auto check = std::make_shared<big::SelfCheck>(big::SelfCheck::Mode::quick);
  const crypto::Settings settings{big::Engine().checked_by(check), true};
  const rsa::PrivateKey rsa_key = own_rsa_key(1024, settings.engine);
  const auto fs_key = crypto::fs::PrivateKey::generate(512, settings, system_random(), team_of(4));
  const auto dh_key = dh::PrivateKey::generate(dh::Group::named("modp_1536", settings));
  std::atomic<int> agreements = 0;
  team_of(4)([&] {
    for (int i = 0; i < 3; ++i) {
      verify(rsa_key.public_key(), bytes_of("text"), sign(rsa_key, bytes_of("text")));
      verify(fs_key.public_key(), bytes_of("text"), sign(fs_key, bytes_of("text")));
      const auto peer = dh::PrivateKey::generate(dh_key.group());
      if (peer.derive_key(dh_key.public_key()) == dh_key.derive_key(peer.public_key()))
        ++agreements;
    }
  });
  EXPECT_EQ(agreements, 12);
  EXPECT_GT(check->verified(), 0U);
}

TEST(Threads, MoreOfThemThanCoresStreamAFile) {
  const rsa::PrivateKey key = own_rsa_key(1024);
  const std::string plaintext = sample_data(9'000'000);
  StringSource source(plaintext);
  StringSink file;
  crypto::age::encrypt({&key.public_key(), 1}, source, file, crypto::Armor::on, system_random(),
                       team_of(7));
  StringSource sealed(file.data);
  StringSink opened;
  crypto::age::decrypt({&key, 1}, sealed, opened, team_of(7));
  EXPECT_TRUE(opened.data == plaintext);
}

TEST(Threads, InTheCommand) {
  const Shell shell;
  shell.write("data", sample_data(9'000'000));
  ASSERT_TRUE(shell.succeeds(R"(
    totient keygen --bits 2048 -o key.pem
    totient prime test $(totient prime generate --bits 300 --safe --self-check)
    totient encrypt -r key.pem -o sealed data
    totient decrypt -k key.pem sealed | cmp - data
    head -c 5000000 sealed > cut)"));
  EXPECT_TRUE(shell.fails("totient decrypt -k key.pem -o out cut", "cut short"));
}

}  // namespace
}  // namespace totient::test
