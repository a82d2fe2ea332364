// Diffie-Hellman vectors from OpenSSL, NIST's CAVP, RFC 3526 and RFC 5114.
#include <optional>

#include "public_data/public_data.hpp"

namespace totient::test {
namespace {

namespace dh = crypto::dh;
using crypto::Key;

class PublicDh : public WithPublicData<KernelTest> {
 protected:
  struct Tally {
    int valid = 0;
    int invalid = 0;
    int pairs = 0;

    bool operator==(const Tally&) const = default;
  };

  static crypto::Settings settings() { return {engine(), true}; }

  // Empty if a key is refused.
  static std::optional<SecretBytes> derive(const std::string& own, const std::string& peer) {
    try {
      return Key::parse(bytes_of(own), settings())
          .dh_private()
          .shared_value(Key::parse(bytes_of(peer), settings()).dh_public());
    } catch (const InputError&) {
      return std::nullopt;
    }
  }

  static Tally run_openssl_file(const std::string& name) {
    Tally tally;
    std::map<std::string, std::string> keys;
    const auto fingerprint = [&](const std::string& key) {
      return Key::parse(bytes_of(keys.at(key)), settings()).fingerprint();
    };
    for (Record& record : read_records(folder() / "dh" / name)) {
      if (record.contains("PEM")) {
        keys[record["PrivateKey"] + record["PublicKey"]] = record.at("PEM");
      } else if (const std::string pair = record["PrivPubKeyPair"]; !pair.empty()) {
        EXPECT_EQ(fingerprint(pair.substr(0, pair.find(':'))),
                  fingerprint(pair.substr(pair.find(':') + 1)));
        ++tally.pairs;
      } else if (record.contains("Derive")) {
        const auto shared = derive(keys.at(record.at("Derive")),
                                   keys.at(record["PeerKey"] + record["PeerKeyValidate"]));
        EXPECT_EQ(shared.has_value(), !record.contains("Result")) << record.at("Derive");
        ++(shared ? tally.valid : tally.invalid);
        if (!shared) continue;
        const bool padded = record["Ctrl"] == "dh_pad:1";
        EXPECT_EQ(hex(padded ? ByteView(*shared) : big::Integer::from_bytes(*shared).to_bytes()),
                  hex(record.bytes("SharedSecret")));
      }
    }
    return tally;
  }

  static bool is_valid_exchange(const dh::Group& group, const Record& record) {
    try {
      const dh::PrivateKey own(group, record.secret("XstatIUT"));
      return own.public_key() == dh::PublicKey(group, record.number("YstatIUT")) &&
             hex(own.shared_value({group, record.number("YstatCAVS")})) == hex(record.bytes("Z"));
    } catch (const InputError&) {
      return false;
    }
  }

  static Tally run_nist_file(const std::string& name) {
    Tally tally;
    std::optional<dh::Group> group;
    Record current;
    for (const Record& part : read_records(folder() / "dh" / name)) {
      for (const auto& [field, value] : part) current[field] = value;
      if (part.contains("P")) {
        group = dh::Group({part.number("P"), part.number("G"), part.number("Q")}, settings());
      }
      if (!part.contains("Result")) continue;
      const bool valid = is_valid_exchange(group.value(), current);
      EXPECT_EQ(valid, part.at("Result").starts_with('P')) << name << ": " << current.at("COUNT");
      ++(valid ? tally.valid : tally.invalid);
    }
    return tally;
  }
};

// Proving each file's primes would take minutes on the plain C++ stand-in.
INSTANTIATE_TEST_SUITE_P(, PublicDh, testing::ValuesIn(runnable(PublicDh::library_kernels())),
                         PublicDh::name_of);

TEST_P(PublicDh, OpenSslNamedGroups) {
  EXPECT_EQ(run_openssl_file("evppkey_ffdhe.txt"), (Tally{11, 0, 10}));
}

TEST_P(PublicDh, OpenSslPeerChecks) {
  EXPECT_EQ(run_openssl_file("evppkey_dh.txt"), (Tally{2, 3, 0}));
}

TEST_P(PublicDh, NistValidityTests) {
  EXPECT_EQ(run_nist_file("KASValidityTest_FFCStatic_NOKC_ZZOnly_init.fax"), (Tally{48, 24, 0}));
  EXPECT_EQ(run_nist_file("KASValidityTest_FFCStatic_NOKC_ZZOnly_resp.fax"), (Tally{48, 24, 0}));
}

TEST_P(PublicDh, Rfc5114Exchanges) { EXPECT_EQ(run_nist_file("RFC5114.txt"), (Tally{3, 0, 0})); }

TEST_P(PublicDh, Rfc3526Groups) {
  const std::vector<Record> records = read_records(folder() / "dh/rfc3526.txt");
  EXPECT_EQ(records.size(), 6U);
  for (const Record& record : records) {
    const dh::Group group({record.number("P"), record.number("G")}, settings());
    EXPECT_EQ(group.name(), "modp_" + std::to_string(group.bits()));
  }
}

}  // namespace
}  // namespace totient::test
