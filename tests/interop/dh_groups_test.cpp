// DH parameters, and keys in groups that have no name, cross to OpenSSL and back.
#include "support/errors.hpp"
#include "support/records.hpp"
#include "support/shell.hpp"

namespace totient::test {
namespace {

class DhGroups : public testing::Test, public Shell {
 protected:
  void SetUp() override { require_program("openssl"); }

  /// In the group of the file `group`.
  void expect_one_secret() const {
    EXPECT_TRUE(succeeds(R"(
      ours() { totient --allow-weak --force --quiet "$@"; }
      ours keygen dh --params group -o ours.pem
      openssl pkey -in ours.pem -check -noout
      openssl pkey -in ours.pem -pubout | cmp - ours.pub.pem
      openssl genpkey -paramfile group -out theirs.pem
      openssl pkey -in theirs.pem -pubout -out theirs.pub.pem
      ours dh derive --raw --strip-zeros -k ours.pem --peer theirs.pub.pem -o secret
      ours dh derive --raw --strip-zeros -k theirs.pem --peer ours.pub.pem | cmp - secret
      openssl pkeyutl -derive -inkey theirs.pem -peerkey ours.pub.pem | cmp - secret)"));
  }
};

TEST_F(DhGroups, NamedOnesAreWrittenAsItWritesThemAndKnownByValue) {
  for (const std::string_view name : crypto::dh::Group::names()) {
    set("NAME", std::string(name));
    EXPECT_TRUE(contains(output_of(R"(
      openssl genpkey -genparam -algorithm DH -pkeyopt group:$NAME -out group
      totient dh params --allow-weak --group $NAME | cmp - group
      totient dh params --allow-weak --group $NAME --der | totient dh params --allow-weak --params - | cmp - group
      totient key show group)"),
                         name));
  }
  ASSERT_TRUE(succeeds("totient dh params --group ffdhe2048 --x942 -fo group; grep X9.42 group"));
  expect_one_secret();
}

TEST_F(DhGroups, OneThatWeGenerateIsAccepted) {
  EXPECT_TRUE(fails("totient dh params --generate 1024 -o group", "--allow-weak"));
  EXPECT_TRUE(fails("totient dh params --generate 8193 -o group", "limit of 8192"));
  EXPECT_TRUE(contains(run("totient dh params --allow-weak --generate 1025 -o group").err,
                       "the usual choice"));
  EXPECT_TRUE(contains(output_of("openssl dhparam -in group -check -text -noout"), "(1025 bit)"));
  EXPECT_EQ(output_of("totient key check --allow-weak group"),
            "group: valid 1025-bit DH parameters\n");
  expect_one_secret();
}

TEST_F(DhGroups, ThoseWithAStatedOrderAreRead) {
  for (const std::string options :
       {"dh_rfc5114:1", "dh_rfc5114:2", "dh_rfc5114:3", "pbits:1024 -pkeyopt qbits:160"}) {
    SCOPED_TRACE(options);
    ASSERT_TRUE(
        succeeds("openssl genpkey -genparam -algorithm DHX -out group -pkeyopt " + options));
    EXPECT_TRUE(contains(output_of("totient key show group"), "order_bits"));
    expect_one_secret();
  }
}

TEST_F(DhGroups, ABadOneIsNamed) {
  const big::Integer p = crypto::dh::Group::named("ffdhe2048").parameters().p;
  const auto check = [&](const big::Integer& prime, int generator, std::string_view cause) {
    write("group.cnf", "asn1=SEQUENCE:group\n[group]\np=INT:" + prime.to_string() +
                           "\ng=INT:" + std::to_string(generator) + '\n');
    write("group",
          "-----BEGIN DH PARAMETERS-----\n" +
              output_of("openssl asn1parse -genconf group.cnf -noout -out der; base64 der") +
              "-----END DH PARAMETERS-----\n");
    return fails("totient key check group", cause) &&
           fails("totient keygen dh --params group -o new.pem", cause);
  };
  EXPECT_TRUE(check(p + 2, 2, "p is not prime"));
  EXPECT_TRUE(check(p, 1, "generator is not between"));
  EXPECT_TRUE(check((big::Integer(1) << 2203) - 1, 3, "not a safe prime"));
}

}  // namespace
}  // namespace totient::test
