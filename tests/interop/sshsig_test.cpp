// SSH signatures cross to ssh-keygen and git, and back.
#include "support/errors.hpp"
#include "support/shell.hpp"

namespace totient::test {
namespace {

class SshKeygen : public testing::Test, public Shell {
 protected:
  void SetUp() override {
    require_program("ssh-keygen");
    write_rsa_key("key", 2049);
    write("data", sample_data(70'000));
    ASSERT_TRUE(succeeds(R"sh(
      totient key convert --format ssh -o id key.pem
      echo "alice@example.org $(totient key public --format ssh key.pem)" > signers)sh"));
  }
};

TEST_F(SshKeygen, SignaturesCrossBothWaysAndAreTheSame) {
  EXPECT_TRUE(succeeds(R"sh(
    for hash in sha512 sha256; do
      for namespace in file git 'a b@example.org'; do
        totient sign -k id --namespace "$namespace" --hash $hash -fo ours data
        ssh-keygen -Y verify -f signers -I alice@example.org -n "$namespace" -s ours < data
        ssh-keygen -Y sign -f id -n "$namespace" -O hashalg=$hash < data > data.sig
        totient verify -k signers --namespace "$namespace" data
        cmp <(tr -d '\n' < ours) <(tr -d '\n' < data.sig)
      done
    done)sh"));
}

TEST_F(SshKeygen, ASignerWhoseLineHasLimitsIsNotTakenWithoutThem) {
  ASSERT_TRUE(succeeds("totient sign -k id --format ssh --each data"));
  for (const std::string option : {R"(namespaces="git")", R"(Valid-Before="20200101")"})
    EXPECT_TRUE(fails("sed 's/ / " + option + " /' signers | totient verify -k - data",
                      "this is a key that"));
}

TEST_F(SshKeygen, ASignatureByAnotherTypeOfKeyIsNamed) {
  ASSERT_TRUE(succeeds(
      "ssh-keygen -q -t ed25519 -N '' -f other; ssh-keygen -Y sign -f other -n file data"));
  EXPECT_TRUE(fails("totient verify -k id data", "made with an Ed25519 key"));
}

TEST_F(SshKeygen, GitAcceptsATagThatTotientSigned) {
  require_program("git");
  EXPECT_TRUE(contains(output_of(R"sh(
    export GIT_CONFIG_GLOBAL=/dev/null GIT_CONFIG_SYSTEM=/dev/null
    git init -q .
    printf 'object %s\ntype blob\ntag v1\ntagger Alice <alice@example.org> 1700000000 +0000\n\nv1\n' \
      "$(git hash-object -w data)" > tag
    tag=$(totient sign -k id --namespace git tag | cat tag - | git mktag)
    git -c gpg.ssh.allowedSignersFile=signers verify-tag $tag 2>&1)sh"),
                       R"(Good "git" signature for alice@example.org)"));
}

}  // namespace
}  // namespace totient::test
