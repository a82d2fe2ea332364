// What the built libraries export, and what they call.
#include "support/errors.hpp"
#include "support/records.hpp"
#include "support/shell.hpp"

namespace totient::test {
namespace {

class Symbols : public testing::Test, public Shell {
 protected:
  Symbols() {
    set("SOURCE", source_folder());
    set("BIG", TOTIENT_BIG_LIBRARY);
    set("CRYPTO", TOTIENT_CRYPTO_LIBRARY);
  }
};

// In an archive, these are the symbols that a shared library would export.
TEST_F(Symbols, EveryVisibleOneIsNamedInAPublicHeader) {
  ASSERT_TRUE(succeeds(R"sh(
    readelf --syms --wide "$BIG" "$CRYPTO" | awk '$5 != "LOCAL" && $6 == "DEFAULT" && $7 != "UND" { print $8 }' |
      sort -u > visible
    grep -E '^_Z(N[KRO]*|T[ISV]N)7totient' visible | c++filt > ours
    cat $(find "$SOURCE"/lib{big,crypto}/include -name '*.hpp') | sed 's|//.*||' | grep -oE '\w+' | sort -u > public
    sed -E 's/operator.*|[(<[].*|^.* for //g' ours | grep -oE '\w+' | sort -u > named)sh"));
  EXPECT_EQ(output_of("comm -23 named public"), "");
  EXPECT_EQ(output_of("grep -E '^(.* for "
                      ")?[a-z:]*(Kernel|Reducer|Multiplier|Numeration|Round)\\b|::(State|Generator)"
                      "::' ours || :"),
            "");
  EXPECT_TRUE(contains(read("ours"), "totient::crypto::rsa::verifies("));
  EXPECT_EQ(output_of(R"sh(
    readelf --syms --wide "$BIG" | awk '$5 == "GLOBAL" && $6 == "HIDDEN" { print $8 }' | c++filt |
      { grep '^totient::big::operator' || :; })sh"),
            "");
  EXPECT_TRUE(contains(read("ours"), "typeinfo for totient::InputError"));
  if (std::string_view(TOTIENT_BIG_LIBRARY).ends_with(".a")) return;
  EXPECT_EQ(output_of("grep -v 7totient visible || :"), "");
  EXPECT_TRUE(
      contains(output_of("readelf --dynamic \"$CRYPTO\""), "soname: [libtotient-crypto.so.2]"));
}

// A function's static is set up under a lock, which a fork at that moment would strand.
TEST_F(Symbols, NoStaticNeedsALock) {
  const std::string called = output_of(R"(readelf --syms --wide "$BIG" "$CRYPTO" | grep ' UND ')");
  EXPECT_TRUE(contains(called, "getrandom"));
  EXPECT_FALSE(contains(called, "__cxa_guard_acquire"));
}

}  // namespace
}  // namespace totient::test
