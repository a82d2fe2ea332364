// Exactly those who were meant come out of a file of recipients, or it is refused.
#include <gtest/gtest.h>

#include <algorithm>

#include "asn1/algorithms.hpp"
#include "encoding/pem.hpp"
#include "support/as_saved.hpp"
#include "support/errors.hpp"
#include "support/key_forms.hpp"
#include "support/records.hpp"

namespace totient::test {
namespace {

using crypto::Key;
using crypto::KeyFile;
using crypto::KeyFormat;
using Reports = std::vector<std::string>;

class RecipientFile : public testing::Test {
 protected:
  /// `names` has a letter for each key. Each report must begin with the text that is given for it.
  static testing::AssertionResult gives(const std::string& contents, std::string_view names,
                                        const Reports& reports = {}) try {
    const KeyFile file = KeyFile::parse_public(bytes_of(contents));
    std::string found;
    for (const Key& key : file.keys) {
      char name = 'a';
      while (name < 'd' && key.rsa_public().n() != named(name).rsa_public().n()) ++name;
      found += name;
    }
    if (found == names && std::ranges::equal(file.skipped, reports, [](auto& got, auto& wanted) {
          return got.starts_with(wanted);
        })) {
      return testing::AssertionSuccess();
    }
    return testing::AssertionFailure()
           << contents << "\ngave " << found << " and " << testing::PrintToString(file.skipped);
  } catch (const InputError& error) {
    return testing::AssertionFailure() << contents << "\nwas refused: " << error.what();
  }

  static testing::AssertionResult is_refused(const std::string& contents, std::string_view cause) {
    return refuses([&] { return KeyFile::parse_public(bytes_of(contents)); }, cause) << '\n'
                                                                                     << contents;
  }

  /// Whether the file is refused for that line, which the grammar of a list does not have.
  static testing::AssertionResult is_no_list(const std::string& contents, int line) {
    return is_refused(contents,
                      "line " + std::to_string(line) + ": this file holds more than one key");
  }

  /// Each key as its letter, and then its principals.
  static std::string signers(const std::string& contents,
                             const std::string& name_space = "file") try {
    std::string found;
    for (const Key& key : KeyFile::read(bytes_of(contents), {.purpose = KeyFile::Purpose::signers,
                                                            .name_space = name_space})
                              .keys)
      found.append(key.matches(named('a')) ? "a:" : "b:").append(key.details().principals) += ' ';
    return found;
  } catch (const InputError& error) {
    return error.what();
  }

