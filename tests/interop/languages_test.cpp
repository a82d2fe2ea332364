// The manual's table of paddings is run as it stands, in both directions, in each language.
#include "support/as_saved.hpp"
#include "support/records.hpp"
#include "support/shell.hpp"

namespace totient::test {
namespace {

// The parts of a cell that are in backquotes.
std::vector<std::string> code_in(const std::string& cell) {
  std::vector<std::string> spans;
  for (std::size_t at = 0; (at = cell.find('`', at)) != std::string::npos;) {
    const std::size_t end = cell.find('`', at + 1);
    spans.push_back(cell.substr(at + 1, end - at - 1));
    at = end + 1;
  }
  return spans;
}

std::string cell_of(const std::string& row, std::size_t column) {
  std::size_t start = 0;
  for (std::size_t i = 0; i <= column; ++i) start = row.find('|', start) + 1;
  return row.substr(start, row.find('|', start) - start);
}

class Languages : public testing::Test, public Shell {
 protected:
  Languages() { write_rsa_key("key", 3072); }

  /// `program` has CALLS where each row's call goes. A call to `block` or `signature` gets the
  /// row's number N and its code. It must check N.ours against N.text, and write N.theirs.
  void run_column(std::size_t column, const std::string& file, const std::string& program,
                  const std::string& command) {
    std::string calls;
    std::string checks = "totient key convert --der -o key.der key.pem\n";
    std::string afterwards;
    const std::string page = read_file(source_folder() / "docs/openssl.md");
    int number = 0;
    for (const std::string& row :
         lines_of(page.substr(page.find("| totient | Node | Python | Java |")))) {
      if (row.empty()) break;
      const std::vector<std::string> ours = code_in(cell_of(row, 0));
      const std::vector<std::string> theirs = code_in(cell_of(row, column));
      if (ours.empty() || theirs.empty()) continue;
      const std::string n = std::to_string(++number);
      write(n + ".text", sample_data(ours[0].ends_with("none") ? 384 : 100));
      const bool signs = ours[0].starts_with("sign");
      const std::string options = ours[0].substr(signs ? 4 : 3) + " -k key.pem ";
      const auto for_row = [&](const char* script) {
        return replaced(replaced(script, "@", n), " OPTIONS ", options);
      };
      checks += for_row(signs ? "totient sign OPTIONS -o @.ours @.text\n"
                              : "totient rsa encrypt OPTIONS -o @.ours @.text\n");
      afterwards += for_row(signs ? "totient verify OPTIONS -s @.theirs @.text\n"
                                  : "totient rsa decrypt OPTIONS @.theirs | cmp - @.text\n");
      calls += for_row(signs ? "signature(@, " : "block(@, ") + arguments(file, theirs) + ");\n";
    }
    EXPECT_GE(number, 6);
    write(file, replaced(program, "CALLS", calls));
    EXPECT_TRUE(succeeds(checks + command + '\n' + afterwards)) << calls;
  }

  /// The system's own, if the first on PATH lacks the module.
  void find_python(const std::string& module) {
    const std::string probe = " -c 'import " + module + "'";
    for (const std::string python : {"python3", "/usr/bin/python3"}) {
      if (!succeeds(python + probe)) continue;
      return set("PYTHON", python);
    }
    require_program("python3-" + module);
  }

