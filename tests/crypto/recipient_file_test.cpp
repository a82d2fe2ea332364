// Exactly those who were meant come out of a file of recipients, and all the rest is reported.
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
  EXPECT_TRUE(gives(mislabelled + pem('a'), "a", {"line 1: a set of DH parameters"}));
}

TEST_F(RecipientFile, AnAuthorityIsNeverOneBesideALeaf) {
  const Reports second{"line 21: the certificate of an authority"};
  const auto two = [](const CertificateTerms& leaf, const CertificateTerms& other) {
    std::string first = certificate('a', leaf);
    first.append(20 - static_cast<std::size_t>(std::ranges::count(first, '\n')), '\n');
    return first + certificate('b', other);
  };
  for (const std::optional<bool> claim : {std::optional(false), std::optional(true), {}}) {
    const CertificateTerms leaf{"l", "m", claim};
    EXPECT_TRUE(gives(two(leaf, {"m", "r", true}), "a", second));
    EXPECT_TRUE(gives(two(leaf, {"r", "r", true}), "a", second));
    EXPECT_TRUE(gives(two(leaf, {"r", "r", {}}), "a", second));
    EXPECT_TRUE(gives(certificate('a', {"r", "r", claim}), "a"));
    EXPECT_TRUE(gives(two({"a", "a", claim}, {"b", "b", claim}), "ab"));
    EXPECT_TRUE(gives(two(leaf, {"k", "m", claim}), "ab"));
  }
  EXPECT_TRUE(gives(two({"l", "m", false}, {"u", "r", true}), "a", second));
  EXPECT_TRUE(gives(two({"r", "r", {}}, {"r", "r", true}), "a", second));
  EXPECT_TRUE(is_refused(two({"l", "m", true}, {"u", "r", true}), "which is the leaf"));

  const std::string leaf = certificate('a', {"l", "m", false});
  const std::string root = certificate('b', {"r", "r", true});
  EXPECT_TRUE(is_refused("The leaf is " + body_of(leaf) + root, "no key can be used"));
  const std::string middle = certificate('c', {"m", "r", true});
  EXPECT_TRUE(gives(middle + ssh('a'), "a", {"line 1: the certificate of an authority"}));
  EXPECT_TRUE(is_refused("# " + flat(leaf) + '\n' + middle + root, "commented out"));
  EXPECT_TRUE(gives(pem('a') + root, "ab")) << "it may be a colleague's own";
  EXPECT_TRUE(gives(certificate('b', {"r", "r", true, true}) + pem('a'), "a",
                    {"line 1: the certificate of an"}));
  for (const std::string& damaged :
       {leaf.substr(30), leaf.substr(0, 300) + '\n', replaced(leaf, "\nMII", "\nNII"),
        body_of(leaf).substr(0, 260)}) {
    EXPECT_TRUE(is_refused(damaged + root, "certificate"));
  }
}