  static Key named(char name) { return numbered_key(name); }
  static std::string pem(char name) { return text_form(named(name), KeyFormat::spki); }
  static std::string ssh(char name) { return line_form(named(name), KeyFormat::ssh); }
  static std::string jwk(char name) { return line_form(named(name), KeyFormat::jwk); }
  static std::string der(char name) {
    return std::string(text_of(named(name).encode(KeyFormat::spki, crypto::KeyEncoding::der)));
  }
  static std::string jwk_with(char name, const std::string& members) {
    return replaced(jwk(name), "}", ',' + members + '}');
  }
  static std::string in_string(const std::string& text) {
    return '"' + replaced(replaced(text, "\"", "\\\""), "\n", "\\n") + '"';
  }
  static std::string flat(const std::string& text) { return replaced(text, "\n", " "); }
  static std::string certificate(char name, const CertificateTerms& terms) {
    return certificate_for(named(name), terms);
  }
};

TEST_F(RecipientFile, DhParametersAreNoKeyWhateverTheirGenerator) {
  const big::Integer p = crypto::dh::Group::named("ffdhe2048").parameters().p;
  for (const big::Integer& g :
       {big::Integer(2), big::Integer(5), big::Integer(65537), big::Integer(65536), p / 3, p - 2}) {
    const SecretBytes numbers =
        crypto::der::sequence({crypto::der::integer(p), crypto::der::integer(g)});
    for (const std::string& file :
         {std::string(text_of(numbers)), pem_of("DH PARAMETERS", numbers),
          pem_of("RSA PUBLIC KEY", numbers), body_of(pem_of("", numbers))}) {
      EXPECT_TRUE(is_refused(file, "DH parameters"));
    }
  }
  const std::string mislabelled =
      replaced(text_form(named('b'), KeyFormat::pkcs1), "RSA PUBLIC KEY", "DH PARAMETERS");
  EXPECT_TRUE(is_refused(mislabelled, "DH parameters"));
  EXPECT_TRUE(gives(mislabelled + pem('a'), "a"));
}

TEST_F(RecipientFile, AChainStandsForItsLeafInSilence) {
  const auto check = [](std::optional<bool> leaf_mark, std::optional<bool> root_mark) {
    const std::string leaf = certificate('a', {"l", "m", leaf_mark});
    const std::string middle = certificate('b', {"m", "r", true});
    const std::string root = certificate('c', {"r", "r", root_mark});
    EXPECT_TRUE(gives(leaf + middle + root, "a"));
    EXPECT_TRUE(gives("Root:\n" + root + "Ours:\n" + leaf + "Theirs:\n" + middle, "a"));
    EXPECT_TRUE(gives(leaf + certificate('c', {"k", "m", leaf_mark}) + middle, "ac"));
    EXPECT_TRUE(is_refused(middle + root, "the certificate of an authority"));
    EXPECT_TRUE(
        is_refused("# " + flat(leaf) + '\n' + middle + root, "the certificate of an authority"));
  };
  check(false, true);
  check(false, {});
  check({}, true);
  check({}, {});
}

TEST_F(RecipientFile, AnAuthorityIsNeverOne) {
  for (const CertificateTerms& terms :
       {CertificateTerms{"m", "r", true}, CertificateTerms{"r", "r", true, 0x04}}) {
    const std::string authority = certificate('b', terms);
    EXPECT_TRUE(is_refused(authority, "the certificate of an authority"));
    EXPECT_TRUE(gives(authority + ssh('a'), "a", {"line 1: the certificate of an authority"}));
    EXPECT_TRUE(Key::parse(bytes_of(authority)).matches(named('b'))) << "its key can be taken out";
  }
  const std::string leaf = certificate('a', {"l", "r", false});
  for (const std::string& damaged :
       {leaf.substr(30), leaf.substr(0, 300) + '\n', replaced(leaf, "\nMII", "\nNII"),
        body_of(leaf).substr(0, 260) + '\n'})
    EXPECT_TRUE(is_refused(damaged + certificate('b', {"r", "r", true}), "line "));
}

TEST_F(RecipientFile, WhatMayBeARootCountsOnlyAlone) {
  for (const std::optional<bool> mark : {std::optional(true), std::optional<bool>()}) {
    const std::string doubtful = certificate('b', {"r", "r", mark});
    EXPECT_TRUE(gives(doubtful, "b"));
    EXPECT_TRUE(gives(doubtful + pem('b'), "b"));
    for (const std::string& other :
         {pem('a'), certificate('a', {"l", "m", false}), certificate('a', {"r", "r", mark}),
          ssh_line_of_type("ecdsa-sha2-nistp256")})
      EXPECT_TRUE(is_refused(doubtful + other, "line 1: this self-signed certificate may be"));
  }
  EXPECT_TRUE(
      gives(certificate('a', {"x", "x", false}) + certificate('b', {"x", "x", false}), "ab"));
}

TEST_F(RecipientFile, AnUnfitEntryIsRefusedAloneAndSkippedInAList) {
  for (const auto& [entry, thing] : std::vector<std::pair<std::string, std::string>>{
           {certificate('b', {"b", "m", false, 0, "160101000000Z"}), "an expired certificate"},
           {certificate('b', {"b", "m", false, 0x80}), "a certificate whose key usage rules out"},
           {"no-pty,Expiry-Time=\"20200101\" " + ssh('b'), "a key that has expired"},
           {R"(expiry-time="29990101",expiry-time="202001011200Z" )" + ssh('b'),
            "a key that has expired"},
           {"no-pty,Cert-Authority " + ssh('b'), "the key of a certificate authority"},
           {"@cert-authority * " + ssh('b'), "the key of a certificate authority"},
           {"@REVOKED * " + ssh('b'), "a revoked key"},
           {ssh_line_of_type("ecdsa-sha2-nistp256"), "an EC key"}}) {
    EXPECT_TRUE(is_refused(entry, thing));
    EXPECT_TRUE(is_refused("Here it is:\n" + entry, thing));
    EXPECT_TRUE(gives(entry + '\n' + ssh('a'), "a", {"line 1: " + thing}));
  }
  EXPECT_TRUE(gives("expiry-time=\"29990101\" " + ssh('b'), "b"));
  EXPECT_TRUE(is_refused("expiry-time=\"2020-01-01\" " + ssh('b'), "line 1: the date after"));
}

TEST_F(RecipientFile, CopiesOfAKeyAreJudgedTogether) {
  const std::string expired = certificate('b', {"b", "m", false, 0, "160101000000Z"});
  EXPECT_TRUE(gives(expired + certificate('b', {"b", "m", false}), "b"));
  EXPECT_TRUE(is_refused(pem('b') + expired, "an expired certificate"));
  EXPECT_TRUE(gives(ssh('a') + '\n' + pem('b') + "@revoked * " + ssh('b'), "a",
                    {"line 2: a key that line 11 revokes", "line 11: a revoked key"}));
}

TEST_F(RecipientFile, AWebKeyServesOnlyItsUse) {
  for (const std::string members :
       {R"("use":"sig")", R"("use":"old")", R"("alg":"RS256")", R"("alg":"PS512")",
        R"("key_ops":["verify"])", R"("key_ops":[])"}) {
    EXPECT_TRUE(is_refused(jwk_with('b', members), "a key whose"));
    const std::string set = R"({"keys":[)" +
                            jwk_with('a', R"("use":"enc","alg":"RSA-OAEP","key_ops":["wrapKey"])") +
                            ',' + jwk_with('b', members) + "]}";
    EXPECT_TRUE(gives(set, "a", {"line 1, entry 2: a key whose"}));
    const Key copy = Key::parse(bytes_of(jwk_with('b', members)));
    EXPECT_TRUE(is_refused(text_form(copy, KeyFormat::jwk), "a key whose"))
        << "a copy keeps its limits";
  }
  const std::string twins = R"({"keys":[)" + jwk_with('a', R"("kid":"k","use":"enc")") + ',' +
                            jwk_with('b', R"("kid":"k","use":"sig")") + "]}";
  for (const auto& [purpose, name] :
       {std::pair(KeyFile::Purpose::recipients, 'a'), std::pair(KeyFile::Purpose::signers, 'b')})
    EXPECT_TRUE(KeyFile::read(bytes_of(twins), {.purpose = purpose, .kid = "k"})
                    .only()
                    .matches(named(name)));
}

TEST_F(RecipientFile, NothingInAFileStopsAPrivateKeyFromDecrypting) {
  const Key key(own_rsa_key(2048));
  for (const std::string& file : {text_form(key, KeyFormat::pkcs8) +
                                      certificate_for(key, {"m", "r", true, 0x84, "160101000000Z"}),
                                  text_form(key.with_details({.use = "sig"}), KeyFormat::jwk)}) {
    EXPECT_TRUE(is_refused(file, "this is "));
    const KeyFile found = KeyFile::read(bytes_of(file), {.purpose = KeyFile::Purpose::identities});
    EXPECT_TRUE(found.only().is_private() && found.skipped.empty());
  }
}

TEST_F(RecipientFile, ALineHoldsTheOneKeyThatSshdReads) {
  for (const std::string& comment : {' ' + ssh('b'), " me@host" + ssh('b'), " old\r" + ssh('b'),
                                     ' ' + jwk('b'), ' ' + flat(pem('b'))}) {
    const KeyFile file = KeyFile::parse_public(bytes_of(ssh('a') + comment + '\n'));
    EXPECT_TRUE(file.only().matches(named('a')));
    EXPECT_TRUE(contains(file.skipped.at(0), "in another key's comment"));
  }
  EXPECT_TRUE(gives(R"(command="echo \" )" + ssh('b') + "\",no-pty " + ssh('a'), "a"));
  EXPECT_TRUE(gives("command=\"cert-authority # x\" " + ssh('a') + '\n' + ssh('b'), "ab"));
  EXPECT_TRUE(is_refused(replaced(ssh('b'), "ssh-rsa", "ssh-ed25519"), "its key says ssh-rsa"));
  EXPECT_TRUE(is_refused("no-pty ssh-rsa AA\n" + pem('a'), "line 1: the SSH key is damaged"));
}

TEST_F(RecipientFile, AListHasOnlyWhatItsGrammarNames) {
  for (const std::string& line : {"REVOKED " + ssh('b'),
                                  "//former " + ssh('b'),
                                  "old: " + ssh('b'),
                                  "; " + ssh('b'),
                                  '-' + ssh('b'),
                                  "> " + ssh('b'),
                                  "host.example " + ssh('b'),
                                  "no-pty,old " + ssh('b'),
                                  "command=\"echo " + ssh('b') + '"',
                                  "from=a " + ssh('b'),
                                  "b@example.org namespaces=\"git\" " + ssh('b'),
                                  ssh('b').substr(8),
                                  ssh('b') + "~~",
                                  jwk('b'),
                                  body_of(pem('b')),
                                  "/*\n" + pem('b') + "*/",
                                  "> " + replaced(pem('b'), "\n", "\n> "),
                                  replaced(pem('b'), "PUBLIC", "OLD PUBLIC"),
                                  "-----BEGIN OLD-----\n" + ssh('b') + "\n-----END OLD-----",
                                  flat(pem('b')) + "is revoked",
                                  "Those who left:\n" + ssh('b'),
                                  replaced(pem('b'), "\n", "\n> "),
                                  replaced(pem('b'), "END PUBLIC", "END OLD"),
                                  "from=\"\n\" " + ssh('b')}) {
    EXPECT_TRUE(is_no_list(ssh('a') + '\n' + line + '\n', 2));
  }
  const std::string unended = pem('b').substr(0, pem('b').size() - 1);
  EXPECT_TRUE(gives("\n  " + ssh('a') + " # me\n\t\n" + unended + pem('c'), "abc"));
}

TEST_F(RecipientFile, ACommentMayHoldAnythingAndIsNoNews) {
  for (const std::string& comment :
       {ssh('b'), flat(pem('b')), replaced(pem('b'), "\n", "\n# "), jwk('b').substr(0, 99),
        pem('b').substr(0, 26), std::string("<RSAKeyValue><Modulus>")}) {
    EXPECT_TRUE(gives("# " + comment + '\n' + ssh('a') + '\n' + pem('c'), "ac"));
    EXPECT_TRUE(gives("Ours:\n # " + comment + '\n' + jwk('a'), "a"));
  }
  EXPECT_TRUE(gives(ssh('a') + " # was " + ssh('b') + " and " + ssh('c'), "a"));
  for (const std::string& line :
       {"# " + ssh('b'), "> # " + ssh('b'), "x=1 #old=" + in_string(pem('b'))})
    EXPECT_TRUE(is_refused(line, "commented out"));
}

TEST_F(RecipientFile, AMarkInAStringOrBeforeANumberHidesNoOtherKey) {
  const std::string note = R"("note":"replaced, see # 12",)";
  EXPECT_TRUE(is_no_list(
      R"({"old":)" + in_string(ssh('b')) + ',' + note + R"("new":)" + in_string(ssh('a')) + '}',
      1));
  EXPECT_TRUE(gives('{' + note + R"("key":)" + in_string(ssh('a')) + '}', "a"));
  EXPECT_TRUE(gives("Key #2: " + ssh('a'), "a"));
  EXPECT_TRUE(gives(ssh('a') + " laptop #2 " + ssh('b'), "a", {"line 1: an SSH key in another"}));
  EXPECT_TRUE(is_refused(R"({"key":)" + in_string("# " + ssh('b')) + '}', "commented out"));
}

TEST_F(RecipientFile, AListStaysOneWhenOnlyOneOfItsKeysIsLeft) {
  EXPECT_TRUE(is_no_list("# " + ssh('a') + "\n// " + ssh('b'), 2));
  EXPECT_TRUE(is_no_list("# - " + ssh('a') + "\nformer:\n- " + ssh('b'), 2));
  EXPECT_TRUE(contains(
      signers(R"(b@x.org valid-before="20200101" )" + ssh('b') + "\n// b@x.org " + ssh('b')),
      "line 2: this file holds more"));
  for (const char* option : {R"(b@x.org namespace="git" )", R"(no-pty,expiry="20200101" )"})
    EXPECT_TRUE(contains(signers(option + ssh('b')), "an option that SSH does not know"));
  EXPECT_TRUE(
      contains(signers(R"(b@x.org namespaces="gi[t]" )" + ssh('b'), "git"), "may not sign"));
}

TEST_F(RecipientFile, AnIssuersKeyIsNoneInAnyForm) {
  const std::string leaf = certificate('a', {"l", "r", false});
  const std::string root = certificate('b', {"r", "r", true});
  EXPECT_TRUE(gives(pem('b') + root + leaf, "a", {"line 1: the key of an authority"}));
  EXPECT_TRUE(is_refused("# " + flat(leaf) + '\n' + root, "the certificate of an authority"));
  EXPECT_TRUE(is_refused("Ours:\n" + body_of(leaf).substr(65) + root, "may be an authority's"));
}

TEST_F(RecipientFile, NoCopyUndoesWhatTheFileSaysAgainstAKey) {
  const std::string root = certificate('b', {"r", "r", true});
  const std::string gone = "# " + flat(certificate('a', {"l", "r", false})) + '\n';
  EXPECT_TRUE(is_refused(gone + root + gone + root, "the certificate of an authority"));
  EXPECT_TRUE(is_refused(certificate('b', {"s", "s", true, 0x04}) + root, "of an authority"));
  EXPECT_TRUE(is_no_list(ssh('b') + '\n' + ssh('a') + " me@host@revoked " + ssh('b'), 2));
  EXPECT_TRUE(gives("one.example " + ssh('a') + "\ntwo.example " + ssh('a'), "a"));
  EXPECT_TRUE(gives(certificate('b', {"r", "r", false}) + certificate('a', {"l", "r", {}}), "a",
                    {"line 1: a certificate that another here names as its issuer"}));
}

TEST_F(RecipientFile, AMarkHidesAWholeBlockAndNeedsNoSpace) {
  const std::string block =
      replaced(replaced(pem('b'), "-----BEGIN", "#-----BEGIN"), "-----END", "#-----END");
  EXPECT_TRUE(gives(block + pem('a'), "a"));
  for (const std::string& file : {block, "to: [] #2024-01 " + ssh('b'), "to: none# " + ssh('b')})
    EXPECT_TRUE(is_refused(file, "commented out"));
}

TEST_F(RecipientFile, OtherBase64MayStandInTheTextAroundOneKey) {
  const std::string token = body_of(pem_of("", Bytes(200, 0xa7)));
  for (const std::string& text :
       {"TOKEN=" + replaced(token, "\n", "") + '\n', "Signed:\n" + token}) {
    EXPECT_TRUE(gives(text + pem('a'), "a", {"line "}));
    EXPECT_TRUE(is_no_list(text + pem('a') + pem('b'), 1));
  }
  EXPECT_TRUE(gives(R"([{"key":"DEPLOY_KEY","value":)" + in_string(pem('a')) + "}]", "a"));
}

TEST_F(RecipientFile, AHeaderOfAnSshBlockIsAComment) {
  const std::string head = "---- BEGIN SSH2 PUBLIC KEY ----\nComment: \"was " + ssh('b') + "\"\n";
  const std::string end = "---- END SSH2 PUBLIC KEY ----\n";
  EXPECT_TRUE(gives(head + ssh('a').substr(8) + '\n' + end + pem('c'), "ac"));
  EXPECT_TRUE(is_refused(head + end, "damaged"));
}

// In UTF-16, one byte of U+4E0A is a line feed.
TEST_F(RecipientFile, NoLetterEndsAComment) {
  EXPECT_TRUE(gives(
      "\xff\xfe" + as_utf16("# ") + "\x0a\x4e" + as_utf16(' ' + ssh('b') + '\n' + ssh('a') + '\n'),
      "a"));
}

TEST_F(RecipientFile, AKeyInASentenceCountsOnlyIfItIsAlone) {
  for (const std::string& form : {ssh('b'), jwk('b'), body_of(pem('b')), in_string(jwk('b')),
                                  replaced(in_string(pem('b')), "+", "\\u002B")}) {
    const std::string sentence = "The key is " + form + '\n';
    EXPECT_TRUE(gives(sentence, "b"));
    EXPECT_TRUE(gives(sentence + pem('b'), "b"));
    EXPECT_TRUE(is_no_list(sentence + pem('a'), 1));
    EXPECT_TRUE(is_no_list(sentence + ssh_line_of_type("ecdsa-sha2-nistp256"), 1));
  }
  EXPECT_TRUE(is_refused(pem('a') + body_of(pem('b')).substr(65), "line 10: this is base64"));
}

TEST_F(RecipientFile, SignersAreHeldToTheirNamespacesAndDates) {
  const std::string b = "b@x.org " + ssh('b') + '\n';
  const std::string limited =
      b + R"(a@x.org,*@a.org namespaces="git,mail-*,!mail-old" )" + ssh('a');
  for (const char* name_space : {"git", "mail-new"})
    EXPECT_EQ(signers(limited, name_space), "b:b@x.org a:a@x.org,*@a.org ");
  for (const char* name_space : {"file", "mail-old", "gi"})
    EXPECT_EQ(signers(limited, name_space), "b:b@x.org ");
  for (const char* options :
       {"valid-before=\"20200101Z\" ", "VALID-AFTER=\"29990101\" ", "cert-authority "})
    EXPECT_EQ(signers(b + "a@x.org " + options + ssh('a')), "b:b@x.org ");
  EXPECT_EQ(signers(R"(a valid-after="20200101",valid-before="29990101" )" + ssh('a') + "\nc " +
                    ssh('a')),
            "a:a,c ");
  for (const char* start : {"REVOKED ", "//a@x.org ", "old:a@x.org ", "REVOKED a@x.org ",
                            "!a@x.org ", "a@x.org old ", ""})
    EXPECT_TRUE(contains(signers(b + start + ssh('a')), "line 2: this file holds more")) << start;
  EXPECT_TRUE(
      contains(signers(ssh('b') + "\nREVOKED " + ssh('a')), "line 2: this file holds more"));
}

TEST_F(RecipientFile, JsonIsAListOnlyAsASetOrAsAnArrayOfKeys) {
  for (const std::string& value : {jwk('b'), '[' + jwk('b') + ']', in_string(jwk('b')),
                                   in_string(ssh('b')), in_string(pem('b'))}) {
    const std::string member = "\"old\":" + value;
    EXPECT_TRUE(gives(R"({"keys":[)" + jwk('a') + ',' + jwk('c') + "]," + member + '}', "ac"));
    EXPECT_TRUE(gives(jwk_with('a', member), "a"));
    EXPECT_TRUE(gives(R"([{"key":)" + in_string(ssh('a')) + ',' + member + R"(},{"id":2,"key":)" +
                          in_string(ssh('c')) + "}]",
                      "ac"));
    EXPECT_TRUE(is_no_list('{' + member + R"(,"key":)" + in_string(pem('a')) + '}', 1));
    EXPECT_TRUE(is_refused(R"({"keys":[],)" + member + "} $", "an empty JWK set"));
    EXPECT_TRUE(is_no_list(R"({"keys":[)" + jwk('a') + "]}\n" + value, 2));
    EXPECT_TRUE(is_refused(R"({"keys":[)" + jwk('a') + "]," + member, "JSON is cut short"));
  }
  EXPECT_TRUE(is_refused(
      R"([{"key":)" + in_string(ssh('a')) + R"(},{"key":)" + in_string("old " + ssh('b')) + "}]",
      "entry 2"));
  EXPECT_TRUE(is_refused(jwk_with('a', R"("keys":[)" + jwk('b') + ']'), "one key or as a set"));
}

TEST_F(RecipientFile, EscapesMeanWhatTheStandardSays) {
  for (const auto& [plain, escaped] :
       std::vector<std::pair<std::string, std::string>>{{"\"AQAB", R"("\u0041QAB)"},
                                                        {"-", R"(\u002D)"},
                                                        {"_", R"(\u005f)"},
                                                        {"\"kty", R"("\u006bty)"},
                                                        {"\"n\"", R"("\u006e")"},
                                                        {"RSA", R"(R\u0053A)"}}) {
    EXPECT_TRUE(gives(replaced(jwk('a'), plain, escaped), "a"));
  }
  const std::string with_id = jwk_with('a', R"("kid":"Zo\u00eb \ud83d\udd11 \"\/\\")");
  EXPECT_EQ(Key::parse(bytes_of(with_id)).details().comment, "Zoë 🔑 \"/\\");
  for (const std::string e : {R"(\AQAB)", R"(\\AQAB)", R"(\u041QAB)", R"(\u0141QAB)", R"(\bAQAB)"})
    EXPECT_TRUE(is_refused(replaced(jwk('a'), "\"AQAB", '"' + e), "JSON"));
  for (const std::string value : {"01", "1.", "+1", "tru", "nul", "1e", "[1,]", "\"\x01\""})
    EXPECT_TRUE(is_refused(jwk_with('a', "\"x\":" + value), "JSON"));
  EXPECT_TRUE(gives(jwk_with('a', R"("x":[-0.5e+3,0,true,false,null,{},[]])"), "a"));
}

TEST_F(RecipientFile, ARepeatedMemberIsRefused) {
  for (const std::string members : {R"("e":"Aw")", R"("\u0065":"Aw")", R"("use":"a","use":"b")"}) {
    EXPECT_TRUE(is_refused(jwk_with('a', members), "twice"));
    EXPECT_TRUE(
        is_refused(R"({"keys":[)" + jwk('b') + ',' + jwk_with('a', members) + "]}", "twice"));
  }
  EXPECT_TRUE(is_refused(R"({"keys":[)" + jwk('a') + R"(],"keys":[)" + jwk('b') + "]}", "twice"));
}

TEST_F(RecipientFile, ASetSkipsOtherTypesAndFailsOnDamage) {
  const auto set_with = [](const std::string& entry) {
    return "{\"keys\":[\n" + entry + ",\n" + jwk('a') + "]}";
  };
  EXPECT_TRUE(gives(set_with(R"({"kty":"OKP","crv":"Ed25519","x":"AA"})"), "a",
                    {"line 2, entry 1: an Ed25519 key"}));
  EXPECT_TRUE(
      gives(set_with(R"({"kty":"oct","k":"AA"})"), "a", {"line 2, entry 1: a symmetric key"}));
  const Key weak(own_rsa_key(1024).public_key());
  EXPECT_TRUE(gives(set_with(line_form(weak.with_details({.use = "sig"}), KeyFormat::jwk)), "a",
                    {"line 2, entry 1: a key whose"}));
  for (const std::string& entry :
       {std::string(R"({"kty":"RSA","e":"AQAB"})"), replaced(jwk('b'), "AQAB", "A*AB"),
        replaced(jwk('b'), R"("kty":"RSA",)", ""), line_form(weak, KeyFormat::jwk),
        std::string("7"), in_string(ssh('b'))})
    EXPECT_TRUE(is_refused(set_with(entry), "line 2, entry 1: "));
}

TEST_F(RecipientFile, DamageBringsNoUnknownMemberToLife) {
  for (const std::string& value : {jwk('b'), in_string(pem('b')), in_string(ssh('b'))}) {
    for (const char* gap : {"", "\n  "}) {
      const std::string whole =
          replaced(jwk_with('a', "\"old\":" + value), "\",\"", "\"," + std::string(gap) + '"');
      std::vector files{replaced(whole, "\"old", "/* retired */\n\"old"),
                        "{ // ours\n" + whole.substr(1),
                        replaced(replaced(whole, "\"kty\"", "kty"), "\"old\"", "old")};
      for (std::size_t at = 0; at < whole.size(); ++at) {
        if (std::string_view("{}\":,").find(whole[at]) != std::string_view::npos)
          files.push_back(std::string(whole).erase(at, 1));
      }
      for (const std::string& file : files) {
        try {
          for (const Key& key : KeyFile::parse_public(bytes_of(file + '\n' + pem('c'))).keys)
            EXPECT_NE(key.fingerprint(), named('b').fingerprint()) << file;
        } catch (const InputError& error) {
          EXPECT_TRUE(error.code() == Error::Code::damaged ||
                      error.code() == Error::Code::ambiguous)
              << file;
        }
      }
    }
  }
}

TEST_F(RecipientFile, ProseMayNameAnyFormat) {
  for (const std::string prose :
       {"Copy everything from -----BEGIN PUBLIC KEY----- on",
        "from -----BEGIN PUBLIC KEY----- to -----END PUBLIC KEY-----",
        "-----END PUBLIC KEY----- is the last line",
        "It starts with -----BEGIN CERTIFICATE-----",
        "Converted from a PuTTY-User-Key-File-3: ssh-rsa file",
        "PuTTY-User-Key-File-3 is not this",
        "Once an <RSAKeyValue> element",
        "not an AGE-SECRET-KEY-1... line, nor AGE-PLUGIN-YUBIKEY-1",
        "no -----BEGIN PGP PUBLIC KEY BLOCK----- here",
        "no BEGIN AGE ENCRYPTED FILE here",
        R"(As a JWK it has "kty": "RSA" and {"kty":"RSA", ...})",
        "ssh-rsa is another form",
        "#define MEMGETREGIONINFO 8",
        "ssh-rsa AAAA... is too",
        "Use ssh-rsa AAAAB3NzaC1yc2E... there",
        R"(So {"a": {"b": 1})",
        R"({"keys":["name","age"]})",
        "09:30 09:45 10:00 10:15 10:30 10:45 11:00 11:15",
        "Key #2, sent 2026-01-01 {sic} [1]",
        "SHA-256 0123456789abcdef0123456789abcdef0123456789abcdef0123456789abcdef"}) {
    EXPECT_TRUE(gives(prose + '\n' + pem('a'), "a"));
    EXPECT_TRUE(gives(pem('a') + prose + '\n', "a"));
  }
}

TEST_F(RecipientFile, DerMayBePaddedOrJoined) {
  for (const std::string& padding : {std::string(13, '\0'), std::string(5, '\5'),
                                     std::string(4096, '\xff'), std::string("\r\n")}) {
    EXPECT_TRUE(gives(der('a') + padding, "a"));
    EXPECT_TRUE(gives(pem_of("PUBLIC KEY", bytes_of(der('a') + padding)), "a"));
  }
  EXPECT_TRUE(is_refused(der('a') + der('b'), "more than one key"));
  EXPECT_TRUE(is_refused(pem('a') + der('b'), "more than one key"));
  const auto binary = [](const std::string& text) {
    return std::string(text_of(crypto::pem::decode_or_refuse(body_of(text))));
  };
  EXPECT_TRUE(gives(
      binary(certificate('b', {"r", "r", true})) + binary(certificate('a', {"l", "r", false})),
      "a"));
}

TEST_F(RecipientFile, ALockedKeyIsPassedOverOnlyForItsOneCertificate) {
  const Key key(own_rsa_key(2048));
  const std::string locked(text_of(key.encode_protected(bytes_of("word"))));
  const std::string own = certificate_for(key, {"l", "m", false});
  const KeyFile file =
      KeyFile::parse_public(bytes_of(locked + own + certificate('b', {"m", "m", true})));
  EXPECT_EQ(file.only().fingerprint(), key.fingerprint());
  EXPECT_TRUE(contains(file.skipped.at(0), "a protected private key"));
  EXPECT_TRUE(is_refused(locked + own + certificate('b', {"k", "m", false}), "passphrase"));
  EXPECT_TRUE(is_refused(locked + pem('b'), "passphrase"));
  EXPECT_TRUE(is_refused(locked + certificate('b', {"r", "r", true}), "passphrase"));
  EXPECT_TRUE(is_refused(locked + certificate('b', {"r", "r", true, 0x04}), "passphrase"));
  EXPECT_TRUE(refuses([&] { return KeyFile::parse(bytes_of(locked + own)); }, "passphrase"));
}

}  // namespace
}  // namespace totient::test
