// The lines that a list of keys may have, and its comments.
#include "asn1/der.hpp"
#include "crypto/recipient_file.hpp"
#include "keys/scanner/scanner.hpp"
#include "support/records.hpp"

namespace totient::test {
namespace {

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

// ssh-keygen takes any first word for a principal, and so says that REVOKED has signed.
TEST_F(RecipientFile, AWordBeforeAKeyIsAPrincipalOnlyAmongSigners) {
  EXPECT_EQ(signers("alice " + ssh('a') + "\nREVOKED " + ssh('b')), "a:alice b:REVOKED ");
  EXPECT_TRUE(contains(signers("alice " + ssh('a') + "\nold: " + ssh('b')), "line 2: this file"));
  for (const char* word : {"REVOKED ", "old: "}) {
    EXPECT_TRUE(is_no_list(ssh('a') + '\n' + word + ssh('b'), 2));
    EXPECT_TRUE(is_no_list("alice " + ssh('a') + '\n' + word + ssh('b'), 1));
    EXPECT_TRUE(is_no_list("# " + ssh('a') + '\n' + word + ssh('b'), 2));
  }
}

TEST_F(RecipientFile, AMangledSshLineIsADamagedEntry) {
  for (const std::string& line : {ssh('b'), lines_of(released("ed25519.pub.ssh"))[0]}) {
    const std::string digits = line.substr(line.find(' ') + 1);
    for (const std::string& mangled :
         {replaced(line, " AAAA", "AAAA"), "sh-rsa " + digits.substr(1), digits.substr(2)}) {
      EXPECT_TRUE(is_refused(ssh('a') + '\n' + mangled + " bob\n", "line 2: this is base64"));
      EXPECT_TRUE(is_refused("Ours:\n" + ssh('a') + '\n' + mangled, "line 3: this is base64"));
    }
  }
  EXPECT_TRUE(gives(ssh('a') + "\nx " + ssh('b').substr(40, 68) + " bob", "a", {"line 2: base64"}));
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

TEST_F(RecipientFile, WhatCatJoinsToACommentIsPartOfIt) {
  EXPECT_TRUE(gives(ssh('a') + "\n# the end" + ssh('b') + '\n' + ssh('c'), "ac"));
  EXPECT_TRUE(is_refused(ssh('a') + "\n# the end" + pem('b'), "BEGIN line is missing"));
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

TEST_F(RecipientFile, AMarkHidesAllThatAWrappingBehindItHolds) {
  const std::string two = "Ours:\n" + pem('b') + "Theirs:\n" + pem('c');
  for (const std::string& wrapped :
       {in_string(two), replaced(body_of(pem_of("", bytes_of(two))), "\n", "")}) {
    EXPECT_TRUE(is_refused("to: none # was " + wrapped, "commented out"));
    EXPECT_TRUE(gives(ssh('a') + " # was " + wrapped, "a"));
  }
  EXPECT_TRUE(is_no_list("to: " + in_string("# " + ssh('b') + '\n' + ssh('a')), 1));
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

TEST_F(RecipientFile, AKeyThatDoesNotCountStillEndsTheLeniencyOfOneKey) {
  const std::string quoted = "> " + replaced(pem('b'), "\n", "\n> ");
  const std::string unopened = pem_of(
      "PKCS7", crypto::der::sequence({crypto::der::object_id("1.2.840.113549.1.7.2"), Bytes(30)}));
  const std::string hidden = "Alice (C# team): " + ssh('a') + '\n';
  for (const std::string& crossed_out : {quoted, "REVOKED\n" + pem('b'), "old: " + ssh('b')}) {
    EXPECT_TRUE(is_refused(hidden + crossed_out, "this file holds more than one key"));
    EXPECT_TRUE(is_refused(unopened + crossed_out, "others in a CMS or PKCS#7 file"));
  }
  EXPECT_TRUE(is_refused(pem('a') + pem('b') + unopened, "others in a CMS or PKCS#7 file"));
  EXPECT_TRUE(is_no_list("# " + flat(pem('a')) + "\nold: " + ssh('b'), 2));
  EXPECT_TRUE(is_no_list("# " + ssh('a') + "\n// old = " + in_string(ssh('b') + '\n'), 2));
  EXPECT_TRUE(is_no_list("# " + flat(unopened) + "\nold: " + ssh('b'), 2));
  EXPECT_TRUE(is_refused(unopened + released("rsa.csr"), "others in a CMS or PKCS#7 file"));
  EXPECT_TRUE(is_no_list("Alice, ticket #1234: " + ssh('a') + '\n' + ssh('b'), 1));
  EXPECT_TRUE(gives("# " + ssh('a') + "\nMy new key:\n" + pem('b'), "b"));
  const std::string stray = text_form(Key(own_rsa_key(2048)), KeyFormat::pkcs8);
  EXPECT_TRUE(
      is_refused(certificate('a', {"a", "m", false}) + "REVOKED " + stray, "more than one"));
}

TEST_F(RecipientFile, AMarkThatTouchesAKeyCrossesItOutToo) {
  for (const char* mark : {"//", "-", "REVOKED-", "old_"}) {
    const std::string start = "# " + ssh('a') + '\n' + mark;
    EXPECT_TRUE(is_no_list(start + ssh('b'), 2));
    EXPECT_TRUE(is_no_list(start + released("age.pub"), 2));
  }
  for (const std::string margin : {"//", "; "})
    EXPECT_TRUE(is_no_list("  " + replaced(pem('b'), "\n", '\n' + margin) + '\n' + ssh('a'), 1));
  const std::string joined =
      "# " + pem('c').substr(0, pem('c').size() - 1) + "@revoked " + ssh('b');
  EXPECT_TRUE(is_refused(ssh('a') + '\n' + ssh('b') + '\n' + joined, "line "));
  EXPECT_TRUE(gives("expiry-time=\"29990101\" " + ssh('b') + R"( CORP\bob "laptop")", "b"));
}

TEST_F(RecipientFile, AnAgeKeyShowsInsideAWordAndAcrossALineBreak) {
  const std::string key = lines_of(released("age.pub"))[0];
  std::vector<std::string> forms{'_' + key + '_', "an-age1-key-" + key + "-gone"};
  for (std::size_t at = 1; at < key.size(); ++at)
    forms.push_back(std::string(key).insert(at, "=\r\n"));
  for (const std::string& form : forms)
    EXPECT_TRUE(is_refused(("Mine is " + form).append("\n> ").append(ssh('b')), "line 1"));
}

TEST_F(RecipientFile, NoAgeKeyIsLostForBeingCutOrJoined) {
  const std::string key = lines_of(released("age.pub"))[0];
  for (const char* end : {"", "\r\n", " # bob\n"})
    EXPECT_TRUE(is_refused((ssh('a') + '\n').append(key, 0, 20).append(end), "it is cut short"));
  EXPECT_EQ(crypto::items_of(bytes_of('_' + key + "_/_" + key + '_')).size(), 2U);
}

TEST_F(RecipientFile, OptionsHoldBehindAQuoteOrAPath) {
  for (const std::string start : {"echo '", "`", "+", "<pre>", "/root/.ssh/authorized_keys:"}) {
    EXPECT_TRUE(gives(start + R"(from="10.0.0.1" )" + ssh('a'), "a"));
    EXPECT_TRUE(is_refused(start + R"(expiry-time="20200101" )" + ssh('a'), "has expired"));
    EXPECT_TRUE(is_refused(start + "cert-authority " + ssh('a'), "authority"));
  }
}

TEST_F(RecipientFile, NoValueRunsOnOverTheOptionsAfterIt) {
  for (const char* options :
       {R"(from="a"expiry-time="20200101" )", R"(from="a";expiry-time="20200101" )",
        R"(from="a,expiry-time="20200101",no-pty )", R"(from="a"cert-authority,command="b" )",
        R"(from="a"cert-authority )"}) {
    EXPECT_TRUE(is_refused(options + ssh('b'), "line 1: the key has an option that SSH does not"));
    EXPECT_TRUE(is_refused((ssh('a') + '\n').append(options).append(ssh('b')), "line 2"));
  }
}

TEST_F(RecipientFile, APrincipalHasTheLettersOfAnyScriptAndNoMark) {
  const auto with = [](const std::string& name) {
    return signers("a@x.org " + ssh('a') + '\n' + name + "@x.org " + ssh('b'));
  };
  for (const std::string name : {"zoë", "山田", "o'b"})
    EXPECT_TRUE(contains(with(name), "b:" + name));
  for (const char* name : {"❌b", "＃b", "—b", "×b", "b\u0336", "\xff"})
    EXPECT_TRUE(contains(with(name), "line 2: this file holds more")) << name;
  EXPECT_TRUE(contains(signers("a@x.org " + ssh('a') + "\n**REVOKED** " + ssh('b')), "line 2"));
}

TEST_F(RecipientFile, BlanksBringNoCommentedBlockBackAndNoBlockSwallowsALine) {
  const std::string marked =
      replaced(replaced(pem('b'), "-----BEGIN", "# -----BEGIN"), "-----END", "# -----END");
  for (const char* line_end : {" \n", "\n  ", "\t\r\n"})
    EXPECT_TRUE(is_refused(replaced(marked, "\n", line_end), "commented out"));
  const std::string pgp = pem_of("PGP PUBLIC KEY BLOCK", Bytes(90, 7));
  EXPECT_TRUE(is_no_list(ssh('a') + '\n' + ssh('b') + '\n' +
                             replaced(pgp, "-----END", "@revoked " + ssh('b') + "\n-----END"),
                         3));
}

TEST_F(RecipientFile, AnSshBlockInAListIsWholeAndHoldsOneKey) {
  const std::string begin = "---- BEGIN SSH2 PUBLIC KEY ----\n";
  const std::string end = "---- END SSH2 PUBLIC KEY ----\n";
  const std::string a = ssh('a').substr(8) + '\n';
  const std::string b = ssh('b').substr(8) + '\n';
  EXPECT_TRUE(gives(begin + "x-a: b\\\r\n c\r\nComment:\n" + b + end + pem('a'), "ba"));
  const auto block_of = [&](const std::string& before) { return begin + before + b + end; };
  for (const char* before : {"REVOKED - do not use\n", "REVOKED: left\n", "> Comment: x\n> "}) {
    EXPECT_TRUE(gives(block_of(before), "b")) << "as the only key";
    EXPECT_TRUE(is_no_list(block_of(before) + pem('a'), 1));
  }
  const std::string marked = '#' + end + '#' + begin;
  for (const std::string& between : {std::string("old:\n"), marked, std::string()})
    EXPECT_TRUE(is_refused(block_of(a + between), "SSH"));
}

TEST_F(RecipientFile, AQuoteThatIsNeverClosedHidesNoRevocation) {
  EXPECT_TRUE(is_refused(ssh('b') + " note=\"x@revoked " + ssh('b'), "line 1"));
  EXPECT_TRUE(
      is_refused(ssh('b') + '\n' + ssh('a') + R"( name="c"@revoked )" + ssh('b'), "line 2"));
  EXPECT_TRUE(is_refused("KEY=\"@revoked " + ssh('b') + '"', "a revoked key"));
}

TEST_F(RecipientFile, AMarkHidesAWholeBlockAndNeedsNoSpace) {
  const std::string block =
      replaced(replaced(pem('b'), "-----BEGIN", "#-----BEGIN"), "-----END", "#-----END");
  EXPECT_TRUE(gives(block + pem('a'), "a"));
  for (const std::string& file : {block, "to: [] #2024-01 " + ssh('b'), "to: none# " + ssh('b')})
    EXPECT_TRUE(is_refused(file, "commented out"));
}

TEST_F(RecipientFile, BannersAroundAgeKeysHideNone) {
  const std::string file =
      "# -----BEGIN TEAM-----\n" + released("age.pub") + "# -----END TEAM-----\n" + ssh('a');
  EXPECT_EQ(KeyFile::read(bytes_of(file), {.purpose = KeyFile::Purpose::recipients}).keys.size(),
            2U);
}

TEST_F(RecipientFile, AHeaderOfAnSshBlockIsAComment) {
  const std::string head = "---- BEGIN SSH2 PUBLIC KEY ----\nComment: \"was " + ssh('b') + "\"\n";
  const std::string end = "---- END SSH2 PUBLIC KEY ----\n";
  EXPECT_TRUE(gives(head + ssh('a').substr(8) + '\n' + end + pem('c'), "ac"));
  EXPECT_TRUE(is_refused(head + end, "damaged"));
}

TEST_F(RecipientFile, ACarriageReturnInACommentLeavesTheKeyAfterItInDoubt) {
  for (const std::string& line :
       {"# ours\r" + ssh('c'), "# gone\r@revoked " + ssh('b'), ssh('c') + " # me\r" + ssh('a')})
    EXPECT_TRUE(is_refused(ssh('b') + '\n' + line + '\n', "line 2: a carriage return"));
  for (const char* line_end : {"\r", "\r\n", "\r\r\n", "\n\r"})
    EXPECT_TRUE(
        gives(replaced("# old\n# " + ssh('b') + '\n' + ssh('a') + '\n', "\n", line_end), "a"));
  EXPECT_TRUE(gives("# old\r# " + ssh('b') + '\n' + ssh('a'), "a"));
}

// In UTF-16, one byte of U+4E0A is a line feed.
TEST_F(RecipientFile, NoLetterEndsAComment) {
  EXPECT_TRUE(gives(
      "\xff\xfe" + as_utf16("# ") + "\x0a\x4e" + as_utf16(' ' + ssh('b') + '\n' + ssh('a') + '\n'),
      "a"));
}

}  // namespace
}  // namespace totient::test
