#include "totient/crypto/x509.hpp"

#include <map>

#include "support/errors.hpp"
#include "support/records.hpp"

namespace totient::test {
namespace {

namespace x509 = crypto::x509;
using Names = std::vector<std::string>;

x509::Summary summary_of(const x509::Subject& subject, const x509::Validity& validity = {}) {
  const Bytes file = self_signed(crypto::Key(own_rsa_key(1024)), subject, validity);
  return x509::summarize(crypto::Key::parse(file, {.allow_weak = true})).value();
}

std::string name_of(const std::string& text) { return summary_of(x509::Subject(text)).subject; }

TEST(X509, EveryFormOfASubjectGivesOneName) {
  const std::string expected = "emailAddress=a@example.org,CN=a/b,O=Zo\xc3\xab\\, Inc.,C=DE";
  for (const std::string& text :
       Names{expected, R"(E = a\40example.org, CN = a/b , O = "Zo\C3\AB, Inc." , C = DE)",
             "/C=DE/O=Zo\xc3\xab, Inc./cn=a\\/b/E=a@example.org/",
             " C = DE, O = Zo\xc3\xab\\, Inc., CN = a/b, email = a@example.org",
             R"(E=#160d61406578616d706c652e6f7267,2.5.4.3=a/b,O=Zo\c3\ab\2c Inc.,C=#13024445)"}) {
    const x509::Summary summary = summary_of(x509::Subject(text));
    EXPECT_EQ(summary.subject, expected) << text;
    EXPECT_EQ(summary.issuer, expected);
  }
}

TEST(X509, ASubjectLosesNoCharacter) {
  for (const char* text :
       {R"(O=DOMAIN\\user)", R"(O=Joe \"Big\" Co)", R"(O=\ a#=b\ )", R"(O=\#1\;\<\>\+)",
        R"(O=a\,CN=b)", R"(O=a/CN\=b)", "OU=Sales+CN=a,DC=example", "1.2.3.4=a"})
    EXPECT_EQ(name_of(text), text);
  for (const auto& [text, expected] :
       std::map<std::string, std::string>{{R"(/O=Joe "Big" Co)", R"(O=Joe \"Big\" Co)"},
                                          {R"(/O=\"Big\")", R"(O=\"Big\")"},
                                          {R"(/O=DOMAIN\\user)", R"(O=DOMAIN\\user)"},
                                          {"/O=#1 <C++>;", R"(O=\#1 \<C\+\+\>\;)"},
                                          {"/OU=Sales+CN=a", "OU=Sales+CN=a"},
                                          {"CN=a+OU=Sales", "OU=Sales+CN=a"},
                                          {R"(O=" a+b ")", R"(O=\ a\+b\ )"}}) {
    EXPECT_EQ(name_of(text), expected);
  }
}

TEST(X509, ABadSubjectIsNamed) {
  for (const auto& [text, cause] :
       std::map<std::string, std::string>{{"", "is empty"},
                                          {"example.org", "not NAME=VALUE"},
                                          {"O=Example, Inc.", "\"Inc.\" is not"},
                                          {"CN=", "CN is empty"},
                                          {"XX=a", "no part named"},
                                          {"C=Germany", "two capital letters"},
                                          {"CN=" + std::string(65, 'a'), "limit of 64"},
                                          {"CN=\xff", "not UTF-8"},
                                          {"CN=\xc0\x80", "not UTF-8"},
                                          {"CN=a\nb", "not allowed"},
                                          {"E=\xc3\xab@example.org", "not allowed"},
                                          {"CN=a/O=b", "mixes"},
                                          {"/CN=a, O=b", "mixes"},
                                          {R"(O=DOMAIN\user)", "escapes nothing"},
                                          {R"(/O=DOMAIN\user)", "escapes nothing"},
                                          {R"(O=DOMAIN\admin)", "not UTF-8"},
                                          {R"(/O=a\41)", "escapes nothing"},
                                          {R"(O=a\4)", "escapes nothing"},
                                          {R"(O=a\00)", "not allowed"},
                                          {R"(O=Joe "Big" Co)", "not escaped"},
                                          {R"(O="Big" Co)", "not escaped"},
                                          {R"(/O="a, b")", "would be part"},
                                          {"O=a;CN=b", "not escaped"},
                                          {"O=<a>", "not escaped"},
                                          {"O=a+b", "not NAME=VALUE"},
                                          {"O=#1", "starts with #"},
                                          {"O=#020101", "starts with #"},
                                          {"O=#0c016161", "starts with #"},
                                          {"O=a,,CN=b", "not NAME=VALUE"},
                                          {"O=a,", "not NAME=VALUE"},
                                          {"1.02=a", "no part named"},
                                          {"3.1=a", "no part named"},
                                          {"E=nobody", "not a mail address"},
                                          {"CN=*.org", "cannot match"},
                                          {"CN=\"a", "not closed"},
                                          {"CN=a\\", "backslash"}}) {
    EXPECT_TRUE(refuses([&name = text] { return x509::Subject(name); }, cause)) << text;
  }
}

TEST(X509, AnAlternativeNameIsToldByItsForm) {
  const Names given{"Example.ORG.",    "*.example.org", "DNS:example.org", "192.0.2.1",
                    "[2001:DB8:0::1]", "IP:::1",        "A.b@Example.org"};
  EXPECT_EQ(summary_of(x509::Subject("CN=a", given)).alternative_names,
            (Names{"DNS:example.org", "DNS:*.example.org", "IP:192.0.2.1", "IP:2001:db8::1",
                   "IP:::1", "email:A.b@example.org"}));
  for (const char* bad :
       {"", "192.0.2.256", "192.0.2", "https://example.org", "example.org:443", "a..b", "-a.org",
        "a.org,b.org", "z\xc3\xab.org", "@example.org", "a b@example.org"}) {
    EXPECT_TRUE(refuses([&] { return x509::Subject("CN=a", Names{bad}); }, "is not a host name"))
        << bad;
  }
  EXPECT_EQ(x509::Subject("CN=example.org,CN=users").alternative_names(), Names{"DNS:example.org"});
  EXPECT_EQ(x509::Subject("CN=Two Words").alternative_names(), Names{});
  EXPECT_TRUE(x509::Subject("CN=example.org", Names{"www.example.org"}).omits_common_name());
  EXPECT_FALSE(x509::Subject("CN=example.org", given).omits_common_name());
}

TEST(X509, AnAlternativeNameCanMatchAndIsOfTheKindThatItStates) {
  for (const char* bad : {"*", "*.org", "*.org.", "a.*.org", "w*.example.org", "*.*.example.org",
                          "*.a_b.org", "DNS:*.org", "*@example.org"})
    EXPECT_TRUE(refuses([&] { return x509::Subject("CN=a", Names{bad}); }, "cannot match")) << bad;
  for (const auto& [text, cause] :
       std::map<std::string, std::string>{{"DNS:192.0.2.1", "not a host name"},
                                          {"dns:a@example.org", "not a host name"},
                                          {"IP:example.org", "not an IP address"},
                                          {"email:example.org", "not a mail address"},
                                          {"email:::1", "not a mail address"}}) {
    EXPECT_TRUE(refuses([&name = text] { return x509::Subject("CN=a", Names{name}); }, cause))
        << text;
  }
  for (const char* name : {"CN=M*A*S*H", "CN=IP:example.org"})
    EXPECT_EQ(x509::Subject(name).alternative_names(), Names{});
}

TEST(X509, AMailAddressInTheSubjectIsAnAlternativeNameToo) {
  EXPECT_EQ(x509::Subject("E=a@example.org,CN=example.org").alternative_names(),
            (Names{"DNS:example.org", "email:a@example.org"}));
  EXPECT_EQ(
      x509::Subject("/E=a@example.org/E=b@example.org", Names{"b@example.org"}).alternative_names(),
      (Names{"email:b@example.org", "email:a@example.org"}));
}

TEST(X509, AnIssuerWithNoSubjectTakesItsFirstAlternativeName) {
  EXPECT_EQ(summary_of(x509::Subject("", Names{"a+b@example.org", "example.org"})).issuer,
            R"(CN=a\+b@example.org)");
  const x509::Subject lengthy("", Names{std::string(63, 'a') + ".org"});
  EXPECT_TRUE(refuses([&] { return summary_of(lengthy); }, "too long for a CN"));
}

TEST(X509, DatesChangeTheirFormAfter2049) {
  using namespace std::chrono;
  const x509::Subject subject("CN=a");
  const sys_seconds change = sys_days(year(2050) / 1 / 1);
  const Bytes der = self_signed(crypto::Key(own_rsa_key(1024)), subject,
                                {change - seconds(1), change}, crypto::KeyEncoding::der);
  EXPECT_TRUE(contains(text_of(der),
                       "\x17\x0d"
                       "491231235959Z\x18\x0f"
                       "20500101000000Z"));

  const sys_seconds end = sys_days(year(10000) / 1 / 1);
  const x509::Summary longest =
      summary_of(subject, {sys_days(year(1950) / 1 / 1), end - seconds(1)});
  EXPECT_EQ(longest.not_before, "1950-01-01T00:00:00Z");
  EXPECT_EQ(longest.not_after, "9999-12-31T23:59:59Z");
  EXPECT_TRUE(refuses([&] { return summary_of(subject, {change, end}); }, "to 9999"));
  EXPECT_EQ(longest.serial.size(), 32U);
  EXPECT_NE(longest.serial, summary_of(subject).serial);
}

}  // namespace
}  // namespace totient::test