TEST_F(RecipientFile, ALineHoldsTheOneKeyThatSshdReads) {
  const Reports in_comment{"line 1: an RSA key in another key's comment"};
  for (const std::string& comment :
       {" new # replaces " + ssh('b'), ' ' + ssh('b'), " me@host" + ssh('b'), " old\r" + ssh('b'),
        ' ' + jwk('b'), ' ' + flat(pem('b')), " was " + replaced(body_of(pem('b')), "\n", "")}) {
    EXPECT_TRUE(gives(ssh('a') + comment + '\n', "a", in_comment));
  }
  EXPECT_TRUE(gives(R"(command="echo \" )" + ssh('b') + "\",no-pty " + ssh('a'), "a",
                    {"line 1: an RSA key in another key's options"}));
  EXPECT_TRUE(gives("command=\"cert-authority\" " + ssh('a'), "a"));
  EXPECT_TRUE(gives("ssh-gateway.example.org " + ssh('a'), "a"));
  for (const std::string& line :
       {"command=\"echo " + ssh('b') + '"', "ssh-rsa broken, was " + ssh('b'),
        "no-pty,Cert-Authority " + ssh('b'), "@cert-authority * " + ssh('b'), "; " + ssh('b'),
        "// " + ssh('b'), "///\t" + ssh('b'), "/* " + ssh('b') + " */", "<!-- " + ssh('b') + " -->",
        "REM " + ssh('b'), "//old=" + in_string(pem('b')), "x=1 #old=" + in_string(pem('b')),
        "> # " + ssh('b'), "> > @revoked * " + ssh('b')}) {
    EXPECT_TRUE(gives(line + '\n' + ssh('a'), "a", {"line 1: an RSA key "}));
    EXPECT_TRUE(is_refused(line, "no key can be used"));
  }
  EXPECT_TRUE(is_refused(ssh_line_of_type("ssh-ed25519") + " was " + ssh('b'), "Ed25519"));
  EXPECT_TRUE(is_refused("alice:" + ssh_line_of_type("ssh-ed25519") + ' ' + ssh('b'), "Ed25519"));
  EXPECT_TRUE(is_refused("Now use " + ssh_line_of_type("ssh-ed25519") + " and not " + ssh('b'),
                         "any may be"));
  EXPECT_TRUE(gives("alice:" + ssh('a') + " alice\nbob," + ssh('b') + "\nKEY = \"" + ssh('c') + '"',
                    "abc"));
  EXPECT_TRUE(is_refused(replaced(ssh('b'), "ssh-rsa", "ssh-ed25519"), "its key says ssh-rsa"));
  EXPECT_TRUE(gives(ssh('a') + '\n' + ssh('b') + "\n@revoked * " + ssh('b'), "a",
                    {"line 2: a key that line 3 revokes", "line 3: a revoked key"}));
}

TEST_F(RecipientFile, ACommentMayTakeSeveralLinesOrFollowAKey) {
  const Reports second{"line 2: an RSA key that is commented out"};
  EXPECT_TRUE(gives("<!--\n" + pem('b') + "-->\n" + pem('a'), "a", second));
  EXPECT_TRUE(gives("/* left in May\n" + ssh('b') + "\n*/\n" + ssh('a'), "a", second));
  EXPECT_TRUE(gives("/* ours */\n" + ssh('a') + "\n/* and\n" + ssh('b'), "ab"));
  const std::string bare = body_of(pem('a'));
  EXPECT_TRUE(gives(bare.substr(0, bare.size() - 1) + " # alice\n" + ssh('b'), "ab"));
  EXPECT_TRUE(is_refused(jwk('a').substr(0, 200) + "# " + jwk('b'), "JSON"));
  EXPECT_TRUE(
      is_refused(R"("note":)" + in_string(ssh('b')) + ',' + jwk('a').substr(1), "no key can"));
  EXPECT_TRUE(gives(R"("public_key": )" + in_string(pem('a')) + ',', "a"));
  EXPECT_TRUE(is_refused("no-pty ssh-rsa AA\n" + pem('a'), "line 1: the ssh-rsa key is damaged"));
  EXPECT_TRUE(gives("ssh-rsa AAAAB3NzaC1yc2E is how one starts\n" + pem('a'), "a",
                    {"line 1: an RSA key that cannot"}));
}

TEST_F(RecipientFile, AHeaderOfAnSshBlockIsAComment) {
  const std::string head = "---- BEGIN SSH2 PUBLIC KEY ----\nComment: \"was " + ssh('b') + "\"\n";
  const std::string end = "---- END SSH2 PUBLIC KEY ----\n";
  EXPECT_TRUE(
      gives(head + ssh('a').substr(8) + '\n' + end, "a", {"line 1: an RSA key in another"}));
  EXPECT_TRUE(is_refused(head + end, "damaged"));
}

