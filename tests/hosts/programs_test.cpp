// The provider inside unchanged programs, on loopback.
#include "hosts/hosts_test.hpp"
#include "support/records.hpp"

namespace totient::test {
namespace {

using Programs = HostsTest;

constexpr const char* rsa_operation = "RSA-2048 private operation";

TEST_F(Programs, TheModuleExportsOneSymbolAndLeavesOutLibgcrypt) {
  set("MODULE", TOTIENT_MODULE);
  EXPECT_EQ(output_of(R"(nm --dynamic --defined-only --format=just-symbols "$MODULE")"),
            "OSSL_provider_init\n");
  EXPECT_FALSE(contains(output_of(R"(readelf --dynamic --dyn-syms --wide "$MODULE")"), "gcry"));
  EXPECT_FALSE(contains(output_of("ldd $(command -v totient)"), "/libcrypto.so"));
}

TEST_F(Programs, TheOpenSslCommand) {
  EXPECT_TRUE(succeeds(R"sh(
    exec 2> trace
    $ON openssl genpkey -quiet -algorithm RSA -out new.pem; openssl pkey -check -noout -in new.pem
    $ON openssl req -x509 -key new.pem -subj /CN=new -out new.crt; openssl verify -check_ss_sig -CAfile new.crt new.crt
    $ON openssl dgst -sha256 -sign key.pem key.pem | cmp - <(openssl dgst -sha256 -sign key.pem key.pem)
    openssl cms -encrypt -binary -aes256 -in key.pem new.crt | $ON openssl cms -decrypt -inkey new.pem | cmp - key.pem
    $ON openssl pkcs12 -export -inkey new.pem -in new.crt -passout pass:x | $ON openssl pkcs12 -nodes -passin pass:x |
      openssl pkey | cmp - new.pem
    for who in a b; do $ON openssl genpkey -algorithm DH -pkeyopt group:ffdhe3072 -out $who.pem; done
    $ON openssl pkeyutl -derive -inkey a.pem -peerkey <(openssl pkey -pubout -in b.pem) |
      cmp - <(openssl pkeyutl -derive -inkey b.pem -peerkey <(openssl pkey -pubout -in a.pem)))sh"))
      << read("trace");
  EXPECT_EQ(count_in("trace", "RSA-2048 key generation"), 1U);
  EXPECT_EQ(count_in("trace", rsa_operation), 3U);
  EXPECT_EQ(count_in("trace", "DH-3072 key generation"), 2U);
  EXPECT_EQ(count_in("trace", "DH-3072 agreement"), 1U);
}

TEST_F(Programs, RestrictedPssKeysWorkAsWithoutIt) {
  write("work", R"sh(
    set -e
    openssl genpkey -quiet -algorithm RSA-PSS -pkeyopt "rsa_pss_keygen_md:$1" -out pss.pem
    openssl pkey -in pss.pem -text -noout | sed -n '/PSS parameter/,$p'
    openssl req -x509 -key pss.pem -subj /CN=pss -"$1" -out pss.crt
    openssl verify -check_ss_sig -CAfile pss.crt pss.crt
    openssl pkcs12 -export -inkey pss.pem -in pss.crt -passout pass:x |
      openssl pkcs12 -nodes -passin pass:x | openssl pkey | cmp - pss.pem)sh");
  EXPECT_TRUE(contains(output_of("bash work sha256"), "pss.crt: OK"));
  for (const std::string hash : {"sha1", "sha256", "sha3-256"}) {
    const Outcome alone = run("bash work " + hash);
    const Outcome provided = run("$ON bash work " + hash);
    EXPECT_EQ(provided.status, alone.status) << hash << provided.err;
    EXPECT_EQ(provided.out, alone.out);
  }
}

TEST_F(Programs, EveryInteropCheckPassesThroughIt) {
  EXPECT_TRUE(output_of("$ON totient interop").ends_with(" 0 failed, 0 skipped\n"));
}

class Tls : public HostsTest {
 protected:
  // With the provider in the server, and then in the client.
  void expect_handshakes(const std::string& options, std::size_t agreements) const {
    write("shake", R"sh(
    set -e
    server=$1 client=$2; shift 2
    rm -f server.out
    $server timeout 60 openssl s_server -accept 127.0.0.1:0 -naccept 1 -www -key key.pem -cert certificate.pem "$@" \
      > server.out 2> server.trace &
    until grep -qs ACCEPT server.out; do kill -0 $!; sleep 0.05; done
    echo 'GET /' | $client openssl s_client -ign_eof -connect "$(sed -n 's/^ACCEPT //p' server.out)" \
      -CAfile certificate.pem -verify_return_error "$@" 2> client.trace
    wait)sh");
    EXPECT_TRUE(contains(output_of(R"(bash shake "$ON" "" )" + options), "200 ok"));
    EXPECT_EQ(count_in("server.trace", rsa_operation), 1U);
    EXPECT_EQ(count_in("server.trace", "DH-2048 agreement"), agreements);
    EXPECT_TRUE(contains(output_of(R"(bash shake "" "$ON" )" + options), "200 ok"));
    EXPECT_EQ(count_in("server.trace", rsa_operation), 0U);
    EXPECT_EQ(count_in("client.trace", "DH-2048 agreement"), agreements);
  }
};

TEST_F(Tls, Version13WithFfdhe) { expect_handshakes("-tls1_3 -groups ffdhe2048", 1); }

TEST_F(Tls, Version13WithFfdheLeftToOpenSsl) {
  ASSERT_TRUE(
      succeeds(R"(rm totient.cnf; totient provider config --kernel "$KERNEL" -o totient.cnf)"));
  expect_handshakes("-tls1_3 -groups ffdhe2048", 0);
}

TEST_F(Tls, Version13WithACurve) { expect_handshakes("-tls1_3 -groups X25519", 0); }

TEST_F(Tls, Version12WithKeyTransport) {
  expect_handshakes("-tls1_2 -cipher AES128-GCM-SHA256", 0);
}

TEST_F(Tls, Version12WithDhe) {
  const std::string suite = "DHE-RSA-AES128-GCM-SHA256";
  if (!succeeds("openssl ciphers " + suite + " | grep " + suite))
    GTEST_SKIP() << "this OpenSSL has no DHE suites";
  expect_handshakes("-tls1_2 -cipher " + suite, 1);
}

TEST_F(Programs, NginxWithSeveralWorkersAndAReloadAndCurl) {
  for (const char* program : {"nginx", "curl"}) require_program(program);
  EXPECT_EQ(output_of(R"sh(
    configure() {
      cat > nginx.conf <<END
        daemon off; worker_processes 3; pid nginx.pid; error_log log notice; events {}
        http {
          access_log off; client_body_temp_path temp; proxy_temp_path temp; fastcgi_temp_path temp; uwsgi_temp_path temp; scgi_temp_path temp;
          server {
            listen unix:$PWD/socket ssl; ssl_certificate certificate.pem; ssl_certificate_key key.pem;
            ssl_protocols TLSv1.3; ssl_ecdh_curve ffdhe2048; return 200 "$1\n";
          }
        }
END
    }
    fetch() { $ON curl -sS --noproxy '*' --unix-socket socket --cacert certificate.pem https://localhost/ 2>> client.trace; }
    configure before
    $ON timeout 120 nginx -p "$PWD/" -e log -c nginx.conf 2>> log &
    trap 'kill $!; wait' EXIT
    until [ -s nginx.pid ]; do kill -0 $!; sleep 0.05; done
    for i in $(seq 10); do fetch; done | uniq -c
    configure after
    kill -HUP "$(cat nginx.pid)"
    until [ "$(grep -c 'worker process .* exited with code 0' log)" = 3 ]; do kill -0 $!; sleep 0.05; done
    for i in $(seq 10); do fetch; done | uniq -c)sh"),
            "     10 before\n     10 after\n");
  EXPECT_EQ(count_in("log", rsa_operation), 20U);
  EXPECT_EQ(count_in("log", "DH-2048 agreement"), 20U);
  EXPECT_EQ(count_in("client.trace", "DH-2048 agreement"), 20U);
  EXPECT_EQ(output_of(R"(grep -E '\[(alert|crit|emerg|error)\]' log || :)"), "");
}

// A package's upgrade sends USR2, at which nginx runs its program anew with few of its variables.
TEST_F(Programs, NginxKeepsItThroughAnUpgradeIfSetUpAsTheManualSays) {
  for (const char* program : {"nginx", "curl"}) require_program(program);
  set("MANUAL", source_folder() / "docs/provider.md");
  EXPECT_EQ(output_of(R"sh(
    cat > nginx.conf <<END
      $(sed -n '/^env /p' "$MANUAL")
      env TOTIENT_PROVIDER_TRACE; pid nginx.pid; error_log log; events {}
      http {
        access_log off; client_body_temp_path temp; proxy_temp_path temp; fastcgi_temp_path temp; uwsgi_temp_path temp; scgi_temp_path temp;
        server { listen unix:$PWD/socket ssl; ssl_certificate certificate.pem; ssl_certificate_key key.pem; return 200 hello; }
      }
END
    await() { for i in $(seq 1200); do test "$@" && return; sleep 0.05; done; return 1; }
    $ON "$(command -v nginx)" -p "$PWD/" -e log -c nginx.conf
    trap 'kill $(cat nginx.pid*)' EXIT
    await -s nginx.pid
    kill -USR2 "$(cat nginx.pid)"
    await -s nginx.pid.oldbin
    await -s nginx.pid
    kill -QUIT "$(cat nginx.pid.oldbin)"
    await ! -e nginx.pid.oldbin
    curl -sS --noproxy '*' --unix-socket socket --cacert certificate.pem https://localhost/)sh"),
            "hello");
  EXPECT_EQ(count_in("log", rsa_operation), 1U);
}

TEST_F(Programs, Python) {
  require_program("python3");
  write("talk.py", R"py(
import socket, ssl, threading
server = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
server.load_cert_chain("certificate.pem", "key.pem")
client = ssl.create_default_context(cafile="certificate.pem")
def serve(end):
    with server.wrap_socket(end, server_side=True) as tls:
        tls.sendall(b"hello")
pairs = [socket.socketpair() for _ in range(8)]
for near, far in pairs:
    threading.Thread(target=serve, args=[far]).start()
for near, far in pairs:
    print(client.wrap_socket(near, server_hostname="localhost").recv(5).decode())
)py");
  EXPECT_EQ(output_of("$ON python3 talk.py 2> trace | uniq -c"), "      8 hello\n");
  EXPECT_EQ(count_in("trace", rsa_operation), 8U);
}

TEST_F(Programs, Node) {
  require_program("node");
  write("work.js", R"js(
const crypto = require("crypto"), fs = require("fs"), tls = require("tls");
const key = fs.readFileSync("key.pem"), cert = fs.readFileSync("certificate.pem");
fs.writeFileSync("signature", crypto.sign("sha256", key, key));
const pair = crypto.generateKeyPairSync("rsa", {modulusLength: 3072});
console.log(String(crypto.privateDecrypt(pair.privateKey, crypto.publicEncrypt(pair.publicKey, Buffer.from("block")))));
const [a, b] = [0, 1].map(() => crypto.generateKeyPairSync("dh", {group: "modp14"}));
const agree = (own, peer) => crypto.diffieHellman({privateKey: own.privateKey, publicKey: peer.publicKey});
console.log(agree(a, b).equals(agree(b, a)));
const server = tls.createServer({key, cert}, socket => socket.end("hello")).listen(0, "127.0.0.1", () =>
  tls.connect({host: "127.0.0.1", port: server.address().port, servername: "localhost", ca: cert})
    .on("data", data => { console.log(String(data)); server.close(); }));
)js");
  EXPECT_EQ(output_of("$ON node work.js 2> trace; openssl dgst -sha256 -sign key.pem key.pem | cmp "
                      "- signature"),
            "block\ntrue\nhello\n");
  EXPECT_EQ(count_in("trace", rsa_operation), 2U);
  EXPECT_EQ(count_in("trace", "RSA-3072 key generation"), 1U);
  EXPECT_EQ(count_in("trace", "RSA-3072 private operation"), 1U);
  EXPECT_EQ(count_in("trace", "DH-2048 agreement"), 2U);
}

}  // namespace
}  // namespace totient::test
