// What is installed, used from outside the source and build folders.
#include "support/errors.hpp"
#include "support/records.hpp"
#include "support/shell.hpp"

namespace totient::test {
namespace {

class Installed : public testing::Test, public Shell {
 protected:
  Installed() {
    set("SOURCE", source_folder());
    set("BUILD", TOTIENT_BUILD);
    set("CXX", TOTIENT_COMPILER);
  }

  // Moving it shows that nothing in it knows where it was put.
  void install() const {
    ASSERT_TRUE(succeeds(R"(cmake --install "$BUILD" --prefix "$PWD/first"; mv first prefix)"));
  }

  void expect_it_to_work(const std::string& command) {
    set("TOTIENT", command);
    EXPECT_EQ(output_of("$TOTIENT keygen -o key.pem; echo hello | $TOTIENT encrypt -r key.pub.pem "
                        "| $TOTIENT decrypt -k key.pem"),
              "hello\n");
    EXPECT_TRUE(succeeds("$TOTIENT selftest; $TOTIENT interop"));
    if (!TOTIENT_HAS_PROVIDER) return;
    EXPECT_TRUE(contains(output_of(R"sh(
      $TOTIENT provider config --kernel portable -o totient.cnf
      grep "^module = $PWD/.*/ossl-modules/totient.so" totient.cnf
      OPENSSL_CONF=totient.cnf $TOTIENT provider status)sh"),
                         "RSA private operations: totient"));
  }
};

TEST_F(Installed, TheCommandAndTheExamplesWork) {
  install();
  expect_it_to_work("prefix/bin/totient");
  ASSERT_TRUE(succeeds(R"(
    CXXFLAGS='-Wall -Wextra -Werror' cmake -S "$SOURCE/docs/examples" -B examples -DCMAKE_PREFIX_PATH="$PWD/prefix"
    cmake --build examples)"));
  const std::string numbers = output_of("examples/numbers");
  for (const char* part : {"10^100 + 267\n", "x^(p-1) is 1\n", "3/3 is 1,"})
    EXPECT_TRUE(contains(numbers, part));
  EXPECT_EQ(output_of("examples/keys"),
            "decrypted a block\ndecrypted a file\nthe two sides agree\n");
  EXPECT_EQ(output_of("examples/files"), "for a key\nfor a passphrase\ntry again\n");
  EXPECT_EQ(output_of("examples/threads"), "2048\n");
  EXPECT_TRUE(
      succeeds("for i in $(seq 9); do echo $i > $i.txt; done; examples/sign key.pem ?.txt; "
               "$TOTIENT verify -k key.pub.pem ?.txt"));
}

TEST_F(Installed, PkgConfigFindsTheLibrariesAndEveryHeaderCompiles) {
  require_program("pkg-config");
  install();
  EXPECT_TRUE(contains(output_of(R"sh(
    export PKG_CONFIG_PATH=$(dirname "$(find "$PWD/prefix" -name totient-big.pc)")
    (cd prefix/include; find totient -name '*.hpp' -printf '#include <%p>\n') > all.cpp
    "$CXX" -std=c++20 all.cpp "$SOURCE/docs/examples/keys.cpp" $(pkg-config --cflags --libs totient-crypto)
    LD_LIBRARY_PATH=$(pkg-config --variable=libdir totient-big) ./a.out)sh"),
                       "agree"));
}

// The program uses the library, so a header that only fell silent would leave errors to follow.
TEST_F(Installed, WithoutCxx20EveryHeaderSaysSoAndStopsTheCompiler) {
  install();
  const auto headers = lines_of(output_of("cd prefix/include; find totient -type f"));
  EXPECT_GE(headers.size(), 40U);
  for (const std::string& header : headers) {
    write("user.cpp", "#include <" + header + ">\ntotient::Bytes a;\ntotient::Bytes b;\n");
    for (const std::string standard : {"c++98", "c++11", "c++14", "gnu++17"}) {
      const auto errors =
          lines_of(output_of(R"({ ! LC_ALL=C "$CXX" -Iprefix/include -std=)" + standard +
                             " -fsyntax-only user.cpp 2>&1; } | grep ' error: '"));
      ASSERT_EQ(errors.size(), 2U) << header << ' ' << standard;
      EXPECT_TRUE(contains(errors[0], "totient needs C++20: compile with -std=c++20 or later"));
      EXPECT_TRUE(contains(errors[1], "stopping at the error above"));
    }
  }
}

TEST_F(Installed, TheManualHasNoDeadLink) {
  install();
  write("dead-links", R"sh(
    for page in README.md docs/*.md; do
      for link in $(grep -oP '\]\(\K(?!https?:)[^) ]+(?=\))' $page); do
        file=$(dirname $page)/${link%%#*}
        [[ $link == \#* ]] && file=$page
        [[ -e $file ]] || { echo $page: $link; continue; }
        [[ $link == *\#* ]] || continue
        sed -n 's/^#\+ //p' $file | tr 'A-Z ' 'a-z-' | tr -cd 'a-z0-9_\n-' | grep -qxF -- "${link#*#}" || echo $page: $link
      done
    done)sh");
  const std::string check = "; bash ../../../../dead-links";
  EXPECT_EQ(output_of("cd prefix/share/doc/totient" + check), "");
  EXPECT_EQ(
      output_of(
          "cd prefix/share/doc/totient; echo '[a](vectors) [b](docs/library.md#c)' >> README.md" +
          check),
      "README.md: vectors\nREADME.md: docs/library.md#c\n");
}

TEST_F(Installed, TheDebianPackageHoldsItAll) {
  require_program("dpkg-shlibdeps");
  ASSERT_TRUE(succeeds(
      R"(cpack -G DEB --config "$BUILD/CPackConfig.cmake" -B "$PWD"; dpkg-deb -x totient_*.deb root)"));
  expect_it_to_work("root/usr/bin/totient");
  EXPECT_TRUE(contains(output_of("dpkg-deb -f totient_*.deb Depends"), "libgcrypt20"));
  const std::string files = output_of("find root");
  for (const char* name :
       {"/libtotient-big.", "/libtotient-crypto.", "/totientConfig.cmake", "/totient-crypto.pc",
        "/crypto/rsa.hpp", "/man1/totient.1", "/completions/totient", "/_totient"}) {
    EXPECT_TRUE(contains(files, name));
  }
}

// Compiling the libraries a second time would add minutes, and show nothing more.
TEST_F(Installed, AsASubdirectoryItBringsOnlyTheLibraries) {
  write("CMakeLists.txt", R"(
    cmake_minimum_required(VERSION 3.20)
    project(host CXX)
    add_subdirectory("$ENV{SOURCE}" totient)
    add_library(user OBJECT "$ENV{SOURCE}/docs/examples/keys.cpp")
    target_link_libraries(user PRIVATE totient::crypto))");
  const std::string targets =
      output_of("cmake -G 'Unix Makefiles' -S . -B host; cmake --build host --target help");
  EXPECT_TRUE(contains(targets, "... totient-crypto\n"));
  EXPECT_FALSE(contains(targets, "... totient\n"));
  EXPECT_FALSE(contains(targets, "-tests"));
  EXPECT_TRUE(succeeds("cmake --build host --target user/fast"));
}

}  // namespace
}  // namespace totient::test