 private:
  // Java takes a name, and perhaps its parameters.
  static std::string arguments(const std::string& file, const std::vector<std::string>& code) {
    if (!file.ends_with(".java")) return code[0];
    return '"' + code[0] + "\", " + (code.size() > 1 ? code[1] : "null");
  }
};

TEST_F(Languages, Node) {
  require_program("node");
  run_column(1, "table.js", R"(
const assert = require('assert'), crypto = require('crypto'), fs = require('fs');
const {RSA_NO_PADDING, RSA_PKCS1_PSS_PADDING} = crypto.constants;
const key = fs.readFileSync('key.pem');
function block(n, options) {
  const text = fs.readFileSync(n + '.text');
  assert(crypto.privateDecrypt({key, ...options}, fs.readFileSync(n + '.ours')).equals(text));
  fs.writeFileSync(n + '.theirs', crypto.publicEncrypt({key, ...options}, text));
}
function signature(n, options) {
  const text = fs.readFileSync(n + '.text');
  assert(crypto.verify('sha256', text, {key, ...options}, fs.readFileSync(n + '.ours')));
  fs.writeFileSync(n + '.theirs', crypto.sign('sha256', text, {key, ...options}));
}
CALLS)",
             "node table.js");
}

TEST_F(Languages, Python) {
  find_python("cryptography");
  run_column(2, "table.py", R"(
from pathlib import Path
from cryptography.hazmat.primitives.asymmetric.padding import MGF1, OAEP, PSS, PKCS1v15
from cryptography.hazmat.primitives.hashes import SHA1, SHA256
from cryptography.hazmat.primitives.serialization import load_pem_private_key
key = load_pem_private_key(Path('key.pem').read_bytes(), None)
def block(n, padding):
    text = Path(f'{n}.text').read_bytes()
    assert key.decrypt(Path(f'{n}.ours').read_bytes(), padding) == text
    Path(f'{n}.theirs').write_bytes(key.public_key().encrypt(text, padding))
def signature(n, padding):
    text = Path(f'{n}.text').read_bytes()
    key.public_key().verify(Path(f'{n}.ours').read_bytes(), text, padding, SHA256())
    Path(f'{n}.theirs').write_bytes(key.sign(text, padding, SHA256()))
CALLS)",
             "$PYTHON table.py");
}

TEST_F(Languages, Java) {
  require_program("javac");
  run_column(3, "Table.java", R"(
import java.nio.file.*;
import java.security.*;
import java.security.interfaces.*;
import java.security.spec.*;
import javax.crypto.*;
import javax.crypto.spec.*;
class Table {
  static RSAPrivateCrtKey key;
  static PublicKey half;
  static byte[] read(String name) throws Exception { return Files.readAllBytes(Path.of(name)); }
  static void block(int n, String name, AlgorithmParameterSpec parameters) throws Exception {
    Cipher cipher = Cipher.getInstance(name);
    cipher.init(Cipher.DECRYPT_MODE, key, parameters);
    if (!java.util.Arrays.equals(cipher.doFinal(read(n + ".ours")), read(n + ".text"))) throw new Error(name);
    cipher.init(Cipher.ENCRYPT_MODE, half, parameters);
    Files.write(Path.of(n + ".theirs"), cipher.doFinal(read(n + ".text")));
  }
  static void signature(int n, String name, AlgorithmParameterSpec parameters) throws Exception {
    Signature signature = Signature.getInstance(name);
    if (parameters != null) signature.setParameter(parameters);
    signature.initVerify(half);
    signature.update(read(n + ".text"));
    if (!signature.verify(read(n + ".ours"))) throw new Error(name);
    signature.initSign(key);
    signature.update(read(n + ".text"));
    Files.write(Path.of(n + ".theirs"), signature.sign());
  }
  public static void main(String[] arguments) throws Exception {
    KeyFactory keys = KeyFactory.getInstance("RSA");
    key = (RSAPrivateCrtKey) keys.generatePrivate(new PKCS8EncodedKeySpec(read("key.der")));
    half = keys.generatePublic(new RSAPublicKeySpec(key.getModulus(), key.getPublicExponent()));
    CALLS
  }
})",
             "java Table.java");
}

// The manual's two scripts make `token`, and check it.
TEST_F(Languages, TheManualsJwtCrossesToPyJwtAndBack) {
  find_python("jwt");
  const std::string page = read_file(source_folder() / "docs/signing.md");
  std::vector<std::string> scripts;
  for (std::size_t at = page.find("## JSON Web Tokens");
       (at = page.find("```sh\n", at)) != std::string::npos;) {
    at += 6;
    scripts.push_back(page.substr(at, page.find("```", at) - at));
  }
  ASSERT_EQ(scripts.size(), 2U);
  write_rsa_key("alice", 2048);
  EXPECT_EQ(output_of(scripts[0] + R"sh($PYTHON -c "import jwt
print(jwt.decode(open('token').read().strip(), open('alice.pub.pem').read(), ['RS256'])['sub'])
print(jwt.encode({'sub': 'bob'}, open('alice.pem').read(), 'RS256'), file=open('token', 'w'))")sh"),
            "alice\n");
  EXPECT_TRUE(succeeds(scripts[1]));
  EXPECT_TRUE(succeeds("sed -i 's/\\.ey/.fy/' token"));
  EXPECT_TRUE(fails(scripts[1], "not valid"));
}

}  // namespace
}  // namespace totient::test
