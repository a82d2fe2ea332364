#include "support/records.hpp"
#include "support/shell.hpp"

namespace totient::test {
namespace {

TEST(BouncyCastle, AgreesOnAKeyInBothRolesIfTheCodeIsRight) {
  require_program("javac");
  const std::string library = "/usr/share/java/bcprov.jar";
  if (!std::filesystem::exists(library)) return require_program("libbcprov-java");
  Shell shell;
  shell.set("CLASSPATH", library);
  shell.set("PEER", source_folder() / "tests/interop/JpakePeer.java");
  EXPECT_EQ(shell.output_of(R"(java "$PEER")"),
            "the same key\nthe same key\nexits 0 and 0\n"
            "totient refused for reason 10\nPartner MacTag validation failed\nexits 1 and 1\n");
}

}  // namespace
}  // namespace totient::test