// In UTF-16, one byte of U+4E0A is a line feed.
TEST_F(RecipientFile, NoLetterEndsAComment) {
  const std::string file =
      "\xff\xfe" + as_utf16("# ") + "\x0a\x4e" + as_utf16(' ' + ssh('b') + '\n' + ssh('a') + '\n');
  EXPECT_TRUE(gives(file, "a", {"line 1: an RSA key that is commented out"}));
}

TEST_F(RecipientFile, AKeyInASentenceCountsOnlyIfItIsAlone) {
  for (const std::string& form : {ssh('b'), jwk('b'), body_of(pem('b'))}) {
    const std::string sentence = "The old one was " + form + '\n';
    EXPECT_TRUE(gives(sentence, "b"));
    EXPECT_TRUE(gives(sentence + pem('a'), "a", {"line 1: an RSA key within other text"}));
    EXPECT_TRUE(is_refused(sentence + "and now use " + ssh('a'), "any may be the one meant"));
  }
}

TEST_F(RecipientFile, WhereTwoReadingsFitItIsRefused) {
  EXPECT_TRUE(is_refused(jwk('a') + ' ' + ssh('b'), "can be read as an SSH line or as JSON"));
  EXPECT_TRUE(is_refused(jwk_with('a', R"("keys":[)" + jwk('b') + ']'), "one key or as a set"));
}

TEST_F(RecipientFile, AnUnknownMemberIsNeverRead) {
  const Reports unknown{R"(line 1: an RSA key in the unknown member "old")"};
  for (const std::string& value : {jwk('b'), '[' + jwk('b') + ']', R"({"keys":[)" + jwk('b') + "]}",
                                   in_string(jwk('b')), in_string(ssh('b')), in_string(pem('b'))}) {
    const std::string member = "\"old\":" + value;
    Reports reports = unknown;
    if (value.starts_with("{\"keys")) reports[0].replace(0, 6, "line 1, entry 1");
    EXPECT_TRUE(gives(R"({"keys":[)" + jwk('a') + "]," + member + '}', "a", reports));
    EXPECT_TRUE(gives(jwk_with('a', member), "a", reports));
    EXPECT_TRUE(gives('{' + member + R"(,"key":)" + in_string(pem('a')) + '}', "a", reports));
    EXPECT_TRUE(is_refused('{' + member + '}', "unknown member"));
    EXPECT_TRUE(is_refused(R"({"keys":[],)" + member + '}', "unknown member"));
    EXPECT_TRUE(is_refused(R"({"keys":[)" + jwk('a') + "]," + member, "JSON is cut short"));
  }
  EXPECT_TRUE(gives(R"({"keys":[)" + in_string(ssh('a')) + ',' + in_string(pem('b')) + "]}", "ab"));
  EXPECT_TRUE(gives(R"([{"id":1,"key":)" + in_string(ssh('a')) + "}," + jwk('b') + ']', "ab"));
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
  EXPECT_EQ(Key::parse(bytes_of(with_id)).origin().comment, "Zoë 🔑 \"/\\");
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

TEST_F(RecipientFile, AnUnusableEntryDoesNotFailASet) {
  const std::string weak = line_form(Key(own_rsa_key(1024).public_key()), KeyFormat::jwk);
  for (const auto& [entry, report] : std::vector<std::pair<std::string, std::string>>{
           {R"({"kty":"RSA","e":"AQAB"})", "an RSA key that cannot be used"},
           {replaced(jwk('b'), "AQAB", "A*AB"), "an RSA key that cannot be used"},
           {replaced(jwk('b'), R"("kty":"RSA",)", ""), "an entry that cannot be used"},
           {weak, "a weak key"},
           {"7", "an entry that cannot be used"},
           {in_string(ssh('b')), "an entry that cannot be used"},
           {R"({"kty":"OKP","crv":"Ed25519","x":"AA"})", "an Ed25519 key"},
           {R"({"kty":"oct","k":"AA"})", "a symmetric key"}}) {
    EXPECT_TRUE(gives("{\"keys\":[\n" + entry + ",\n" + jwk('a') + "]}", "a",
                      {"line 2, entry 1: " + report}));
  }
  EXPECT_TRUE(refuses(
      Error::Code::weak_key, [&] { return KeyFile::parse(bytes_of(R"({"keys":[)" + weak + "]}")); },
      "weak"));
}

TEST_F(RecipientFile, ABrokenJwkLeavesTheNextOneWhole) {
  const std::string whole = jwk('b');
  for (const std::string& broken : {whole.substr(1), whole.substr(0, 200),
                                    whole.substr(0, whole.size() - 1), replaced(whole, ",", " ")}) {
    for (const char* gap : {"\n", ""})
      EXPECT_TRUE(gives(jwk('c') + '\n' + broken + gap + jwk('a'), "ca", {"line 2: damaged JSON"}));
  }
  EXPECT_TRUE(is_refused(R"({"kty":"RSA","old":)" + ('\n' + jwk('b')), "JSON is cut short"));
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
          EXPECT_TRUE(contains(error.what(), "JSON")) << file;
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
        R"(As a JWK it has "kty": "RSA" and {"kty":"RSA", ...}, or {"keys":[{"kty":"RSA"}]})",
        "ssh-rsa is another form",
        "#define MEMGETREGIONINFO 8",
        "ssh-rsa AAAA... is too",
        "Use ssh-rsa AAAAB3NzaC1yc2E... there",
        R"({"a": {"b": 1})",
        R"({"keys":["name","age"]})",
        "09:30 09:45 10:00 10:15 10:30 10:45 11:00 11:15",
        "Key #2, sent 2026-01-01 {sic} [1]",
        "SHA-256 0123456789abcdef0123456789abcdef0123456789abcdef0123456789abcdef"}) {
    EXPECT_TRUE(gives(prose + '\n' + pem('a'), "a"));
    EXPECT_TRUE(gives(pem('a') + prose + '\n', "a"));
    EXPECT_FALSE(crypto::looks_like_key(bytes_of(prose))) << prose;
  }
}

