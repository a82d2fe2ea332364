// The oracle may not share arithmetic with the code that it checks.
#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <set>

namespace totient::test {
namespace {

namespace fs = std::filesystem;

// Adds every file of libbig that `file` includes, at any depth and however it names it.
void add_includes(std::set<std::string>& found, const fs::path& file) {
  const fs::path libbig = fs::canonical(TOTIENT_LIBBIG);
  if (!found.insert(fs::canonical(file).lexically_relative(libbig)).second) return;
  std::ifstream in(file);
  for (std::string line; std::getline(in, line);) {
    if (!line.starts_with("#include ")) continue;
    const std::string name = line.substr(10, line.find_first_of("\">", 10) - 10);
    for (const fs::path& folder : {file.parent_path(), libbig / "src", libbig / "include"}) {
      if (is_regular_file(folder / name)) add_includes(found, folder / name);
    }
  }
}

std::set<std::string> reached_from(const std::string& folder) {
  std::set<std::string> found;
  for (const auto& entry : fs::directory_iterator(fs::path(TOTIENT_LIBBIG) / folder)) {
    add_includes(found, entry.path());
  }
  std::erase_if(found, [&](const std::string& name) { return name.starts_with(folder); });
  return found;
}

TEST(OracleIndependence, ItIncludesOnlyHeadersWithNoArithmetic) {
  const std::set<std::string> allowed{
      "include/totient/big/limb.hpp",       "include/totient/big/oracle.hpp",
      "include/totient/big/self_check.hpp", "include/totient/big/witness.hpp",
      "include/totient/bytes.hpp",          "include/totient/error.hpp",
      "include/totient/random.hpp",         "include/totient/cxx20.hpp"};
  EXPECT_EQ(reached_from("src/oracle/"), allowed);
}

TEST(OracleIndependence, TheSearchFindsArithmeticWhereThereIsSome) {
  EXPECT_TRUE(reached_from("src/products/").contains("src/limbs/limbs.hpp"));
  EXPECT_TRUE(reached_from("src/products/").contains("include/totient/big/mask.hpp"));
}

}  // namespace
}  // namespace totient::test
