// Entries that are unfit for a job: authorities, and keys that their file limits.
#include "crypto/recipient_file.hpp"
#include "support/records.hpp"

namespace totient::test {
namespace {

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

TEST_F(RecipientFile, AStrangerDoesNotTakeThePlaceOfAnAuthority) {
  const std::string authority = certificate('a', {"r", "r", true, 0x04});
  EXPECT_TRUE(is_refused(authority + "REVOKED " + ssh('b'), "more than one key"));
  EXPECT_TRUE(is_refused(authority + released("rsa.csr"), "the certificate of an authority"));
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

TEST_F(RecipientFile, APrivateKeyCancelsNothingThatACertificateSays) {
  const Key own(own_rsa_key(2048));
  const std::string owner = text_form(own, KeyFormat::pkcs8);
  const Reports both{"line ", "line "};
  EXPECT_TRUE(
      gives(owner + ssh('b') + "\n@revoked " + certificate('b', {"b", "m", false}), "d", both));
  EXPECT_TRUE(
      gives(owner + pem('b') + certificate('b', {"b", "m", false, 0, "160101000000Z"}), "d", both));
  EXPECT_TRUE(is_refused(owner + certificate_for(own, {"r", "r", true}) +
                             certificate_for(own, {"s", "s", false}) +
                             certificate('b', {"b", "r", false}),
                         "an authority"));
}

TEST_F(RecipientFile, OnlyTheAlgorithmsThatEncryptMakeARecipient) {
  for (const std::string alg : {"RSA1_5", "RSA-OAEP", "RSA-OAEP-256"})
    EXPECT_TRUE(gives(jwk_with('b', R"("alg":")" + alg + '"'), "b"));
  for (const std::string alg : {"RSA-PSS", "RSASSA-PKCS1-v1_5", "RSA"})
    EXPECT_TRUE(is_refused(jwk_with('b', R"("alg":")" + alg + '"'), "\"alg\" is"));
}

TEST_F(RecipientFile, AnEndHasItsOwnTimeZone) {
  const auto keys_at_noon = [](const std::string& end) {
    const std::string file = R"([{"key":")" + ssh('a') + R"("},{"key":")" + ssh('b') +
                             R"(","expires_at":")" + end + R"("}])";
    const std::chrono::sys_seconds noon(std::chrono::hours(12));
    return KeyFile::read(bytes_of(file), {.purpose = KeyFile::Purpose::recipients, .now = noon})
        .keys.size();
  };
  EXPECT_EQ(keys_at_noon("1970-01-01T20:00:00.5+09:00"), 1U);
  EXPECT_EQ(keys_at_noon("1970-01-01T05:00:00-08:00"), 2U);
}

TEST_F(RecipientFile, ARequestMakesNoUnfitKeyFit) {
  const std::string line = line_form(Key::parse(bytes_of(released("rsa.csr"))), KeyFormat::ssh);
  for (const char* mark : {"cert-authority ", "expiry-time=\"20200101\" "})
    EXPECT_TRUE(gives(ssh('a') + '\n' + mark + line + '\n' + released("rsa.csr"), "a",
                      {"line 2", "line 3"}))
        << mark;
}

TEST_F(RecipientFile, ChoosingByNameErasesNoRevocation) {
  const std::string file = jwk_with('b', R"("kid":"b")") + "\n@revoked " + ssh('b');
  const auto read = [&] {
    return KeyFile::read(bytes_of(file), {.purpose = KeyFile::Purpose::recipients, .kid = "b"});
  };
  EXPECT_TRUE(refuses(read, "more than one key"));
  EXPECT_TRUE(is_refused("cert-authority\xc2\xa0" + ssh('b'), "authority"));
}

TEST_F(RecipientFile, ANameChoosesOnlyInASet) {
  const std::string live = jwk_with('a', R"("kid":"new")");
  const std::string old = jwk_with('b', R"("kid":"old")");
  const auto chosen_from = [](const std::string& file) {
    return KeyFile::read(bytes_of(file), {.purpose = KeyFile::Purpose::signers, .kid = "old"});
  };
  EXPECT_TRUE(chosen_from(R"({"keys":[)" + live + ',' + old + "]}").only().matches(named('b')));
  const std::string in_prose = "// ours\n" + live + "\n// REVOKED " + old;
  const std::string in_json = R"({"active":[)" + live + R"(],"revoked":[)" + old + "]}";
  for (const std::string& file : {in_prose, in_json})
    EXPECT_TRUE(refuses([&] { return chosen_from(file); }, "is not one JWK set"));
}

TEST_F(RecipientFile, ARootStaysInDoubtBesideACommentThatCannotBeRead) {
  const std::string leaf = "# old: " + replaced(certificate('a', {"l", "r", false}), "\n", "\n#");
  EXPECT_TRUE(is_refused(leaf + '\n' + certificate('b', {"r", "r", true}), "authority"));
}

TEST_F(RecipientFile, AKeyInAnArrayEndsWhenItsServiceSays) {
  const auto array_with = [](const std::string& end) {
    return R"([{"key":")" + ssh('a') + R"("},{"key":")" + ssh('b') + R"(","expires_at":)" + end +
           "}]";
  };
  for (const char* end :
       {"null", R"("2999-01-21T00:00:00.000Z")", R"("2200-01-21T00:00:00-08:00")"})
    EXPECT_TRUE(gives(array_with(end), "ab"));
  for (const char* end : {R"("2020-01-21T00:00:00.000Z")", R"("soon")", "1600000000"})
    EXPECT_TRUE(gives(array_with(end), "a", {"line 1, entry 2: a key that has expired"}));
}

TEST_F(RecipientFile, CopiesOfAKeyAreJudgedTogether) {
  const std::string expired = certificate('b', {"b", "m", false, 0, "160101000000Z"});
  EXPECT_TRUE(gives(expired + certificate('b', {"b", "m", false}), "b"));
  EXPECT_TRUE(is_refused(pem('b') + expired, "an expired certificate"));
  EXPECT_TRUE(gives(ssh('a') + '\n' + pem('b') + "@revoked * " + ssh('b'), "a",
                    {"line 2: a key that line 11 revokes", "line 11: a revoked key"}));
}

TEST_F(RecipientFile, ARevocationThatCannotBeReadRefusesTheFile) {
  const std::string start = ssh('a') + '\n' + ssh('b') + "\n@revoked ";
  EXPECT_TRUE(is_refused(start + ssh_line_of_type("ssh-rsa-cert-v01@openssh.com"),
                         "line 3: this revokes an OpenSSH certificate"));
  EXPECT_TRUE(gives(start + ssh_line_of_type("ecdsa-sha2-nistp256"), "ab", {"line 3: an EC key"}));
}

TEST_F(RecipientFile, ALineThatExcludesAllItsPrincipalsAllowsNoSigner) {
  const auto with = [](const std::string& principals) {
    return signers("b@x.org " + ssh('b') + '\n' + principals + ' ' + ssh('a'));
  };
  for (const char* principals : {"a@x.org,!a@x.org", "\"a@x.org,!*@x.org\"", "*@x.org,!*"})
    EXPECT_EQ(with(principals), "b:b@x.org ");
  EXPECT_EQ(with("*@x.org,!b@x.org"), "b:b@x.org a:*@x.org,!b@x.org ");
}

TEST_F(RecipientFile, AWebKeyServesOnlyItsUse) {
  for (const char* members : {R"("use":false)", R"("alg":0)", R"("use":[])"})
    EXPECT_TRUE(is_refused(jwk_with('b', members), "is no string"));
  EXPECT_TRUE(gives(jwk_with('b', R"("use":null,"kid":7)"), "b"));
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

TEST_F(RecipientFile, AnIssuersKeyIsNoneInAnyForm) {
  const std::string leaf = certificate('a', {"l", "r", false});
  const std::string root = certificate('b', {"r", "r", true});
  EXPECT_TRUE(gives(pem('b') + root + leaf, "a", {"line 1: the key of an authority"}));
  EXPECT_TRUE(is_refused("# " + flat(leaf) + '\n' + root, "the certificate of an authority"));
  EXPECT_TRUE(is_refused("Ours:\n" + body_of(leaf).substr(65) + root, "line 2: this is base64"));
  EXPECT_TRUE(
      is_refused("Ours:\n" + body_of(leaf).substr(260, 195) + root, "may be an authority's"));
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

TEST_F(RecipientFile, NoItemOnALineCutsAKeyOffFromItsLimits) {
  const std::string start =
      "Here it is:\n"
      R"(expiry-time="20200101",command="echo )";
  EXPECT_TRUE(
      is_refused(start + std::string(200, 'x') + "\" " + ssh('b'), "a key that has expired"));
  EXPECT_TRUE(is_no_list(start + ssh('b') + "\" " + ssh('b'), 1));
  EXPECT_TRUE(is_no_list(ssh('b') + " me@host@revoked " + ssh('b'), 1));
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
  EXPECT_TRUE(contains(signers(R"(a namespaces="git",namespaces="*" )" + ssh('a')), "one list of"));
  for (const char* start : {"REVOKED ", "//a@x.org ", "old:a@x.org ", "REVOKED a@x.org ",
                            "!a@x.org ", "a@x.org old ", ""})
    EXPECT_TRUE(contains(signers(b + start + ssh('a')), "line 2: this file holds more")) << start;
  EXPECT_TRUE(
      contains(signers(ssh('b') + "\nREVOKED " + ssh('a')), "line 2: this file holds more"));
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