TEST_F(RecipientFile, DerMayBePaddedOrJoined) {
  for (const std::string& padding : {std::string(13, '\0'), std::string(5, '\5'),
                                     std::string(4096, '\xff'), std::string("\r\n")}) {
    EXPECT_TRUE(gives(der('a') + padding, "a"));
    EXPECT_TRUE(gives(pem_of("PUBLIC KEY", bytes_of(der('a') + padding)), "a"));
  }
  EXPECT_TRUE(gives(der('a') + der('b') + pem('c'), "abc"));
  EXPECT_TRUE(gives(pem('a') + der('b'), "ab"));
  const auto binary = [](const std::string& text) {
    return std::string(text_of(crypto::pem::decode_or_refuse(body_of(text))));
  };
  EXPECT_TRUE(gives(
      binary(certificate('b', {"r", "r", true})) + binary(certificate('a', {"l", "r", false})), "a",
      {"item 1: the certificate of an authority"}));
}

TEST_F(RecipientFile, ALockedKeyIsPassedOverOnlyForItsOneCertificate) {
  const Key key(own_rsa_key(2048));
  const std::string locked(text_of(key.encode_protected(bytes_of("word"))));
  const std::string own = certificate_for(key, {"l", "m", false});
  const KeyFile file =
      KeyFile::parse_public(bytes_of(locked + own + certificate('b', {"r", "r", true})));
  EXPECT_EQ(file.only().fingerprint(), key.fingerprint());
  EXPECT_TRUE(contains(file.skipped.at(0), "a protected private key"));
  EXPECT_TRUE(is_refused(locked + own + certificate('b', {"k", "m", false}), "passphrase"));
  EXPECT_TRUE(is_refused(locked + pem('b'), "passphrase"));
  EXPECT_TRUE(is_refused(locked + certificate('b', {"r", "r", true, true}), "passphrase"));
  EXPECT_TRUE(refuses([&] { return KeyFile::parse(bytes_of(locked + own)); }, "passphrase"));
}

}  // namespace
}  // namespace totient::test
